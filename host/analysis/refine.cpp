// Nodes are searched in the order of the best merit that they could have, a batch at a time, until none that is
// left could beat the K-th exact score.
//
// The margin does not come from the errors seen so far. The nodes already searched are often neighbours, whose
// errors are alike and say little about the rest of the graph.
#include "host/analysis/refine.hpp"

#include <algorithm>
#include <numeric>

#include "host/analysis/neighbour_bounds.hpp"
#include "host/analysis/ranking.hpp"
#include "host/engine/source_search.hpp"

namespace hyperball {
namespace {

/// Of the counter's bound, which is far above the error of any large ball.
constexpr double deviations = 3;
/// Of a sample's own standard error, which can itself be low.
constexpr double standard_errors = 5;
/// A ball of a few nodes can be counted short by this many, whatever the relative error.
constexpr double hidden_nodes = 2;
/// Or, since light nodes can lack a slot, by so many times the mean weight.
constexpr double hidden_weights = 8;

bool reads(const DistanceMeasures& measures, Sum sum) {
  return std::get<DistanceFormula>(facts(measures.task.measures[0]).method).reads(sum, measures.task.normalize);
}

/// How many times a count's relative error can show in the first measure. A square over a sum shows more.
double leverage(const DistanceMeasures& measures) {
  return reads(measures, Sum::distance) && reads(measures, Sum::others) &&
                 !low_is_best(measures.task.measures[0])
             ? 1.5
             : 1;
}

/// An estimate too low by the share e must be divided by 1 - e. Past a half, the tail is far from normal.
double lift_for(double shortfall) { return shortfall < 0.5 ? 1 / (1 - shortfall) : 4 * shortfall; }

/// The most that hidden nodes of this weight add to a merit. They are two arcs away or more, since round 1 is
/// exact.
double hidden_merit(const DistanceMeasures& measures, Node node, double weight) {
  const Measure measure = measures.task.measures[0];
  if (low_is_best(measure) || (reads(measures, Sum::distance) && !reads(measures, Sum::others))) return 0;
  NodeSums hidden;
  hidden.value = {weight / 2, weight * 2, weight, weight * measures.request.sums.discount(2)};
  return measures.evaluate(measure, node, hidden).value - measures.evaluate(measure, node, {}).value;
}

class TopSearch {
 public:
  TopSearch(const DistanceMeasures& measures, std::span<const double> estimates, std::uint64_t top)
      : measures_(measures),
        low_(low_is_best(measures.task.measures[0])),
        top_(std::min<std::uint64_t>(top, estimates.size())),
        bounds_(estimates.size()) {
    std::ranges::transform(estimates, bounds_.begin(), [&](double score) { return merit(score, low_); });
    if (top_ > 0) threshold_ = bounds_[best_positions(bounds_, false, top_).back()];
  }

  /// An upper bound on each node's merit; below 0 once it has been searched.
  [[nodiscard]] std::span<double> bounds() { return bounds_; }
  /// The merit of the K-th best: of the estimates at first, and then of the exact scores.
  [[nodiscard]] double threshold() const { return threshold_; }

  /// Up to `count` nodes that could still belong, the highest bound first. The first call gives at least the
  /// top.
  [[nodiscard]] std::vector<Node> candidates(std::size_t count) const {
    std::vector<Node> nodes;
    for (const std::size_t node : best_positions(bounds_, false, std::max(count, top_ - best.nodes.size()))) {
      if (bounds_[node] > threshold_ || best.nodes.size() + nodes.size() < top_)
        nodes.push_back(static_cast<Node>(node));
    }
    return nodes;
  }

