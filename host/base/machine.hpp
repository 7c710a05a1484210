// The cores, memory, entropy and clock that a job has.
#pragma once

#include <chrono>
#include <cstdint>
#include <string_view>

#include "hyperball/context.hpp"
#include "kernels/common/no_copy.hpp"

namespace hyperball {

/// The program itself and its buffers.
constexpr std::uint64_t program_bytes = std::uint64_t{12} << 20U;

/// Sets the number of OpenMP threads for the length of a public call.
class ThreadScope : NoCopy {
 public:
  explicit ThreadScope(const Context& context) : ThreadScope(context.threads) {}
  /// 0: the cores that the process may use.
  explicit ThreadScope(std::size_t threads);
  ~ThreadScope();

 private:
  int before_;
};

/// `Context::memory`, or else the least of the machine's memory, its cgroup's limit and the process's limits.
/// The ranks on one machine get equal shares of that.
std::uint64_t memory_budget(const Context& context);

/// Throws `Error` if `bytes` is more than the budget. `what` is the subject of "... needs 3 GB".
void require_memory(double bytes, std::string_view what, const Context& context);

/// What a thread's stack takes from the budget: all of it under a limit on data or address space, else nothing.
std::uint64_t charged_stack_bytes();

/// The most resident memory that the process has had, mapped files included.
std::uint64_t peak_bytes();

/// A random word, the same throughout one process.
std::uint64_t process_key();

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace hyperball
