// The phases of a job: each is a range for NVTX, and adds its seconds to the context's log.
#pragma once

#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "host/base/machine.hpp"
#include "kernels/cuda/runtime/range.hpp"

namespace hyperball {

/// Any thread may use it.
class PhaseLog {
 public:
  using Entry = std::pair<std::string, double>;

  /// The place of that phase, which is added if it is new.
  std::size_t place_of(const std::string& name);
  void add(std::size_t place, double seconds);
  /// In the order in which they first began.
  [[nodiscard]] std::vector<Entry> entries() const;

 private:
  mutable std::mutex mutex_;
  std::vector<Entry> entries_;
};

/// The seconds of a phase leave out those of the phases within it on the same thread.
class Phase : NoCopy {
 public:
  Phase(const std::string& name, const Context& context);
  ~Phase();

 private:
  cuda::Range range_;
  PhaseLog* log_;
  std::size_t place_;
  Phase* outer_;
  double inner_seconds_ = 0;
  Stopwatch watch_;
};

}  // namespace hyperball
