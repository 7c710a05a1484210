// Eigenvector centrality, and the hubs and authorities of HITS.

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "host/base/words.hpp"
#include "host/spectral/cycles.hpp"
#include "host/spectral/inverse_iteration.hpp"
#include "host/spectral/perron.hpp"

namespace hyperball::spectral {
namespace {

Vector unit_ones(const Job& job) {
  return filled(job.nodes(), 1 / std::sqrt(static_cast<double>(job.nodes())));
}

Vector power_steps(Job& job, std::string_view measure, const Product& product, std::uint64_t steps) {
  Held x = product.space.hold(unit_ones(job));
  Held y = product.space.make();
  for (std::uint64_t step = 1; step <= steps; ++step) {
    product.multiply(x, y);
    product.space.normalize(y);
    std::swap(x, y);
    job.plain_progress(measure, step);
  }
  job.record.details.push_back(fmt::format("{}: {}", measure, counted(steps, "plain iteration")));
  return product.space.release(std::move(x));
}

/// The vector of `pair`, unless the search for it failed. `value` is what the record says of its eigenvalue.
Vector accept(Job& job, std::string_view measure, Eigenpair pair, std::string_view value) {
  const std::string iterations = pair.eliminated ? "elimination" : counted(pair.products, "iteration");
  const std::string narrow =
      fmt::format("two largest eigenvalues differ by only {:.0e} of their size", pair.gap);
  if (pair.converged && !pair.accurate(std::max(job.options.tolerance, 1e-8))) pair.doubt = "its " + narrow;
  if (!pair.doubt.empty()) {
    throw Error(
        fmt::format("{} cannot be certified on this graph: {}; use pagerank, or one `component` of several"_msg,
                    measure, pair.doubt));
  }
  if (!pair.converged) {
    throw Error(
        fmt::format("{} did not converge: after {} its residual is {:.1e}, above the tolerance {}; raise "
                    "`tolerance`, or use pagerank"_msg,
                    measure, iterations, pair.residual, job.options.tolerance));
  }
  if (!pair.accurate(job.options.tolerance)) {
    job.context.notice(
        fmt::format("{}: the {}, so scores are less accurate than the tolerance suggests", measure, narrow));
  }
  if (pair.shared) {
    job.context.notice(
        fmt::format("{}: the largest eigenvalue is repeated, or too near the next to tell {}; other vectors "
                    "may fit as well as "
                    "this one, which follows from an equal start",
                    measure, pair.eliminated ? "in 24 digits" : "by iteration"));
  }
  job.record.details.push_back(
      fmt::format("{}: {}, {}, residual {:.1e}", measure, value, iterations, pair.residual));
  return std::move(pair.vector);
}

/// In a nearly bipartite graph, squaring brings the lowest eigenvalue so near the highest that Arnoldi's method
/// takes them for one. Hubs less authorities are then the lowest one's eigenvector, which shows the true gap.
void heed_lowest_eigenvalue(const Job& job, Matrix& matrix, const Vector& authority, Eigenpair& pair) {
  Vector lowest(job.nodes());
  const double singular = std::sqrt(pair.value);
  for_entries(lowest.size(),
              [&](std::size_t v) { lowest[v] = (pair.vector[v] - authority[v] / singular) / 2; });
  const double share = normalize(lowest);
  if (share <= 100 * job.options.tolerance) return;
  Vector image = matrix.scaled_image(lowest);
  const double ratio = normalize(image) / singular;
  const double gap = 1 - ratio * ratio;
  // A bipartite graph has no gap here. What it seems to have comes from other modes and from rounding, and a
  // true gap would show in the residual.
  const double blur = pair.residual / share;
  if (gap > 10 * (residual_floor + blur * blur / pair.gap) && gap < 2 * blur)
    pair.gap = std::min(pair.gap, gap);
}

}  // namespace

Vector eigenvector(Job& job) {
  constexpr std::string_view measure = "eigenvector";
  if (!has_cycle(job)) throw Error("eigenvector is undefined on an acyclic graph; use katz or pagerank");
  Matrix matrix(job, {job.graph.in}, perron_vectors);
  if (job.options.iterations)
    return power_steps(job, measure, matrix.scaled_product(), *job.options.iterations);
  Eigenpair pair = perron_pair(job, measure, matrix);
  const std::string value = fmt::format("eigenvalue {:.9g}", pair.value);
  return accept(job, measure, std::move(pair), value);
}

// Hubs are the dominant eigenvector of A A', and authorities their image under A'.
static Hits solve_hits(Job& job) {
  constexpr std::string_view measure = "hub and authority";
  if (job.largest_weight == 0)
    throw Error("hub and authority are undefined on a graph without arcs; use pagerank");
  std::vector<Lists> sides{job.graph.in};
  if (job.graph.directed) sides.push_back(job.graph.out);
  Matrix matrix(job, sides, arnoldi_vectors + 1);
  const Space space = matrix.space();

  // Each method ends with a product, which leaves the authorities that go with the hubs.
  Held authority = space.hold(unit_ones(job));
  const Product product{space, [&](const Held& x, const Held& y) {
                          matrix.multiply_scaled(x, authority);
                          matrix.multiply_scaled(authority, y, sides.size() - 1);
                        }};
  Hits result;
  if (job.options.iterations) {
    result.hub = power_steps(job, measure, product, *job.options.iterations);
  } else {
    const auto eliminate = [&](Effort effort) {
      std::optional<Elimination> plan = Elimination::plan(job, measure, Elimination::Shape::both_sides, effort);
      return plan ? std::optional(eliminated_pair(job, measure, *plan, product)) : std::nullopt;
    };
    Eigenpair pair = by_either_method(job, eliminate, [&](std::uint64_t patience) {
      Eigenpair found = dominant_eigenpair(job, measure, product, job.options.tolerance, patience);
      rule_out_mixture(job, measure, product, patience, found);
      Vector image = matrix.scaled_image(found.vector);
      if (found.converged && !job.graph.directed) heed_lowest_eigenvalue(job, matrix, image, found);
      authority = space.hold(std::move(image));
      return found;
    });
    const std::string value = fmt::format("singular value {:.9g}", std::sqrt(pair.value) * job.largest_weight);
    result.hub = accept(job, measure, std::move(pair), value);
  }
  space.normalize(authority);
  result.authority = space.release(std::move(authority));
  return result;
}

Vector hub(Job& job) {
  if (job.hits.hub.empty()) job.hits = solve_hits(job);
  return std::move(job.hits.hub);
}

Vector authority(Job& job) {
  if (job.hits.authority.empty()) job.hits = solve_hits(job);
  return std::move(job.hits.authority);
}

}  // namespace hyperball::spectral
