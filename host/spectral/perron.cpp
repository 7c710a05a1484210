// A small residual does not make an eigenvector when arcs lead from one strong component to another. Walks in a
// deep acyclic part, as of a citation graph, multiply for long enough to mimic one, and a chain of k components
// with the same radius turns a residual r into an error of r^(1/k).
//
// So the answer of Arnoldi's method stands only if the component of a leading node has that eigenvalue without
// help from outside. Otherwise the radius comes from the components alone, the dominant components that reach
// no other one keep their eigenvectors, and what lies downstream of them follows from a linear equation.
#include "host/spectral/perron.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "host/graph/breadth_first.hpp"
#include "host/spectral/cycles.hpp"
#include "host/spectral/fixed_point.hpp"
#include "host/spectral/inverse_iteration.hpp"
#include "host/spectral/lanczos.hpp"
#include "kernels/common/messages.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball::spectral {
namespace {

/// At this residual a dominant component is far above `least_dominant_square`, and any other far below.
constexpr double component_tolerance = 1e-12;
constexpr double least_dominant_square = 1e-15;

/// Nothing if that would take more than the `effort`.
std::optional<Eigenpair> pair_by_elimination(const Job& job, std::string_view measure, Matrix& matrix,
                                             Effort effort, bool with_vector) {
  std::optional<Elimination> plan = Elimination::plan(job, measure, Elimination::Shape::incoming, effort);
  if (!plan) return std::nullopt;
  return with_vector ? eliminated_pair(job, measure, *plan, matrix.scaled_product())
                     : eliminated_radius(job, measure, *plan);
}

Vector ones_at(const std::vector<bool>& member) {
  Vector x(member.size());
  std::copy(member.begin(), member.end(), x.begin());
  return x;
}

/// x = A x / radius, with the scores of some nodes held. The bound is the largest relative change, times a
/// margin that grows with the steps: the more of them it takes, the less a small change means.
class Downstream final : public AffineMap {
 public:
  Downstream(const Job& job, std::string_view measure, Matrix& matrix, double radius,
             const std::vector<bool>& held)
      : job_(job),
        measure_(measure),
        matrix_(matrix),
        radius_(radius),
        held_(matrix.space().hold(ones_at(held))) {}

  [[nodiscard]] Space space() const override { return matrix_.space(); }
  void restart(const Held& /*x*/) override {}

  double step(const Held& x, const Held& y) override {
    const double margin = 10 + static_cast<double>(++taken) / 10;
    matrix_.multiply_scaled(x, y);
    const double most = space().run(steps::Downstream{{}, x.data(), y.data(), held_.data(), radius_})[0];
    if (std::isinf(most))
      throw Error("eigenvector scores span more than a double can hold; use katz or pagerank");
    return margin * most;
  }

  [[nodiscard]] bool contracts() const override { return false; }

  std::optional<Vector> solve() override {
    std::optional<Eigenpair> pair = pair_by_elimination(job_, measure_, matrix_, Effort::great, true);
    return pair && pair->converged ? std::optional(std::move(pair->vector)) : std::nullopt;
  }

  std::uint64_t taken = 0;  ///< Steps.

