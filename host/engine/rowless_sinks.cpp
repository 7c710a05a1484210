// A sink without a row reads its whole list whenever one predecessor changes. So the longest lists keep rows.
#include "host/engine/rowless_sinks.hpp"

#include <array>

namespace hyperball {
namespace {

/// Merging so many rows anew costs little more than reading and writing a row of the sink's own.
constexpr std::uint64_t short_sink_list = 4;

/// The length above which lists keep their rows: the least power of two that leaves few enough.
std::uint64_t longest_rowless_list(const Lists& predecessors, IndexedSet sinks) {
  std::array<std::uint64_t, 65> by_bits{};
  sinks.for_each(0, predecessors.nodes(), [&](Node sink, std::uint64_t) {
    ++by_bits[std::bit_width(std::max(predecessors.degree(sink), short_sink_list) - 1)];
  });
  std::size_t bits = 0;
  for (std::uint64_t longer = sinks.size; longer + most_watched > SinkChoice::kept_rows(sinks.size);)
    longer -= by_bits[++bits];
  return std::uint64_t{1} << bits;
}

/// Whether a group's row holds an item that is in the row of no group before it.
bool has_items_of_its_own(const TwinGroups& groups, Node leader) {
  const Twins& twins = groups.twins();
  thread_local ListScratch scratch;
  // Members, and nodes without predecessors, are in no row of their own.
  return twins.senders.contains(leader) ||
         std::ranges::any_of(twins.predecessors.list(leader, scratch),
                             [&](Node node) { return groups.entry_of(node) >= twins.shares.size(); });
}

}  // namespace

SinkChoice::SinkChoice(BallProblem& problem, std::span<const Node> watched, const TwinGroups* groups) {
  const Lists& lists = problem.predecessors;
  const IndexedSet sinks = problem.layout.sinks;
  const std::uint64_t longest = longest_rowless_list(lists, sinks);
  std::vector<bool> is_watched(lists.nodes());
  for (const Node node : watched) is_watched[node] = true;
  kept_ = NodeSet(lists.nodes(), [&](Node node) {
    return sinks.contains(node) && (is_watched[node] || lists.degree(node) > longest);
  });
  const IndexedSet kept = problem.layout.sinks = kept_.view();
  rowless_ = NodeSet(lists.nodes(), [&](Node node) { return sinks.contains(node) && !kept.contains(node); });
  const IndexedSet rowless = rowless_.view();
  if (groups != nullptr) {
    const Twins& twins = problem.twins;
    std::vector<std::uint64_t> bits(divide_up(lists.nodes(), 64));
    parallel_ranges(twins.predecessors.nodes(), 1U << 14U,
                    [&](std::size_t first, std::size_t last, std::size_t) {
                      twins.leaders.for_each(first, last, [&](Node leader, std::uint64_t index) {
                        const auto group = static_cast<Node>(twins.first_group + index);
                        if (rowless.contains(group) && has_items_of_its_own(*groups, leader))
                          std::atomic_ref(bits[group / 64]) |= std::uint64_t{1} << (group % 64);
                      });
                    });
    with_items_ = NodeSet(bits);
  }
  notes_ = Buffer<SinkNote>(rowless.size);
  problem.rowless = {rowless, with_items_.view(), notes_};
}

}  // namespace hyperball
