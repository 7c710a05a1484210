// What groups of twins add to the rounds on a GPU: their round 1, and the members. See kernels/balls/twins.hpp.
#pragma once

#include "kernels/cuda/balls/ball_memory.hpp"
#include "kernels/cuda/balls/twin_kernels.hpp"

namespace hyperball::cuda {

class TwinRounds {
 public:
  /// Both must outlive it.
  TwinRounds(const Stream& stream, const BallProblem& problem);

  [[nodiscard]] const float* shares() const { return shares_.data(); }

  /// A pass starts, or goes on from a checkpoint.
  void begin(const Pass& pass);
  /// Makes round 1 on rows of zeros. The host walks the original arcs and sends their items.
  void seed(const TwinRound& step, const AnyCounter& counter);
  /// Follows the unions of every round.
  void follow(const TwinRound& step, const AnyCounter& counter) const;

 private:
  void list_seeds(Node first, Node last, std::vector<Seed>& seeds) const;

  const Stream& stream_;
  const BallProblem& problem_;
  FirstItems items_;
  DeviceArray<float> shares_;
  DeviceArray<Node> member_groups_;
  DeviceArray<FirstItems::Mark> member_marks_;
  DeviceArray<GroupWeights> weights_;
  DeviceArray<Seed> seeds_;
  DeviceArray<std::uint64_t> seed_counts_;
};

}  // namespace hyperball::cuda