 private:
  const Job& job_;
  std::string_view measure_;
  Matrix& matrix_;
  double radius_;
  Held held_;
};

/// The component of the node that sends the most.
std::vector<bool> leading_component(const Job& job, const Vector& scores) {
  Vector sent = degrees(job, job.graph.out);
  for (std::size_t v = 0; v < sent.size(); ++v) sent[v] *= scores[v];
  return component_of(job, static_cast<Node>(std::max_element(sent.begin(), sent.end()) - sent.begin()));
}

/// Whether a component has this eigenvalue on its own.
bool stands_alone(const std::vector<bool>& member, Matrix& matrix, const Eigenpair& pair, double tolerance) {
  Vector x(member.size());
  for_entries(x.size(), [&](std::size_t v) { x[v] = member[v] ? pair.vector[v] : 0; });
  Vector miss = matrix.scaled_image(x);
  for_entries(x.size(), [&](std::size_t v) { miss[v] = member[v] ? miss[v] / pair.value - x[v] : 0; });
  return normalize(miss) < 10 * tolerance * normalize(x);
}

/// Walks within a component can mislead as well: a long stretch of heavy arcs multiplies rounding errors until
/// they pass for scores. Ones on the `members` are multiplied, among those, while they outgrow the eigenvalue.
void heed_magnification(const Product& product, const std::vector<bool>& members, Eigenpair& pair,
                        double tolerance) {
  const Held within = product.space.hold(ones_at(members));
  Held x = product.space.hold(ones_at(members));
  Held y = product.space.make();
  double most = 1;
  for (unsigned idle = 0; idle < 4 && most < 1e16; ++idle) {
    product.multiply(x, y);
    const double top = product.space.run(steps::Confine{{}, y.data(), 1 / pair.value, within.data()})[0];
    std::swap(x, y);
    if (top > 1.05 * most) {
      most = top;
      idle = 0;
    }
  }
  if (most < 1e6 || most * std::max(pair.residual, 1e-16) < 100 * tolerance) return;
  pair.doubt = fmt::format("long walks in this graph multiply errors by {:.0e} or more", most);
}

/// Scaled like `Matrix::multiply_scaled`. Few graphs need it, so every rank does all of it, on the CPU.
void multiply_within(const Job& job, const Buffer<Node>& components, const double* x, double* y) {
  parallel_ranges(job.nodes(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
    ListScratch scratch;
    for (auto v = static_cast<Node>(first); v < last; ++v) {
      double sum = 0;
      for_live_arcs(job.graph.in, job.options.weighted, v, scratch, [&](Node u, double weight) {
        if (components[u] == components[v]) sum += weight * x[u];
      });
      y[v] = sum;
    }
  });
  for (const Loop& loop : job.loops()) y[loop.node] += job.weight(loop) * x[loop.node];
  run_on_host(job.nodes(), steps::Scale{{}, y, 1 / job.largest_weight});
}

/// Power steps on A + value I from all ones, until the residual is small enough or stops halving. They are
/// slow, but also work on a long cycle, whose eigenvalues ring the origin and stall a short Arnoldi basis.
/// The product is on the host.
Eigenpair shifted_power_pair(const Job& job, std::string_view measure, const Product& product,
                             double tolerance) {
  Eigenpair pair;
  pair.vector = filled(job.nodes(), 1);
  Vector image(job.nodes());
  double best = std::numeric_limits<double>::infinity();
  std::uint64_t best_at = 0;
  while (true) {
    judge_eigenvector(product, product.space.view(pair.vector), product.space.view(image), pair);
    const std::uint64_t waited = ++pair.products - best_at;
    if (pair.residual < best / 2) {
      // A step shrinks a mode by at most half of its gap, so this errs on the narrow side.
      pair.gap = 1 / static_cast<double>(waited);
      best = pair.residual;
      best_at = pair.products;
    } else if (waited >= long_patience) {
      break;
    }
    job.progress(measure, pair.products, best);
    if (pair.residual <= std::max(tolerance * pair.gap, residual_floor)) break;
    for_entries(image.size(), [&](std::size_t v) { pair.vector[v] = pair.value * pair.vector[v] + image[v]; });
  }
  pair.converged = pair.residual <= tolerance;
  return pair;
}

/// The members of the components that hold the eigenvector `within` and do not reach another such component.
std::vector<bool> final_dominant_nodes(const Job& job, const Buffer<Node>& components, const Vector& within) {
  Vector squares(within.size());
  for (std::size_t v = 0; v < within.size(); ++v) squares[components[v]] += within[v] * within[v];
  const auto dominant = [&](Node v) { return squares[components[v]] > least_dominant_square; };
  const Node nodes = job.graph.in.nodes();
  BreadthFirst upstream(nodes, job.options.weighted);
  ListScratch scratch;
  for (Node v = 0; v < nodes; ++v) {
    if (!dominant(v)) continue;
    for_live_arcs(job.graph.in, job.options.weighted, v, scratch, [&](Node u, double) {
      if (components[u] != components[v]) upstream.search(job.graph.in, u, every_node, to_the_end);
    });
  }
  std::vector<bool> chosen(nodes);
  for (Node v = 0; v < nodes; ++v) chosen[v] = dominant(v) && !upstream.has_found(v);
  return chosen;
}

/// Turns an eigenpair of the components alone into one of the whole matrix.
void spread_downstream(const Job& job, std::string_view measure, Matrix& matrix, const Buffer<Node>& components,
                       Eigenpair& pair) {
  const std::vector<bool> held = final_dominant_nodes(job, components, pair.vector);
  for (std::size_t v = 0; v < held.size(); ++v) pair.vector[v] = held[v] ? pair.vector[v] : 0;
  Downstream map(job, measure, matrix, pair.value, held);
  Vector x =
      find_fixed_point(job, measure, map, std::move(pair.vector), "raise `tolerance`, or use pagerank"_msg).x;
  scale(x, 1 / std::ranges::max(x));
  pair.vector = std::move(x);
  judge_eigenvector(matrix.scaled_product(), pair);
  pair.products += map.taken;
  pair.converged = pair.residual <= job.options.tolerance;
}

Eigenpair pair_by_products(const Job& job, std::string_view measure, Matrix& matrix, double tolerance,
                           bool with_vector, std::uint64_t patience) {
  const bool directed = job.graph.directed;
  Eigenpair pair = dominant_eigenpair(job, measure, matrix.scaled_product(), tolerance,
                                      directed ? short_patience : patience);
  const std::vector<bool> member =
      directed && pair.converged ? leading_component(job, pair.vector) : std::vector<bool>();
  if (!directed || (!member.empty() && stands_alone(member, matrix, pair, tolerance))) {
    if (with_vector) rule_out_mixture(job, measure, matrix.scaled_product(), patience, pair);
    if (!directed) return pair;
    heed_magnification(matrix.scaled_product(), member, pair, tolerance);
    // Otherwise the narrow gap may be that of a chain of components.
    if (pair.accurate(tolerance)) return pair;
  }

  std::uint64_t spent = std::exchange(pair, {}).products;
  const Buffer<Node> components = strong_components(job.graph.out, job.options.weighted, job.context);
  const Product within{Space(job.nodes()), [&](const Held& x, const Held& y) {
                         multiply_within(job, components, x.data(), y.data());
                       }};
  const double strict = std::min(tolerance, component_tolerance);
  pair = dominant_eigenpair(job, measure, within, strict, patience);
  if (with_vector) rule_out_mixture(job, measure, within, patience, pair);
  if (!pair.converged && patience == long_patience) {
    spent += std::exchange(pair, {}).products;
    pair = shifted_power_pair(job, measure, within, strict);
  }
  pair.products += spent;
  if (pair.converged) heed_magnification(within, std::vector<bool>(job.nodes(), true), pair, tolerance);
  if (pair.converged && pair.doubt.empty() && with_vector)
    spread_downstream(job, measure, matrix, components, pair);
  return pair;
}

Eigenpair solve_perron(const Job& job, std::string_view measure, Matrix& matrix, double tolerance,
                       bool with_vector) {
  Eigenpair pair = by_either_method(
      job, [&](Effort effort) { return pair_by_elimination(job, measure, matrix, effort, with_vector); },
      [&](std::uint64_t patience) {
        if (!with_vector && is_symmetric(job)) return lanczos_radius(job, measure, matrix, 4 * patience);
        Eigenpair found = pair_by_products(job, measure, matrix, tolerance, with_vector, patience);
        // A near tie does not blur the eigenvalue.
        if (!with_vector) found.gap = 1;
        return found;
      });
  if (!with_vector) pair.vector = {};
  pair.value *= job.largest_weight;
  return pair;
}

}  // namespace

Eigenpair perron_pair(const Job& job, std::string_view measure, Matrix& matrix) {
  return solve_perron(job, measure, matrix, job.options.tolerance, true);
}

Eigenpair spectral_radius(const Job& job, std::string_view measure, Matrix& matrix, double tolerance) {
  return solve_perron(job, measure, matrix, tolerance, false);
}

}  // namespace hyperball::spectral