  void enter(std::span<const Node> nodes, std::span<const NodeSums> sums) {
    std::vector<std::pair<Node, const NodeSums*>> known;
    known.reserve(best.nodes.size() + nodes.size());
    for (std::size_t i = 0; i < best.nodes.size(); ++i) known.emplace_back(best.nodes[i], &best.sums[i]);
    for (std::size_t i = 0; i < nodes.size(); ++i) known.emplace_back(nodes[i], &sums[i]);
    std::sort(known.begin(), known.end());
    std::vector<double> scores;
    scores.reserve(known.size());
    for (const auto& [node, its_sums] : known) {
      scores.push_back(measures_.evaluate(measures_.task.measures[0], node, *its_sums).value);
      bounds_[node] = -1;
    }
    ExactRows better{.searched = best.searched + nodes.size()};
    for (const std::size_t i : best_positions(scores, low_, top_)) {
      better.nodes.push_back(known[i].first);
      better.sums.push_back(*known[i].second);
      threshold_ = merit(scores[i], low_);
    }
    best = std::move(better);
  }

  void finish(std::size_t step, const NodeSearch& search) {
    for (std::vector<Node> nodes; !(nodes = candidates(step)).empty(); step *= 2) enter(nodes, search(nodes));
  }

  ExactRows best;

 private:
  const DistanceMeasures& measures_;
  bool low_;
  std::size_t top_;
  std::vector<double> bounds_;
  double threshold_ = 0;
};

}  // namespace

ExactRows refine_by_arcs(const DistanceMeasures& measures, std::span<const double> estimates, std::uint64_t top,
                         CounterType counter, std::span<const std::uint64_t> weights, const Context& context,
                         RunRecord& record) {
  const double bias = traits(counter).bias(record.registers);
  const double lift = lift_for((deviations * record.expected_error + bias) * leverage(measures));
  const double mean_weight = std::accumulate(weights.begin(), weights.end(), 0.0) / to_double(estimates.size());
  TopSearch top_search(measures, estimates, top);
  for (Node node = 0; node < estimates.size(); ++node) {
    double& bound = top_search.bounds()[node];
    if (measures.ends_after_round_1(node)) continue;
    // A node's own weight is in its row, and the error of that hides others.
    const double hidden =
        weights.empty() ? hidden_nodes : hidden_weights * mean_weight + (lift - 1) * to_double(weights[node]);
    bound = std::max(bound * lift, bound + hidden_merit(measures, node, hidden));
  }
  const auto search = [&](std::span<const Node> nodes, std::vector<Profile>* profiles = nullptr) {
    return search_from(measures.graph, nodes, measures.request, context, record, profiles);
  };
  std::vector<Node> nodes = top_search.candidates(batch_sources);
  if (nodes.empty()) return {};
  top_search.enter(nodes, search(nodes));

  // While many are left, a batch from all over them can rule out the neighbours of those that fall short.
  std::optional<NeighbourBounds> neighbours;
  for (bool paying = NeighbourBounds::hold_for(measures, context);
       paying && (nodes = top_search.candidates(estimates.size())).size() > 2 * batch_sources;) {
    if (!neighbours) neighbours.emplace(measures, context);
    const std::size_t before = nodes.size();
    nodes = neighbours->spread(nodes, estimates, top_search.threshold(), batch_sources);
    std::vector<Profile> profiles;
    top_search.enter(nodes, search(nodes, &profiles));
    for (std::size_t i = 0; i < nodes.size(); ++i)
      neighbours->rule_out(nodes[i], profiles[i], top_search.threshold(), top_search.bounds());
    paying = before - top_search.candidates(estimates.size()).size() > 2 * nodes.size();
  }
  top_search.finish(2 * batch_sources, search);
  return std::move(top_search.best);
}

ExactRows refine_by_length(const DistanceMeasures& measures, std::span<const double> estimates,
                           std::span<const double> errors, std::uint64_t top, const NodeSearch& search) {
  TopSearch top_search(measures, estimates, top);
  std::vector<double> shares(errors.size());
  for (std::size_t i = 0; i < errors.size(); ++i) shares[i] = estimates[i] > 0 ? errors[i] / estimates[i] : 0;
  const double usual = std::accumulate(shares.begin(), shares.end(), 0.0) / to_double(shares.size() + 1);
  for (std::size_t i = 0; i < shares.size(); ++i)
    top_search.bounds()[i] *= lift_for(standard_errors * std::max(shares[i], usual));
  top_search.finish(64, search);
  return std::move(top_search.best);
}

}  // namespace hyperball
