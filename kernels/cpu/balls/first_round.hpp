// The start of a run on the CPU, and its first round.
//
// Before round 1 a row holds one item, or a few slots. So no such rows are built: the items go into an array of
// four bytes a node, and round 1 adds them straight to the first generation. Only replicas need rows from the
// start.
#pragma once

#include <span>

#include "kernels/balls/first_items.hpp"
#include "kernels/cpu/balls/rowless.hpp"

namespace hyperball::cpu {

inline bool starts_from_rows(const BallProblem& problem) {
  return problem.counter.traits().weighing == Weighing::replicas && !problem.node_weights.empty();
}

/// Sets every sender's item; or, if `items` is empty, the sizes, generation 0 and the sinks' rows. Returns the
/// highest value of a register.
unsigned start_counters(const RoundJob& job, FirstItems& items);

/// Round 1 for some lists of the original graph: scores their nodes or groups and, given `items`, writes their
/// rows and lists the modified. `rowless` is null if all sinks have rows.
void unite_first_round(const RoundJob& job, const FirstItems& items, const Rowless* rowless,
                       const ListBatch& batch, Worker& worker);

}  // namespace hyperball::cpu
