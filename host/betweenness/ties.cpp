#include "host/betweenness/ties.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/words.hpp"
#include "hyperball/error.hpp"

namespace hyperball {
namespace {

/// A depth-first search over the void arcs, in which one follows another unless it leads straight back.
std::vector<Node> void_cycle(const Lists& plain, Node zones, const Ties& ties) {
  enum class Mark : std::uint8_t { fresh, open, done };
  struct Frame {
    Node from;
    std::uint64_t arc;
    std::uint64_t next;  ///< Among the arcs of its target.
  };
  const Csr& lists = plain.csr();
  std::vector<Mark> marks(plain.arcs());
  std::vector<Frame> stack;
  const auto enter = [&](Node from, std::uint64_t arc) {
    const Node to = lists.targets[arc];
    if (!ties.is_void(lists.weights[arc]) || to < zones || marks[arc] != Mark::fresh) return;
    marks[arc] = Mark::open;
    stack.push_back({from, arc, lists.offsets[to]});
  };
  for (Node root = 0; root < plain.nodes(); ++root) {
    for (std::uint64_t first = lists.offsets[root]; first < lists.offsets[root + 1]; ++first) {
      for (enter(root, first); !stack.empty();) {
        const Frame top = stack.back();
        const Node node = lists.targets[top.arc];
        if (stack.back().next++ == lists.offsets[node + 1]) {
          marks[top.arc] = Mark::done;
          stack.pop_back();
        } else if (lists.targets[top.next] != top.from) {
          if (marks[top.next] == Mark::open) {
            std::vector<Node> cycle;
            for (auto frame = std::ranges::find(stack, top.next, &Frame::arc); frame != stack.end(); ++frame)
              cycle.push_back(frame->from);
            return cycle;
          }
          enter(node, top.next);
        }
      }
    }
  }
  return {};
}

void refuse_cycle(std::span<const Node> cycle, const Labels& labels) {
  if (cycle.empty()) return;
  constexpr std::size_t most_named = 8;
  std::string names;
  Labels::Digits digits{};
  for (const Node node : cycle.first(std::min(cycle.size(), most_named)))
    names += in_quotes(labels.view(node, digits)) + " -> ";
  throw Error(
      fmt::format("betweenness cannot count the paths through the cycle {}{}{}, whose length is 0; merge its "
                  "nodes, or give its arcs a small length",
                  names, cycle.size() > most_named ? "... -> " : "", in_quotes(labels.view(cycle[0], digits))));
}

}  // namespace

Ties::Ties(const GraphData& graph, const Context& context) {
  const std::span lengths(graph.out.csr().weights, graph.out.arcs());
  double longest_path = 0;  // An upper bound.
  std::uint64_t first = 0;
  for (Node node = 0; node < graph.out.nodes(); first += graph.out.degree(node++)) {
    if (graph.out.degree(node) > 0)
      longest_path += std::ranges::max(lengths.subspan(first, graph.out.degree(node)));
  }
  const bool whole = longest_path < 0x1p53 &&
                     std::ranges::all_of(lengths, [](double length) { return length == std::floor(length); });
  // Sixteen units in the last place of the longest path. Whole numbers add up without rounding.
  negligible = whole ? 0 : longest_path * 0x1p-48;
  double least = whole ? 1 : HUGE_VAL;
  std::uint64_t negligible_arcs = 0;
  for (const double length : lengths) {
    has_void_arcs |= is_void(length);
    negligible_arcs += is_void(length) && length > 0 ? 1 : 0;
    if (!is_void(length)) least = std::min(least, length);
  }
  slack = least / 2;
  bears_reordering = slack > 16 * negligible;
  if (negligible_arcs > 0)
    context.notice(
        fmt::format("betweenness takes the length of {} for 0, since it is too small beside the others for the "
                    "precision of their sums",
                    counted(negligible_arcs, "arc")));
  if (has_void_arcs) refuse_cycle(void_cycle(graph.out.unpacked(), graph.zones, *this), graph.labels);
}

}  // namespace hyperball
