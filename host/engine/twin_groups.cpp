#include "host/engine/twin_groups.hpp"

#include <algorithm>
#include <numeric>

#include "host/graph/transpose.hpp"

namespace hyperball {

TwinGroups::TwinGroups(const BallGraph& graph, IndexedSet senders, const Storage& storage)
    : twins_{graph.predecessors, graph.successors, senders} {
  TwinClasses classes = find_twins(graph.predecessors, senders, storage);
  entries_ = std::move(classes.first);
  form_groups(classes.closed, storage);
  merged_.predecessors = merged_.successors = merged_lists(storage);
  const Node groups = merged_.predecessors.nodes();
  if (graph.directed()) {
    merged_.successors = transpose(merged_.predecessors, {storage.zeros<std::uint64_t>(std::size_t{groups} + 1),
                                                          storage.zeros<Node>(merged_.predecessors.arcs())});
  }
  parallel_ranges(members_.size(), 1U << 15U, [&](std::size_t first, std::size_t last, std::size_t) {
    for (std::size_t i = first; i < last; ++i) entries_[members_[i]] = static_cast<Node>(groups + i);
  });
  const std::uint64_t arrays = merged_.predecessors.bytes() * (graph.directed() ? 2 : 1) +
                               (entries_.size() + members_.size() + 2 * std::uint64_t{groups}) * sizeof(Node);
  merged_.bytes = graph.bytes + entries_.size() / 2 + (storage.on_disk ? 0 : arrays);
}

std::uint64_t TwinGroups::peak_bytes(const BallGraph& graph) {
  return (2 * graph.predecessors.arcs() + 9 * std::uint64_t{graph.predecessors.nodes()}) * sizeof(Node);
}

/// Turns each node's first twin into its group.
void TwinGroups::form_groups(const Buffer<std::uint8_t>& closed, const Storage& storage) {
  const Node nodes = twins_.predecessors.nodes();
  struct Group {
    Node filling;  ///< For the first group of a class: its last one.
    std::uint16_t nodes;
    std::uint16_t open_senders;
  };
  Buffer<Group> groups = storage.zeros<Group>(nodes);
  std::vector<std::uint64_t> leads(divide_up(nodes, 64));
  Node count = 0;
  for (Node node = 0; node < nodes; ++node) {
    const Node first = entries_[node];
    if (first == no_entry) continue;
    ++spared_rows_;
    Node& filling = groups[first == node ? count : entries_[first]].filling;
    if (first == node || groups[filling].nodes == most_twins) {
      filling = count++;
      leads[node / 64] |= std::uint64_t{1} << (node % 64);
    }
    entries_[node] = filling;
    ++groups[filling].nodes;
    groups[filling].open_senders += closed[node] == 0 && twins_.senders.contains(node) ? 1 : 0;
  }
  leaders_ = NodeSet(leads);
  spared_rows_ -= count;

  shares_ = storage.zeros<float>(count);
  first_member_ = storage.zeros<Node>(std::size_t{count} + 1);
  for (Node group = 0; group < count; ++group) {
    shares_[group] = static_cast<float>(groups[group].nodes) / most_twins;
    groups[group].filling = first_member_[group];
    first_member_[group + 1] =
        first_member_[group] + (groups[group].nodes > 1 ? groups[group].open_senders : 0);
  }
  members_ = storage.zeros<Node>(first_member_[count]);
  twins_.senders.for_each(0, nodes, [&](Node node, std::uint64_t) {
    const Node group = entries_[node];
    if (group != no_entry && groups[group].filling < first_member_[group + 1])
      members_[groups[group].filling++] = node;
  });
  twins_.leaders = leaders_.view();
  twins_.members = members_;
  twins_.shares = shares_;
  twins_.first_member = first_member_;
}

/// Writes the groups of the nodes in `list`, sorted and once each, without `group` itself. Returns their end.
Node* TwinGroups::merge_list(Node group, std::span<const Node> list, std::vector<Node>& others,
                             Node* merged) const {
  // Groups are numbered in the order of their first nodes, so most come in order.
  Node* end = merged;
  others.clear();
  Node previous = no_entry;
  for (const Node node : list) {
    const Node theirs = entries_[node];
    if (std::exchange(previous, theirs) == theirs || theirs == group || theirs == no_entry) continue;
    if (end == merged || theirs > end[-1]) {
      *end++ = theirs;
    } else {
      others.push_back(theirs);
    }
  }
  if (others.empty()) return end;
  std::ranges::sort(others);
  Node* const all_end = end + others.size();
  for (Node* place = all_end; !others.empty();) {
    if (end > merged && end[-1] > others.back()) {
      *--place = *--end;
    } else {
      *--place = others.back();
      others.pop_back();
    }
  }
  return std::unique(merged, all_end);
}

/// Each block of leaders writes its lists where it is sure to have space, and then they are moved together.
Lists TwinGroups::merged_lists(const Storage& storage) const {
  const Lists& lists = twins_.predecessors;
  const std::vector<Node> bounds = lists.blocks(1U << 15U);
  const std::size_t blocks = bounds.size() - 1;
  const auto for_leaders = [&](std::size_t block, auto visit) {
    twins_.leaders.for_each(bounds[block], bounds[block + 1], visit);
  };
  std::vector<std::uint64_t> spaces(blocks + 1);
  parallel_tasks(blocks, [&](std::size_t block, std::size_t) {
    std::uint64_t arcs = 0;
    for_leaders(block, [&](Node leader, std::uint64_t) { arcs += lists.degree(leader); });
    spaces[block + 1] = arcs;
  });
  std::partial_sum(spaces.begin(), spaces.end(), spaces.begin());

  Buffer<std::uint64_t> offsets = storage.zeros<std::uint64_t>(twins_.leaders.size + 1);
  Buffer<Node> spaced = storage.zeros<Node>(spaces.back());
  std::vector<std::uint64_t> starts(blocks + 1);
  parallel_tasks(blocks, [&](std::size_t block, std::size_t) {
    ListScratch scratch;
    std::vector<Node> others;
    Node* const start = spaced.data() + spaces[block];
    Node* end = start;
    for_leaders(block, [&](Node leader, std::uint64_t group) {
      end = merge_list(static_cast<Node>(group), lists.list(leader, scratch), others, end);
      offsets[group + 1] = static_cast<std::uint64_t>(end - start);
    });
    starts[block + 1] = static_cast<std::uint64_t>(end - start);
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  CsrArrays merged(std::move(offsets), storage.zeros<Node>(starts.back()));
  parallel_tasks(blocks, [&](std::size_t block, std::size_t) {
    std::copy_n(spaced.data() + spaces[block], starts[block + 1] - starts[block],
                merged.targets.data() + starts[block]);
    for_leaders(block, [&](Node, std::uint64_t group) { merged.offsets[group + 1] += starts[block]; });
  });
  return std::move(merged).into_lists();
}

}  // namespace hyperball
