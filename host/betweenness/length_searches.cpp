#include "host/betweenness/length_searches.hpp"

#include <atomic>

#include "host/base/machine.hpp"
#include "host/base/words.hpp"
#include "host/paths/pacer.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"

namespace hyperball {
namespace {

double sums_bytes(const GraphData& graph, const Edges* edges, std::size_t radii, bool squares) {
  return to_double(radii) *
         DependencySums::bytes(edges != nullptr ? graph.out.arcs() : graph.out.nodes(), squares);
}

}  // namespace

Edges::Edges(const GraphData& graph) {
  ListScratch scratch;
  for (Node source = 0; source < graph.out.nodes(); ++source) {
    for (const Node target : graph.out.list(source, scratch)) {
      if (!graph.directed && target < source) continue;
      sources.push_back(source);
      targets.push_back(target);
    }
  }
}

LengthSearches::LengthSearches(const GraphData& graph, bool lengths, const Edges* edges,
                               std::vector<double> radii, bool squares, const Context& context)
    : graph_({graph.in, graph.out, graph.bytes(), graph.zones}, lengths,
             3 * sums_bytes(graph, edges, radii.size(), squares) +
                 cpu::LengthBrandes::bytes(graph.out.nodes(), graph.out.arcs()),
             context),
      ties_(graph_.successors()),
      radii_(std::move(radii)) {
  check_void_arcs(graph.labels, context);
  const cpu::Network& network = graph_.successors();
  const Node nodes = graph_.nodes();
  if (edges == nullptr) item_of_.assign(graph_.order.begin(), graph_.order.end());
  for (Node node = 0; edges != nullptr && node < nodes; ++node) {
    for (std::uint64_t link = network.offsets[node]; link < network.offsets[node + 1]; ++link) {
      Node source = graph_.order[node];
      Node target = graph_.order[network.links[link].target];
      if (!graph.directed && target < source) std::swap(source, target);
      const auto [first, last] = std::equal_range(edges->sources.begin(), edges->sources.end(), source);
      const auto targets = edges->targets.begin() + (first - edges->sources.begin());
      item_of_.push_back(static_cast<std::uint64_t>(
          std::lower_bound(targets, targets + (last - first), target) - edges->targets.begin()));
    }
  }

  const double sums = sums_bytes(graph, edges, radii_.size(), squares);
  const double free_bytes = to_double(memory_budget(context)) - to_double(graph.bytes()) -
                            2 * (cpu::Network::bytes(graph.out) + sums);
  const double fitting =
      free_bytes /
      (sums +
       (ties_.void_links > 0 ? cpu::VoidBrandes::bytes : cpu::LengthBrandes::bytes)(nodes, graph.out.arcs()) +
       1);
  const auto workers = static_cast<std::size_t>(std::clamp(fitting, 1.0, to_double(thread_count())));
  if (workers < thread_count()) context.notice("memory limits betweenness to " + counted(workers, "thread"));
  while (workers_.size() < workers) {
    if (ties_.void_links > 0) {
      workers_.push_back({cpu::VoidBrandes(network, ties_, edges != nullptr), {}});
    } else {
      workers_.push_back({cpu::LengthBrandes(network, ties_, edges != nullptr), {}});
    }
  }
  for (std::size_t i = 0; i < radii_.size(); ++i) {
    totals_.emplace_back(edges != nullptr ? edges->sources.size() : nodes, nodes, squares);
    for (Worker& worker : workers_) worker.totals.emplace_back(item_of_.size(), nodes, squares);
  }
}

void LengthSearches::check_void_arcs(const Labels& labels, const Context& context) const {
  if (ties_.void_links == 0) return;
  if (ties_.negligible_links > 0)
    context.notice(
        fmt::format("betweenness takes the length of {} for 0, since it is too small beside the others for the "
                    "precision of their sums",
                    counted(ties_.negligible_links, "arc")));
  const std::vector<Node> cycle = ties_.void_cycle();
  if (cycle.empty()) return;
  constexpr std::size_t most_named = 8;
  std::string names;
  Labels::Digits digits{};
  for (const Node node : std::span(cycle).first(std::min(cycle.size(), most_named)))
    names += in_quotes(labels.view(graph_.order[node], digits)) + " -> ";
  throw Error(
      fmt::format("betweenness cannot count the paths through the cycle {}{}{}, whose length is 0; merge its "
                  "nodes, or give its arcs a small length",
                  names, cycle.size() > most_named ? "... -> " : "",
                  in_quotes(labels.view(graph_.order[cycle[0]], digits))));
}

void LengthSearches::add(std::span<const Node> nodes, const Report& report) {
  std::vector<Node> sources;
  sources.reserve(nodes.size());
  for (const Node node : nodes) sources.push_back(graph_.place[node]);
  std::sort(sources.begin(), sources.end());
  const std::size_t grain = std::clamp<std::size_t>(sources.size() / 1024, 1, 256);
  const std::size_t tasks = (sources.size() + grain - 1) / grain;
  std::atomic<std::uint64_t> finished{finished_};
  Pacer pacer;
  const ThreadScope team(workers_.size());
  parallel_tasks(tasks, [&](std::size_t task, std::size_t thread) {
    // In a random order, the time taken so far predicts the rest.
    const std::size_t first = shuffled(task, tasks, 0) * grain;
    const std::size_t count = std::min(grain, sources.size() - first);
    for (std::size_t i = 0; i < count; ++i) {
      if (!pacer.goes_on(thread, [&] { report(finished + i); })) return;
      Worker& own = workers_[thread];
      std::visit([&](auto& brandes) { brandes.add_dependencies(sources[first + i], radii_, own.totals); },
                 own.brandes);
    }
    finished += count;
  });
  finished_ = finished;
  for (Worker& worker : workers_) {
    for (std::size_t r = 0; r < radii_.size(); ++r) {
      for (std::size_t i = 0; i < item_of_.size(); ++i) totals_[r].take_one(worker.totals[r], i, item_of_[i]);
    }
  }
}

}  // namespace hyperball
