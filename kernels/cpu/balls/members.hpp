// Follows the members of open groups of twins until their rows cover their items; see kernels/balls/twins.hpp.
#pragma once

#include "kernels/balls/first_items.hpp"
#include "kernels/cpu/balls/frontier.hpp"
#include "kernels/cpu/balls/round_job.hpp"

namespace hyperball::cpu {

class Members {
 public:
  explicit Members(const Twins& twins) : waiting_(divide_up(twins.shares.size(), 64)) {}

  /// For a pass that starts, or goes on from a checkpoint.
  void reset() { std::fill(waiting_.begin(), waiting_.end(), ~std::uint64_t{0}); }
  /// Once the frontier has advanced. `items` go by the original nodes. Returns what the round's growth has to
  /// lose.
  GrowthSum follow(const RoundJob& job, const FirstItems& items, const Frontier& frontier);

 private:
  template <class C>
  void follow_one(const RoundJob& job, const FirstItems& items, Node group, GrowthSum& own);

  std::vector<std::uint64_t> waiting_;  ///< A bit for each group that may have a member yet to join.
};

}  // namespace hyperball::cpu
