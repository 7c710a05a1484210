// Putting rows in order of merit.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "host/base/estimates.hpp"
#include "hyperball/table.hpp"

namespace hyperball {

/// Higher is better. Where low scores are best, it is the reciprocal, and 0 (nothing in reach) stays last.
inline double merit(double score, bool low_is_best) { return low_is_best && score > 0 ? 1 / score : score; }

Table take_rows(const Table& table, std::span<const std::size_t> rows);

}  // namespace hyperball
