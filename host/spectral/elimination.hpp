// Solves (D - A) x = b directly, for a positive diagonal D and the graph's non-negative matrix A.
//
// Iteration is slow on just those graphs that are easy to eliminate: paths, rings and trees, and small dense
// parts that these join. No pivoting is needed, and only a pivot takes a subtraction, so even the smallest
// entries of x keep their digits. General sparse solvers promise neither that nor a limit on their work.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "host/spectral/job.hpp"

namespace hyperball::spectral {

/// IEEE quadruple precision, with 34 digits.
#ifdef __x86_64__
using Quad = __float128;
#else
using Quad = long double;
#endif
using QuadVector = std::vector<Quad>;

/// How much work is allowed, in multiplications for one factoring.
enum class Effort : std::uint32_t {
  slight = 300'000,  ///< Too little to notice.
  great = 40'000'000
};

class Elimination {
 public:
  /// Row v has the arcs into v. With `both_sides`, row v has those out of v, in the columns from n on, and row
  /// n + v has those into v.
  enum class Shape : std::uint8_t { incoming, both_sides };
  struct Entry {
    std::uint32_t row;
    std::uint32_t column;
    double weight;
  };

  /// Finds an order that fills in few entries. Nothing if the work or the memory would be too much.
  static std::optional<Elimination> plan(const Job& job, std::string_view measure, Shape shape, Effort effort);

  [[nodiscard]] std::size_t size() const { return steps_.size(); }
  [[nodiscard]] std::span<const Entry> entries() const { return entries_; }

  /// False unless the series for the inverse converges. For D = sI that means s is above the spectral radius.
  bool factor(const QuadVector& diagonal);
  /// Replaces b with x, after a `factor` that succeeded.
  void solve(QuadVector& x) const;

 private:
  class Planner;
  /// An entry, as its row or its column sees it.
  struct Link {
    std::uint32_t other;
    std::uint32_t slot;
  };
  /// The pivot's column ends at `below` in `links_`, and its row at `right`.
  struct Step {
    std::uint32_t pivot;
    std::uint32_t below;
    std::uint32_t right;
  };

  Elimination() = default;

  std::vector<Entry> entries_;
  std::vector<std::uint32_t> entry_slots_;
  std::vector<Step> steps_;
  std::vector<Link> links_;
  std::vector<std::uint32_t> updates_;  ///< The slot for each product of a step's column and row.
  QuadVector slots_;                    ///< The diagonal comes first.
};

}  // namespace hyperball::spectral
