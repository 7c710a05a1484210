// Lets the calling thread report now and then between searches. If a report throws, the other threads stop too.
#pragma once

#include <atomic>
#include <cstddef>

#include "host/base/machine.hpp"

namespace hyperball {

class Pacer {
 public:
  /// Whether `thread` is to make its next search.
  template <class Report>
  bool goes_on(std::size_t thread, const Report& report) {
    if (thread != 0) return !stopped_.load(std::memory_order_relaxed);
    if (watch_.seconds() < next_report_) return true;
    try {
      report();
    } catch (...) {
      stopped_ = true;
      throw;
    }
    next_report_ = watch_.seconds() + 0.05;
    return true;
  }

 private:
  alignas(64) std::atomic<bool> stopped_ = false;
  Stopwatch watch_;
  double next_report_ = 0;
};

}  // namespace hyperball
