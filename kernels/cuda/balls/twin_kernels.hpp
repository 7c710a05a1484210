// The kernels for groups of twins: round 1 from items that the host sends, and the members' scores.
#pragma once

#include "kernels/balls/first_items.hpp"
#include "kernels/cuda/balls/rows.hpp"

namespace hyperball::cuda {

/// An item for a group's row, in the form of `as_byte`.
struct Seed {
  Node group;
  std::uint32_t item : 30;
  /// 1 for the leader's and 2 for a predecessor's; but 0 for all of a sender's after the first.
  std::uint32_t counts : 2;
};

/// With node weights, what round 1 finds for a group.
struct GroupWeights {
  std::uint64_t own = 0;
  std::uint64_t gained = 0;
  bool reached = false;  ///< False for another rank's.
};

/// Every pointer is to device memory.
struct TwinRound {
  RowsView rows;
  Round round;
  Scores scores;
  RoundReport* totals;
};

struct MemberList {
  const Node* groups;
  const FirstItems::Mark* marks;
  std::uint64_t size;
  std::uint64_t first_entry;  ///< In the scores.
};

/// Adds seeds to the rows of round 1. For each group, `seed_counts` gains their `counts`.
void add_to_rows(const Stream& stream, const TwinRound& step, const AnyCounter& counter, const Seed* seeds,
                 std::uint64_t count, std::uint64_t* seed_counts);
/// Ends round 1, once all seeds have been added. `weights` may be null.
void score_groups(const Stream& stream, const TwinRound& step, const AnyCounter& counter,
                  const std::uint64_t* seed_counts, const GroupWeights* weights, std::uint64_t groups);
/// `follow_group` for each member whose group changed in the round.
void follow_members(const Stream& stream, const TwinRound& step, const AnyCounter& counter,
                    const MemberList& members);

}  // namespace hyperball::cuda
