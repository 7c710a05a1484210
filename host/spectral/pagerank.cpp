// PageRank, and LineRank, which is a PageRank in disguise.
//
// A step of the walk shrinks the L1 distance between two distributions by the damping c. So if a step moves the
// vector by d, its result is within d c / (1 - c) of the limit.
//
// The vector that is iterated holds each node's mass over its outgoing weight, which is what the product needs.
// A step is then one product and one pass.
//
// Where steps converge slowly, as on the web, Gauss-Seidel sweeps take over. They hold the mass that jumps
// fixed, so they find a multiple of the limit. That is scaled to 1, and plain steps then give the bound.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/spectral/elimination.hpp"
#include "host/spectral/fixed_point.hpp"
#include "host/spectral/job.hpp"
#include "host/spectral/matrix.hpp"
#include "kernels/common/messages.hpp"

namespace hyperball::spectral {
namespace {

/// The weight that leaves each node. No product reads the entry of a sink, which includes a node whose arcs all
/// weigh 0, so -1 is free to mark it.
Vector outgoing_weights(Job& job) {
  Vector weights =
      job.options.weighted ? Matrix(job, {job.graph.out}, 2).row_sums() : degrees(job, job.graph.out);
  for_entries(weights.size(), [&](std::size_t v) { weights[v] = weights[v] == 0 ? -1 : weights[v]; });
  return weights;
}

class Walk final : public AffineMap {
 public:
  /// `preference` sums to 1, or is empty for the uniform one. The bound is multiplied by `margin`.
  Walk(Job& job, std::string_view measure, Vector preference, double margin)
      : job_(job),
        measure_(measure),
        damping_(job.options.damping),
        margin_(margin),
        outgoing_(outgoing_weights(job)),
        preference_(std::move(preference)),
        uniform_(1 / static_cast<double>(job.nodes())),
        matrix_(job, {job.graph.in}, fixed_point_vectors + (preference_.empty() ? 1 : 2)),
        held_outgoing_(matrix_.space().view(outgoing_)),
        held_preference_(matrix_.space().view(preference_)) {}

  [[nodiscard]] Space space() const override { return matrix_.space(); }

  [[nodiscard]] Vector start() const {
    Vector x(outgoing_.size());
    for_entries(x.size(), [&](std::size_t v) { x[v] = preferred(v) / outgoing_[v]; });
    return x;
  }

  void restart(const Held& x) override {
    if (stage_ != Stage::sweeping)
      moving_ = space().run(steps::MovingMass{{}, x.data(), held_outgoing_.data()})[0];
  }

  double step(const Held& x, const Held& y) override {
    if (stage_ == Stage::sweeping) return sweep(x, y);
    matrix_.multiply(x, y);
    const Sums sums = space().run(walk(x, y));
    moving_ = sums[0];
    const double bound = bound_after(sums[1]);
    if (stage_ == Stage::first_steps && steps_++ % window == 0 &&
        is_slow(std::exchange(earlier_bound_, bound), bound))
      stage_ = matrix_.begin_sweeps() ? Stage::sweeping : Stage::last_steps;
    return bound;
  }

  [[nodiscard]] bool contracts() const override { return true; }
  [[nodiscard]] bool can_stall() const override {
    return damping_ > 0.99 && (1 - damping_) * job_.options.tolerance < 1e-15;
  }

  /// Jumps and sinks both follow the preference, so the masses are those that it alone feeds, scaled to 1.
  std::optional<Vector> solve() override {
    auto plan = Elimination::plan(job_, measure_, Elimination::Shape::incoming, Effort::great);
    if (!plan || damping_ == 0) return std::nullopt;
    QuadVector diagonal(plan->size());
    for (const Elimination::Entry& entry : plan->entries()) diagonal[entry.column] += entry.weight;
    QuadVector masses(plan->size());
    for (std::size_t v = 0; v < masses.size(); ++v) {
      diagonal[v] = is_sink(v) ? 1 : diagonal[v] / damping_;
      masses[v] = preferred(v);
    }
    if (!plan->factor(diagonal)) return std::nullopt;
    plan->solve(masses);
    Quad total = 0;
    for (std::size_t v = 0; v < masses.size(); ++v) total += masses[v] *= diagonal[v];
    Vector x(masses.size());
    for (std::size_t v = 0; v < x.size(); ++v) x[v] = static_cast<double>(masses[v] / total / outgoing_[v]);
    return x;
  }

  /// Turns an iterate into masses. A jump can overshoot one below the tolerance, hence the floor.
  void finish(Vector& x) const {
    for_entries(x.size(), [&](std::size_t v) { x[v] = std::max(0.0, x[v] * outgoing_[v]); });
  }

