// Builds, transposes and searches a graph on a GPU, and on the host.
#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "host/backend/crosscheck.hpp"
#include "host/base/gpus.hpp"
#include "host/graph/build.hpp"
#include "kernels/balls/ball_setup.hpp"

namespace hyperball {
namespace {

/// A queue that a back end may work on too.
struct PlainSearch {
  PlainSearch(const Lists& predecessors, std::uint64_t senders, Node root)
      : lists(predecessors), nodes(senders, root), parents(senders), found(lists.nodes()) {
    queue = {nodes.data(), parents.data(), 0, 1, 3};
  }

  void read_next_list() {
    for (; marked < queue.size; ++marked) found[nodes[marked] % lists.nodes()] = true;
    for (const Node node : lists.list(nodes[queue.head] % lists.nodes(), scratch)) {
      if (found[node] || queue.size == nodes.size()) continue;
      nodes[queue.size] = node;
      parents[queue.size++] = static_cast<Node>(queue.head);
    }
    ++queue.head;
  }

  const Lists& lists;
  std::vector<Node> nodes;
  std::vector<Node> parents;
  std::vector<bool> found;
  std::size_t marked = 0;
  SearchQueue queue;
  ListScratch scratch;
};

std::string compare_loops(const cuda::BuiltLists& found, const GraphData& expected) {
  if (found.self_loops != expected.self_loops || found.repeated_arcs != expected.repeated_arcs)
    return "the loops or the repeats are miscounted";
  bool same = std::ranges::equal(found.loops, expected.loops, {}, {}, &Loop::node);
  if (expected.out.weighted())
    same = same && std::ranges::equal(found.loop_weights, expected.loops, {}, {}, &Loop::weight);
  return same ? "" : "the loops differ";
}

}  // namespace

std::string compare_searches(const Lists& predecessors, const Lists& successors, Node root,
                             const MakeBalls& make) {
  const Roles roles(predecessors, successors);
  const CounterTraits& ordered = *std::ranges::find_if(all_counters, &CounterTraits::ordered);
  const BallSetup setup(predecessors, successors, roles, ordered.type, 16 * ordered.registers_per_byte);
  const auto balls = make(setup.problem());
  PlainSearch tried(predecessors, roles.layout().senders.size, root);
  PlainSearch reference(predecessors, roles.layout().senders.size, root);
  while (reference.queue.head < reference.queue.size) reference.read_next_list();
  while (tried.queue.head < tried.queue.size && tried.queue.size < tried.nodes.size()) {
    tried.read_next_list();
    if (!balls->search(tried.queue)) return "the device does not search";
  }
  if (tried.queue.size != reference.queue.size)
    return fmt::format("it finds {} nodes, not {}", tried.queue.size, reference.queue.size);
  return tried.nodes != reference.nodes       ? "the order differs"
         : tried.parents != reference.parents ? "the parents differ"
                                              : "";
}

std::string compare_lists(const Lists& found, const Lists& expected) {
  if (found.nodes() != expected.nodes() || found.arcs() != expected.arcs() ||
      found.weighted() != expected.weighted())
    return fmt::format("there are {} arcs, not {}, or other nodes or weights", found.arcs(), expected.arcs());
  const Csr& a = found.csr();
  const Csr& b = expected.csr();
  if (!std::equal(a.offsets, a.offsets + found.nodes() + 1, b.offsets)) return "the offsets differ";
  if (!std::equal(a.targets, a.targets + found.arcs(), b.targets)) return "the entries differ";
  const bool same = !found.weighted() || std::memcmp(static_cast<const void*>(a.weights), b.weights,
                                                     found.arcs() * sizeof(double)) == 0;
  return same ? "" : "the weights differ";
}

std::string compare_builds(Node nodes, std::uint64_t count, cuda::ArcKind kind, int gpu,
                           const cuda::Limits& limits) {
  const Context on_cpu = unless_asked_on_cpu({});
  ArcList arcs(kind.weighted, ArcList::Overflow::refuse, on_cpu);
  arcs.lengths = kind.lengths;
  for (std::uint64_t i = 0; i < count; ++i) {
    // An end lies below a bound of any magnitude, counted from the last node.
    const auto end = [&](std::uint64_t key) {
      const std::uint64_t bound = 1 + ((nodes - std::uint64_t{1}) >> draw(key, i) % std::bit_width(nodes));
      return static_cast<Node>(nodes - 1 - draw(~key, i) % (i % 2 == 0 ? nodes : bound));
    };
    arcs.add(end(1), end(2), 1 / to_double(1 + draw(3, i) % 1000));
  }
  std::vector<cuda::ArcRun> runs;
  arcs.scan([&](const ArcChunk& chunk) {
    runs.push_back({chunk.sources.data(), chunk.targets.data(), chunk.weights.data(), chunk.size});
  });
  const std::optional<cuda::BuiltLists> found = cuda::build_lists(nodes, runs, kind, gpu, limits);
  if (!found) return "the GPU leaves it to the host";
  const GraphData expected = build_graph(nodes, arcs, kind.directed, on_cpu);
  const std::pair<const char*, std::string> differences[] = {
      {"successors", compare_lists(found->out, expected.out)},
      {"predecessors", compare_lists(found->in, expected.in)},
      {"loops", compare_loops(*found, expected)},
      {"transposition", compare_lists(cuda::transpose_lists(expected.out, gpu, limits), expected.in)}};
  for (const auto& [part, difference] : differences) {
    if (!difference.empty()) return fmt::format("{}: {}", part, difference);
  }
  return {};
}

}  // namespace hyperball
