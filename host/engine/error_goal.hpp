// When a job that adds runs to meet an error has made enough.
#pragma once

#include <functional>

#include "hyperball/context.hpp"

namespace hyperball {

/// Most of a run's error is common to all nodes, so two or three runs can agree by luck.
constexpr std::uint64_t least_gauged_runs = 5;

struct ErrorGoal {
  double wanted = 0;
  std::uint64_t least_runs = 1;

  /// Whether to stop after so many `runs`: because `gauge` shows the error wanted, or, with a notice, because
  /// that is out of reach. It has then called `gauge`.
  [[nodiscard]] bool is_over(std::uint64_t runs, const std::function<double()>& gauge,
                             const Context& context) const;
};

}  // namespace hyperball
