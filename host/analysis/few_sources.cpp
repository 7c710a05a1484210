#include "host/analysis/few_sources.hpp"

#include "host/analysis/long_graphs.hpp"
#include "host/base/cluster.hpp"
#include "host/base/pacer.hpp"
#include "host/base/phase.hpp"
#include "host/graph/breadth_first.hpp"

namespace hyperball {
namespace {

/// Two threads make about so many searches in the time of the narrowest batch.
constexpr std::uint64_t most_plain_searches = 12;

}  // namespace

bool suits_plain_searches(const DistanceMeasures& within, const Context& context) {
  const DistanceTask& task = within.task;
  if (!within.request.only_weighted || task.sources > most_plain_searches ||
      !traits(within.request.counter).batched || needs_counters(task.options, context))
    return false;
  const std::uint64_t each = task.sources * sizeof(Node) +
                             std::min(task.sources, thread_count()) * BreadthFirst::bytes_per_node +
                             8 * (2 + task.sums.result_columns + task.sums.other_columns);
  return !on_any_rank(context.cluster,
                      within.graph.bytes + program_bytes + each * task.graph.nodes() > memory_budget(context));
}

MeasureColumns search_from_few(std::span<const DistanceMeasures> radii, const Context& context,
                               RunRecord& record) {
  const Phase phase("exact_searches", context);
  const DistanceTask& task = radii[0].task;
  const BallGraph& graph = radii[0].graph;
  const Node nodes = task.graph.nodes();
  std::vector<Node> sources;
  for (Node node = 0; node < nodes; ++node) {
    if (task.weights.units[node] > 0) sources.push_back(node);
  }

  // 0 is the source itself, or out of reach. Neither adds anything.
  std::vector<Buffer<Node>> distances(sources.size());
  std::vector<Node> furthest(sources.size());
  const double widest = std::ranges::max(task.radii);
  Pacer pacer;
  parallel_tasks(sources.size(), [&](std::size_t i, std::size_t thread) {
    Node* const own = (distances[i] = Buffer<Node>(nodes)).data();
    const auto note = [own](Node node, Node, Node distance) {
      own[node] = distance;
      return true;
    };
    std::uint64_t steps = 0;
    const auto expands = [&](std::size_t, Node distance) {
      return to_double(distance) < widest && (++steps % 4096 != 0 || pacer.goes_on(thread, [&] {
               context.progress({"searching", 0, {}, {}, {}});
             }));
    };
    BreadthFirst search(nodes);
    search.search(graph.successors, sources[i], note, expands, &graph.predecessors);
    furthest[i] = own[search.found().back()];
  });

  std::vector<Round> rounds;
  for (const Node most : furthest) {
    while (rounds.size() < most) rounds.push_back(task.sums.round(rounds.size() + 1, 0));
  }
  MeasureColumns all;
  for (const DistanceMeasures& within : radii) {
    MeasureColumns columns = within.empty_columns(nodes);
    parallel_ranges(nodes, 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
      for (auto node = static_cast<Node>(first); node < last; ++node) {
        NodeSums sums;
        for (std::size_t i = 0; i < sources.size(); ++i) {
          const Node distance = distances[i][node];
          if (distance > 0 && to_double(distance) <= within.radius)
            sums.add(task.sums, rounds[distance - 1], to_double(task.weights.units[sources[i]]));
        }
        within.set_row(columns, node, node, sums);
      }
    });
    std::ranges::move(columns, std::back_inserter(all));
  }
  record.counter = name(radii[0].request.counter);
  record.runs = 1;
  record.rounds = rounds.size();
  return all;
}

}  // namespace hyperball