  /// The mass that follows no arc in the next step. Taking it as the remainder keeps the total at 1.
  [[nodiscard]] double teleported() const { return 1 - damping_ * moving_; }
  [[nodiscard]] bool is_sink(std::size_t node) const { return outgoing_[node] < 0; }

 private:
  enum class Stage { first_steps, sweeping, last_steps };
  /// The pace is judged over so many steps, so that it includes what extrapolation gains.
  static constexpr unsigned window = 6;

  [[nodiscard]] steps::Walk walk(const Held& x, const Held& y) const {
    return {{},       x.data(), y.data(),    held_outgoing_.data(), held_preference_.data(),
            uniform_, damping_, teleported()};
  }
  [[nodiscard]] double bound_after(double moved) const { return margin_ * moved * damping_ / (1 - damping_); }

  /// A sweep gains up to two powers of the damping. So sweeps pay if steps gain little more than one, and many
  /// are left.
  [[nodiscard]] bool is_slow(double earlier, double bound) const {
    if (earlier == 0 || job_.options.iterations) return false;
    const double gain = bound / earlier;
    double three_halves = 1;
    for (unsigned i = 0; i < window * 3 / 2; ++i) three_halves *= damping_;
    return gain > three_halves && bound * gain * gain * gain * gain > job_.options.tolerance;
  }

  /// Never claims that the tolerance is met.
  double sweep(const Held& x, const Held& y) {
    constexpr double rounding = 1e-14;
    const double moved = matrix_.sweep(walk(x, y));
    const double bound = bound_after(moved);
    if (bound > job_.options.tolerance && moved > rounding) return bound;
    space().scale(y, 1 / space().run(steps::Dot{{}, y.data(), held_outgoing_.data()})[0]);
    stage_ = Stage::last_steps;
    restart(y);
    return std::max(bound, 2 * job_.options.tolerance);
  }

  [[nodiscard]] double preferred(std::size_t node) const {
    return preference_.empty() ? uniform_ : preference_[node];
  }

  const Job& job_;
  std::string_view measure_;
  double damping_;
  double margin_;
  Vector outgoing_;
  Vector preference_;
  double uniform_;
  Matrix matrix_;
  Held held_outgoing_;
  Held held_preference_;
  double moving_ = 0;  ///< The mass outside sinks.
  Stage stage_ = Stage::first_steps;
  unsigned steps_ = 0;
  double earlier_bound_ = 0;  ///< At the start of the window.
};

/// Scales non-negative values, not all 0, to sum to 1.
Vector distribution(Vector values) {
  const double largest = *std::max_element(values.begin(), values.end());
  for (double& value : values) value /= largest;
  scale(values, 1 / sum_terms(0, values.size(), [&](std::size_t v) { return values[v]; }));
  return values;
}

Vector stationary(Job& job, std::string_view measure, Walk& walk) {
  FixedPoint found =
      find_fixed_point(job, measure, walk, walk.start(), "lower `damping` or raise `tolerance`"_msg);
  job.record.details.push_back(fmt::format("{}: damping {}, {}", measure, job.options.damping, found.summary));
  walk.finish(found.x);
  return std::move(found.x);
}

}  // namespace

Vector pagerank(Job& job) {
  const std::vector<double>& given = job.options.preference;
  Vector preference(given.size());
  std::copy(given.begin(), given.end(), preference.begin());
  Walk walk(job, "pagerank", given.empty() ? Vector() : distribution(std::move(preference)), 1);
  return stationary(job, "pagerank", walk);
}

// The walker's arc ends at v with probability p(v), where p is PageRank with a preference proportional to
// in-degree. It starts at v if the walker has just come through v, or has jumped to one of the arcs of v.
Vector linerank(Job& job) {
  const auto arcs = static_cast<double>(job.graph.in.arcs() + job.loops().size());
  if (arcs == 0) throw Error("linerank is undefined on a graph without arcs; use pagerank");
  const double damping = job.options.damping;
  Walk walk(job, "linerank", distribution(degrees(job, job.graph.in)), 1 + 2 * damping);
  Vector score = stationary(job, "linerank", walk);
  const Vector out_degree = degrees(job, job.graph.out);
  const double jump = walk.teleported() / arcs;
  for_entries(score.size(), [&](std::size_t v) {
    score[v] += jump * out_degree[v] + (walk.is_sink(v) ? 0 : damping * score[v]);
  });
  return score;
}

}  // namespace hyperball::spectral
