// A node's score is the sum of the dependencies on it of the n - 1 other nodes. The sampled sources other than
// the node itself are a uniform sample of those, so n - 1 times their mean is unbiased, and never more than the
// number of pairs. Scaling every sum by n / K would be unbiased too, but can put a normalised score above 1.
// An edge's score is the sum over all n nodes.
#include "host/betweenness/uniform.hpp"

#include <cmath>

#include "kernels/common/random.hpp"

namespace hyperball {
namespace {

/// The first nodes of a seeded permutation, and the sums of their dependencies.
class UniformSample {
 public:
  UniformSample(const PairGraph& graph, bool undirected, const SearchTask& task, std::uint64_t most,
                std::uint64_t key)
      : graph_(graph),
        of_arcs_(task.of_arcs),
        searches_(make_searches(graph, task)),
        pace_(task.context, most, false),
        key_(key),
        drawn_(graph.nodes()) {
    if (of_arcs_ && undirected) reverses_ = reverse_arcs(graph.successors, graph.successors);
  }

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] Node member(std::uint64_t i) const {
    return static_cast<Node>(shuffled(i, drawn_.size(), key_));
  }

  void grow_to(std::uint64_t size) {
    pace_.earlier = size_;
    std::vector<bool> added(drawn_.size());
    for (; size_ < size; ++size_) drawn_[member(size_)] = added[member(size_)] = true;
    std::vector<Source> sources;
    for (const Node node : searches_->sources()) {
      if (added[node]) sources.push_back({node, 0, graph_.ends(node).source, 0});
    }
    std::vector<Estimates> more = searches_->run(std::move(sources), Credit::with_squares, pace_);
    for (std::size_t i = 0; i < more.size(); ++i) {
      // A source takes an edge one way at most, so the squares of the two arcs add up.
      if (!reverses_.empty()) blend(more[i], 1, Estimates(more[i]), 1, reverses_);
      if (!sums_.empty()) blend(more[i], 1, sums_[i], 1);
    }
    sums_ = std::move(more);
  }

  /// The nodes or edges whose sum for the first radius is above `threshold`.
  [[nodiscard]] std::uint64_t count_above(double threshold) const {
    const auto count = std::ranges::count_if(sums_[0].values, [&](double sum) { return sum > threshold; });
    return static_cast<std::uint64_t>(count) / (reverses_.empty() ? 1 : 2);
  }

  /// The total of the population, from a sample drawn without replacement.
  [[nodiscard]] Estimate estimate(std::size_t radius, std::uint64_t item) const {
    const double sample = to_double(size_ - (!of_arcs_ && drawn_[item] ? 1 : 0));
    if (sample == 0) return {};
    const double population = to_double(graph_.nodes() - (of_arcs_ ? 0 : 1));
    const double sum = sums_[radius].values[item];
    const double squares = std::pow(sums_[radius].errors.value()[item], 2);
    // One value has no spread. Its square is an upper estimate of the variance.
    const double variance = sample > 1 ? std::max(0.0, squares - sum * sum / sample) / (sample - 1) : squares;
    const double arcs = reverses_.empty() ? 1 : 2;
    return {sum * (population / sample) / arcs,
            std::sqrt(population * (population - sample) * variance / sample) / arcs};
  }

 private:
  const PairGraph& graph_;
  bool of_arcs_;
  std::unique_ptr<Searches> searches_;
  Pace pace_;
  std::uint64_t key_;
  std::vector<bool> drawn_;
  std::uint64_t size_ = 0;
  std::vector<std::uint64_t> reverses_;  ///< For the edges of an undirected graph.
  std::vector<Estimates> sums_;          ///< With the roots of the sums of squares.
};

}  // namespace

SampledScores sample_uniformly(const PairGraph& graph, bool undirected, const SearchTask& task,
                               const CentralityOptions& options, std::uint64_t key) {
  const BetweennessOptions& given = options.betweenness;
  const std::uint64_t most = std::min<std::uint64_t>(given.samples.value_or(UINT64_MAX), graph.nodes());
  UniformSample sample(graph, undirected, task, most, key);
  if (given.adaptive) {
    // In waves that grow by a quarter, until more than `top` sums are above the threshold.
    do {
      const std::uint64_t batches = std::max<std::uint64_t>(1, sample.size() / batch_lanes / 4);
      sample.grow_to(std::min(most, sample.size() + batches * batch_lanes));
    } while (sample.size() < most &&
             sample.count_above(*given.adaptive * to_double(graph.nodes())) <= options.top.value_or(0));
  } else {
    sample.grow_to(most);
  }

  SampledScores scores{{}, sample.size() < graph.nodes() ? sample.size() : 0};
  for (std::size_t radius = 0; radius < task.radii.size(); ++radius) {
    Estimates& column = scores.by_radius.emplace_back(graph.items(task.of_arcs), true);
    for (std::size_t item = 0; item < column.values.size(); ++item)
      column.set(item, sample.estimate(radius, item));
  }
  if (most == 1 && !task.of_arcs) {
    // A lone source says nothing about itself, so the next node of the permutation speaks for it.
    sample.grow_to(2);
    for (std::size_t radius = 0; radius < task.radii.size(); ++radius)
      scores.by_radius[radius].set(sample.member(0), sample.estimate(radius, sample.member(0)));
  }
  return scores;
}

}  // namespace hyperball
