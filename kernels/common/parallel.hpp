// OpenMP regions from which an exception can leave.
#pragma once

#include <omp.h>

#include <atomic>
#include <cstddef>
#include <exception>
#include <vector>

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

/// Calls `body(task)` for each task below `tasks` on a thread of its own, task 0 on the calling one. Regions
/// within a task get `threads` threads. All tasks end before the first exception among them is thrown here.
template <class Body>
void side_by_side(std::size_t tasks, std::size_t threads, Body&& body) {
  // A nested region starts its threads anew each time.
  if (tasks == 1 && threads == thread_count()) return body(std::size_t{0});
  std::vector<std::exception_ptr> failures(tasks);
  const int levels = omp_get_max_active_levels();
  if (threads > 1 && levels < 2) omp_set_max_active_levels(2);
#pragma omp parallel for num_threads(static_cast <int>(tasks > 0 ? tasks : 1)) schedule(static, 1)
  for (std::size_t task = 0; task < tasks; ++task) {
    omp_set_num_threads(static_cast<int>(threads > 0 ? threads : 1));
    try {
      body(task);
    } catch (...) {
      failures[task] = std::current_exception();
    }
  }
  omp_set_max_active_levels(levels);
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace hyperball
