// What a back end needs to grow one ball for each group of twins: nodes that have the same predecessors.
//
// The nodes of its problem are then the groups. Round 1 puts the items of a group's predecessors in its row,
// from the arcs of the original graph. Later rounds run on the arcs between groups.
//
// Most rows also hold the item of the group's leader, and then stand for each twin's whole ball. An open
// group's row does not, since its senders are not in each other's balls. Such a sender is a member with scores
// of its own: it grows as the row does, except in the round in which its own item comes back to the row along a
// cycle.
//
// With node weights, the scores of a group that is not open are its leader's. Each other twin differs by the
// two weights at distance 1, which is left to the caller.
#pragma once

#include <span>

#include "kernels/balls/scores.hpp"
#include "kernels/common/indexed_set.hpp"
#include "kernels/common/lists.hpp"

namespace hyperball {

/// A larger class of twins is split into groups of this size.
constexpr Node most_twins = 1024;

struct Twins {
  // Of the original graph.
  Lists predecessors;
  Lists successors;
  IndexedSet senders;
  IndexedSet leaders{};  ///< The first node of each group, from `first_group` on. The other groups start empty.
  std::span<const Node> members{};  ///< Group by group. Their entries in the scores follow those of the groups.

  Node first_group = 0;
  // By group.
  std::span<const float> shares{};       ///< Its nodes, over `most_twins`.
  std::span<const Node> first_member{};  ///< With one more entry at the end.

  /// Whether the problem is the original graph's.
  [[nodiscard]] bool empty() const { return first_member.empty(); }
  [[nodiscard]] bool is_open(Node group) const { return first_member[group] < first_member[group + 1]; }
  [[nodiscard]] Node group_of(Node leader) const {
    return first_group + static_cast<Node>(leaders.index(leader));
  }
  [[nodiscard]] bool has_leader(Node group) const {
    return group >= first_group && group - first_group < leaders.size;
  }
  [[nodiscard]] Node leader_of(Node group) const {
    return leaders.member(group - first_group, predecessors.nodes());
  }
};

/// Whether a member's own item can no longer change its row. Until then its `size` is the row's at the last
/// look.
HYPERBALL_SHARED bool has_joined(const Scores& scores, std::uint64_t entry) { return scores.size[entry] < 0; }

/// Follows round 1, and each later round in which the group's row changed, until the member has joined. `held`
/// says whether the row covers the member's item.
///
/// If that is new, up to `weight` of the row's growth was the member itself. The member's sums get that part,
/// for `finish_members` to subtract, and its share of the round's total is returned.
HYPERBALL_SHARED double follow_group(const Counter& counter, const Scores& scores, const Round& round,
                                     Node group, std::uint64_t entry, bool held, double weight) {
  const double growth =
      (scores.size[group] - scores.size[entry]) * (scores.scale != nullptr ? scores.scale[group] : 1);
  scores.size[entry] = held ? -1 : scores.size[group];
  if (!held || round.number == 1) return 0;
  const double own = smaller(growth, weight);
  for (unsigned i = 0; i < max_sums; ++i) {
    if (i < scores.sum_count) scores.sums[i][entry] = round.coefficient[i] * own;
  }
  // Only an exact count can show that another node came in the same round.
  if (scores.eccentricity != nullptr && (!counter.exact || growth < weight + 0.5))
    scores.eccentricity[entry] = to_double(round.number);
  return own / most_twins;
}

/// After a pass, in host memory: gives each member the scores of its own ball.
void finish_members(const Twins& twins, const Scores& scores);

}  // namespace hyperball
