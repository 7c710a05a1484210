#include "host/engine/heavy_nodes.hpp"

#include "host/base/estimates.hpp"
#include "host/engine/ball_job.hpp"

namespace hyperball {
namespace {

/// The rest must be as even as so many equal weights, by the square of their sum over the sum of their squares.
/// One node with a tenth of the weight is too uneven.
constexpr double least_evenness = 128;
/// A whole batch is taken if the rest has more nodes and less than this share of the weight, however even it
/// is.
constexpr double least_rest = 0.1;

}  // namespace

std::optional<HeavyNodes> HeavyNodes::among(std::span<const std::uint64_t> weights, const Lists* successors) {
  std::vector<double> counting(weights.size());
  for (Node node = 0; node < weights.size(); ++node)
    counting[node] = successors == nullptr || successors->degree(node) > 0 ? to_double(weights[node]) : 0;
  std::vector<std::size_t> heaviest = best_positions(counting, false, batch_sources);
  std::erase_if(heaviest, [&](std::size_t node) { return counting[node] == 0; });
  double top = 0;
  for (const std::size_t node : heaviest) top += std::exchange(counting[node], 0);
  double rest = 0;
  double squares = 0;
  std::size_t others = 0;
  for (const double weight : counting) {
    others += weight > 0 ? 1 : 0;
    rest += weight;
    squares += weight * weight;
  }
  // They go back among the rest from the lightest on, which loses no digits.
  std::size_t count = heaviest.size();
  const bool outweighed = others > count && rest < least_rest * (rest + top);
  for (std::size_t i = outweighed ? 0 : count; i-- > 0;) {
    const double weight = to_double(weights[heaviest[i]]);
    rest += weight;
    squares += weight * weight;
    if (rest * rest >= least_evenness * squares) count = i;
  }
  if (count == 0) return std::nullopt;
  HeavyNodes heavy;
  heavy.light_.assign(weights.begin(), weights.end());
  for (const std::size_t node : std::span(heaviest).first(count)) {
    heavy.nodes_.push_back(static_cast<Node>(node));
    heavy.light_[node] = 0;
  }
  return heavy;
}

BallRequest HeavyNodes::for_the_rest(BallRequest request) const {
  request.node_weights = light_;
  request.sums.other_columns += 1 + static_cast<unsigned>(request.sums.sums.size());
  return request;
}

std::vector<std::uint64_t> HeavyNodes::own_weights(std::span<const std::uint64_t> all) const {
  std::vector<std::uint64_t> weights(all.size());
  for (const Node node : nodes_) weights[node] = all[node];
  return weights;
}

void HeavyNodes::search(const BallGraph& graph, BallRequest request, const Context& context,
                        RunRecord& record) {
  const std::vector<std::uint64_t> weights = own_weights(request.node_weights);
  BallRequest exact = for_the_rest({.sums = std::move(request.sums),
                                    .counter = CounterType::exact,
                                    .error = {},
                                    .stop = {request.stop.max_distance, {}},
                                    .node_weights = {},
                                    .checkpoint = {},
                                    .spill = request.spill,
                                    .stand_in = {},
                                    .only_weighted = true});
  exact.node_weights = weights;
  exact.sums.eccentricity = false;
  columns_.clear();
  BallJob job(graph, exact, context);
  job.take_shortcuts();
  RunRecord own;
  job.run({}, own);
  record.unions += own.unions;
  pairs_ = job.growth().at(0);
  for (const Sum sum : exact.sums.sums) {
    std::vector<double>& column = columns_.emplace_back(sum, std::vector<double>(weights.size())).second;
    parallel_ranges(column.size(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
      for (auto node = static_cast<Node>(first); node < last; ++node) {
        if (const std::optional<Node> entry = job.entry_of(node))
          column[node] = job.sums_at(*entry, node).value[static_cast<std::size_t>(sum)];
      }
    });
    job.partition().complete(std::as_writable_bytes(std::span(column)));
  }
}

void HeavyNodes::add_to(std::vector<double>& pairs) const {
  pairs.resize(std::max(pairs.size(), pairs_.size()));
  for (std::size_t t = 0; t < pairs_.size(); ++t) pairs[t] += pairs_[t];
}

}  // namespace hyperball
