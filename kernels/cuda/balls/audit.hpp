// The host repeats a few rows of a few rounds, so that a GPU that computes wrongly is found out by the job
// itself.
//
// The kernel that closes a round copies the rows of some nodes and of their predecessors. They cross the bus
// with the batch's totals, so the audit adds no launch and no wait. The host merges and counts them with the
// counter's own functions, which share no code with the bit planes.
#pragma once

#include "kernels/cuda/balls/ball_memory.hpp"
#include "kernels/cuda/balls/rows.hpp"
#include "kernels/cuda/runtime/list_sample.hpp"

namespace hyperball::cuda {

/// In device memory: what a closing round copies for the audit.
struct Snapshot {
  Transfer rows;
  const double* sizes = nullptr;  ///< Those of `Scores`.
  double* copied_sizes = nullptr;
  unsigned owners = 0;  ///< The first nodes of `rows`, whose sizes are copied.
};

class Audit {
 public:
  /// `problem` and `stream` must outlive it. `sizes` is the device's column, or null.
  Audit(const Stream& stream, const BallProblem& problem, ListSample sample, const double* sizes);

  /// A pass starts, or goes on after `round`. Those whose number is a power of two are audited.
  void begin(const Pass& pass, std::uint64_t round);
  /// What to copy when `round` closes. It may be nothing.
  [[nodiscard]] Snapshot snapshot(std::uint64_t round) const;
  /// Queues the copy to the host, after that closing.
  void keep(std::uint64_t round) const;
  /// Once the stream has passed the round. Throws `WrongResult`.
  void check(const Round& round) const;

 private:
  /// Null if the state after that round is not needed.
  [[nodiscard]] uint4* kept(std::uint64_t round) const;
  template <class C>
  [[nodiscard]] bool starts_rightly(const C& counter, std::size_t place) const;
  template <class C>
  [[nodiscard]] bool grows_rightly(const C& counter, const Round& round, std::size_t list) const;

  const Stream& stream_;
  const BallProblem& problem_;
  ListSample sample_;
  std::size_t row_vectors_;  ///< Of all the sample's rows. The sizes follow them.
  const double* sizes_;
  DeviceArray<Node> nodes_;
  DeviceArray<uint4> copy_;
  PinnedArray<uint4> kept_;
  Pass pass_;
  std::uint64_t passes_ = 0;
  std::uint64_t first_round_ = 0;
};

}  // namespace hyperball::cuda
