// OpenMP regions from which an exception can leave.
#pragma once

#include <omp.h>

#include <atomic>
#include <cstddef>
#include <exception>

namespace hyperball {

inline std::size_t thread_count() { return static_cast<std::size_t>(omp_get_max_threads()); }

/// Calls `body(task, thread)` for each task below `tasks`, handing them out in order. `thread` is below
/// `thread_count()`, and 0 is the calling thread. If tasks throw, the rest are dropped and the exception of the
/// first of them is thrown here.
template <class Body>
void parallel_tasks(std::size_t tasks, Body&& body) {
  // Even a team of one costs a system call.
  if (tasks <= 1 || thread_count() == 1) {
    for (std::size_t task = 0; task < tasks; ++task) body(task, std::size_t{0});
    return;
  }
  std::atomic<std::size_t> next{0};
  std::size_t failed_task = tasks;
  std::exception_ptr failure;
#pragma omp parallel
  {
    const auto thread = static_cast<std::size_t>(omp_get_thread_num());
    for (std::size_t task = next++; task < tasks; task = next++) {
      try {
        body(task, thread);
      } catch (...) {
        next = tasks;
#pragma omp critical(hyperball_failure)
        if (task < failed_task) {
          failed_task = task;
          failure = std::current_exception();
        }
      }
    }
  }
  if (failure) std::rethrow_exception(failure);
}

/// Calls `body(first, last, thread)` on stretches of `grain` that cover [0, size).
template <class Body>
void parallel_ranges(std::size_t size, std::size_t grain, Body&& body) {
  parallel_tasks((size + grain - 1) / grain, [&](std::size_t task, std::size_t thread) {
    body(task * grain, task * grain + grain < size ? task * grain + grain : size, thread);
  });
}

}  // namespace hyperball
