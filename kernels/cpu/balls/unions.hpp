// The second half of a round on the CPU: merging rows, counting those that changed, and scoring them.
#pragma once

#include <cstdint>

#include "hyperball/context.hpp"
#include "kernels/cpu/balls/round_job.hpp"

namespace hyperball::cpu {

/// For one counter, row size and instruction set. Rows are aligned to their size, or to 64 bytes.
struct RowKernels {
  /// Carries out the worker's visits, and fills in its output.
  void (*visit)(const RoundJob& job, Worker& worker);
  /// Sets `result`, which may be `own`, to the union of `own` and `rows`, and returns whether that is more than
  /// `own`. `rows` is followed by `rows_ahead` more pointers.
  bool (*merge)(std::size_t row_bytes, const std::uint8_t* own, const std::uint8_t* const* rows,
                std::size_t count, std::uint8_t* result);
  /// Whether `row` is at least `other` in every register.
  bool (*covers)(std::size_t row_bytes, const std::uint8_t* row, const std::uint8_t* other);
  /// No register may be above `top_value`.
  TallyTables (*tables)(const Counter& counter, unsigned top_value);
  double (*count)(const AnyCounter& counter, const TallyTables& tables, const std::uint8_t* row);
  std::uint32_t (*byte_sum)(const std::uint8_t* row, std::size_t row_bytes);
};

RowKernels row_kernels(Simd simd, const AnyCounter& counter);

/// Moves the worker's `pending_arrivals` into its `arrivals`.
void settle_arrivals(std::size_t row_bytes, Worker& worker);

}  // namespace hyperball::cpu
