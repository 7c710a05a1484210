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

/// Also shares the search out among the ranks.
Placement place_search(Partition& partition, std::size_t sources, BallRequest request, const Context& context) {
  request.counter = CounterType::exact;
  request.stand_in.reset();
  request.checkpoint.clear();
  // The senders' numbers, and the columns whose rows are being chosen.
  const std::uint64_t kept = sizeof(Node) + 8 * (request.sums.other_columns + request.sums.result_columns);
  Demand demand{.held = partition.size(), .sources = sources, .kept_bytes = kept};
  partition.share_out(demand.split = choose_split(demand, partition.share_of_nodes(), request, context));
  demand.held = partition.size();
  return place(demand, request, context);
}

/// Gives every rank what any has found in its own batches.
void complete_batches(const Partition& partition, SumsBySource& gatherer) {
  partition.complete(std::as_writable_bytes(std::span(gatherer.found)));
  std::vector<double> all;
  for (std::size_t i = 0; i < gatherer.profiles.size(); ++i) {
    gatherer.profiles[i].resize(static_cast<std::size_t>(gatherer.found[i].eccentricity));
    all.insert(all.end(), gatherer.profiles[i].begin(), gatherer.profiles[i].end());
  }
  partition.complete(std::as_writable_bytes(std::span(all)));
  auto next = all.begin();
  for (Profile& profile : gatherer.profiles) {
    for (double& count : profile) count = *next++;
  }
}

}  // namespace

void check_search_fits(const BallGraph& graph, const BallRequest& request, const Context& context) {
  if (context.cluster) return;
  Context silent = context;
  silent.on_notice = nullptr;
  Partition partition(graph.reversed(), nullptr);
  place_search(partition, 1, request, silent);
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
  const bool by_batches = partition.split() == Split::passes;
  std::uint64_t unions[1] = {};
  for (std::size_t first = 0; first < sources.size(); first += plan.registers, runner.state = {}) {
    if (by_batches && first / plan.registers % partition.ranks() != partition.rank()) continue;
    runner.run({0, first}, {request.stop.max_distance, {}}, [&] {
      context.progress({"exact search", runner.state.rounds,
                        to_double(runner.state.modified) / to_double(graph.successors.nodes()),
                        to_double(first) / to_double(sources.size()), counted(sources.size(), "node")});
    });
    unions[0] += runner.state.unions;
  }
  if (by_batches) {
    complete_batches(partition, gatherer);
    partition.add(unions);
  }
  record.unions += unions[0];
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
