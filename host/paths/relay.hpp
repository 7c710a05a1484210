// Lets tasks on several threads add to the same sums in the order of the tasks.
//
// The sums are cut into stages, which each task goes through in order. It enters a stage only once the task
// before it has left that. So the threads follow one another, and none needs a copy of the sums.
#pragma once

#include <atomic>
#include <cstdint>
#include <limits>
#include <vector>

#include "kernels/common/no_copy.hpp"

namespace hyperball {

class Relay {
 public:
  /// The tasks must begin in order.
  explicit Relay(std::size_t tasks) : reached_(tasks) {}

  /// One task's way through the stages. Its end, also by an exception, lets the next task through.
  class Leg : NoCopy {
   public:
    Leg(Relay& relay, std::size_t task) : own_(relay.reached_[task]), before_(task > 0 ? &own_ - 1 : nullptr) {}
    ~Leg() { enter(beyond); }

    /// Stages may be left out.
    void enter(std::uint32_t stage) {
      for (std::uint32_t seen = 0; before_ != nullptr && (seen = *before_) <= stage && seen != beyond;)
        before_->wait(seen);
      if (own_.load(std::memory_order_relaxed) == stage) return;
      own_ = stage;
      own_.notify_one();
    }

   private:
    std::atomic<std::uint32_t>& own_;
    const std::atomic<std::uint32_t>* before_;
  };

 private:
  static constexpr std::uint32_t beyond = std::numeric_limits<std::uint32_t>::max();

  std::vector<std::atomic<std::uint32_t>> reached_;  ///< Each task has left all stages before this.
};

}  // namespace hyperball
