#include "host/engine/source_search.hpp"

#include <algorithm>
#include <limits>

#include "host/base/phase.hpp"
#include "host/base/words.hpp"
#include "host/engine/gatherers.hpp"
#include "host/engine/runner.hpp"
#include "host/engine/stagger.hpp"

namespace hyperball {
namespace {

Placement place_search(const Partition& partition, std::size_t sources, BallRequest request,
                       const Context& context) {
  request.counter = CounterType::exact;
  request.stand_in.reset();
  // The senders' numbers, and the columns whose rows are being chosen.
  const std::uint64_t kept = sizeof(Node) + 8 * (request.sums.other_columns + request.sums.result_columns);
  return place({.held = partition.size(), .sources = sources, .kept_bytes = kept}, request, context);
}

}  // namespace

void check_search_fits(const BallGraph& graph, const BallRequest& request, const Context& context) {
  if (context.cluster) return;
  Context silent = context;
  silent.on_notice = nullptr;
  place_search(Partition(graph.reversed(), nullptr), 1, request, silent);
}

std::vector<NodeSums> search_from(const BallGraph& graph, std::span<const Node> nodes,
                                  const BallRequest& request, const Context& context, RunRecord& record,
                                  std::vector<Profile>* profiles) {
  const Phase phase("exact_searches", context);
  Partition partition(graph.reversed(), context.cluster.get());
  const IndexedSet senders = partition.roles().layout().senders;

  // Nodes with close numbers tend to be close in the graph, and then their bits spread together.
  std::vector<Node> sources(nodes.begin(), nodes.end());
  std::sort(sources.begin(), sources.end());
  sources.erase(std::unique(sources.begin(), sources.end()), sources.end());
  std::erase_if(sources, [&](Node node) { return !senders.contains(node); });

  const Placement placement = place_search(partition, sources.size(), request, context);
  const Plan& plan = placement.plan;
  // A limit on distance would end the sources' searches in different rounds.
  const std::vector<std::uint32_t> waits =
      request.stop.max_distance ? std::vector<std::uint32_t>(sources.size())
                                : staggered_starts(graph.reversed(), senders, sources, plan.registers);
  std::vector<Node> numbers(senders.size, std::numeric_limits<Node>::max());
  for (std::size_t i = 0; i < sources.size(); ++i) {
    if (waits[i] == 0) numbers[senders.index(sources[i])] = static_cast<Node>(i);
  }
  const BallSetup setup(graph.successors, graph.predecessors, partition.roles(), plan.counter, plan.registers,
                        request.node_weights);
  BallProblem whole = setup.problem();
  whole.sender_numbers = numbers;
  SumsBySource gatherer(request.sums, whole, partition, sources, waits);
  if (profiles != nullptr) gatherer.profiles.resize(sources.size());
  Gatherer* const gatherers[] = {&gatherer};
  BallRequest next = request;
  std::vector<Runner> runners =
      Runner::make(partition.localise(whole), gatherers, placement, next, partition, context);
  if (runners.empty()) return search_from(graph, nodes, next, context, record, profiles);
  Runner& runner = runners.front();
  if (record.runs == 0) record_plan(plan, 1, record);
  for (std::size_t first = 0; first < sources.size(); first += plan.registers, runner.state = {}) {
    runner.run({0, first}, {request.stop.max_distance, {}}, [&] {
      context.progress({"exact search", runner.state.rounds,
                        to_double(runner.state.modified) / to_double(graph.successors.nodes()),
                        to_double(first) / to_double(sources.size()), counted(sources.size(), "node")});
    });
    record.unions += runner.state.unions;
  }
  for (const NodeSums& found : gatherer.found)
    record.rounds = std::max(record.rounds, static_cast<std::uint64_t>(found.eccentricity));
  record.sent_bytes += partition.sent_bytes();

  std::vector<NodeSums> sums(nodes.size());
  if (profiles != nullptr) profiles->assign(nodes.size(), {});
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (!senders.contains(nodes[i])) continue;
    const auto number = static_cast<std::size_t>(std::ranges::lower_bound(sources, nodes[i]) - sources.begin());
    sums[i] = gatherer.found[number];
    if (profiles != nullptr) (*profiles)[i] = gatherer.profiles[number];
  }
  return sums;
}

}  // namespace hyperball
