// Grows the balls of sinks that have no row; see `RowlessSinks` in kernels/balls/ball_backend.hpp.
//
// Such a sink merges all its predecessors, and not only the modified ones. So the generation that a round reads
// must hold the current row of every sender, and a row is copied there in the round after it stops changing.
#pragma once

#include "kernels/balls/first_items.hpp"
#include "kernels/cpu/balls/unions.hpp"

namespace hyperball::cpu {

class Rowless {
 public:
  /// The arguments must outlive this object.
  Rowless(const BallProblem& problem, const FirstItems& items, const RowKernels& kernels);

  /// For a pass that starts, or goes on from a checkpoint.
  void reset() { std::fill(unmirrored_.begin(), unmirrored_.end(), ~std::uint64_t{0}); }
  /// Before a round of unions. Returns the job that `visit` takes in it.
  RoundJob prepare(const RoundJob& job);
  /// Merges anew those of these sinks that have a modified predecessor, and fills in the worker's output.
  void visit(const RoundJob& job, const ListBatch& batch, Worker& worker) const;
  /// In round 1, once the sink has been scored: notes its row, which is then dropped.
  void take_first_row(const RoundJob& job, Node sink, const std::uint8_t* row) const;

 private:
  /// What the rows of a sink's predecessors are merged into. It may be written to `space`.
  const std::uint8_t* starting_row(Node sink, std::uint8_t* space, Worker& worker) const;

  const BallProblem& problem_;
  const FirstItems& items_;
  const RowKernels& kernels_;
  Buffer<std::uint8_t> empty_rows_;        ///< One of zeros, and then the same in settled form.
  std::vector<std::uint64_t> unmirrored_;  ///< A bit for each sender whose two generations may differ.
};

}  // namespace hyperball::cpu
