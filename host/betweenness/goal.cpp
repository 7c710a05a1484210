#include "host/betweenness/goal.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/words.hpp"

namespace hyperball {
namespace {

constexpr std::uint64_t usual_top = 100;
/// Scores that are known to this relative error and still overlap are within about 1% of each other. Telling
/// them apart could take any number of sources.
constexpr double finest_error = 0.0025;
/// The estimates of twins are the same in any sample. Others' can be when a source or two gave them.
constexpr double twins_error = 0.1;

/// At most 1, which is that of a row that the sample has missed.
double relative_error(const Estimates& scores, std::size_t row) {
  const double error = scores.error(row);
  return error > 0 ? error / std::max(scores.values[row], error) : 0;
}

/// The rows whose 95% intervals overlap one on the other side of the last place that is kept.
struct Contest {
  Contest(const Estimates& scores, std::uint64_t top) {
    const auto end_of_interval = [&](std::size_t row, double side) {
      // Exact scores that are equal can differ by their rounding.
      return scores.values[row] + side * std::max(1.96 * scores.error(row), 1e-12 * scores.values[row]);
    };
    std::vector<bool> kept(scores.values.size());
    double kept_floor = HUGE_VAL;
    for (const std::size_t row : best_positions(scores.values, false, top)) {
      kept[row] = true;
      kept_floor = std::min(kept_floor, end_of_interval(row, -1));
    }
    double others_ceiling = -HUGE_VAL;
    for (std::size_t row = 0; row < kept.size(); ++row) {
      if (!kept[row]) others_ceiling = std::max(others_ceiling, end_of_interval(row, 1));
    }
    for (std::size_t row = 0; row < kept.size(); ++row) {
      if (kept[row] ? end_of_interval(row, -1) > others_ceiling : end_of_interval(row, 1) < kept_floor)
        continue;
      const double score = scores.values[row];
      highest = std::max(highest, score);
      lowest = std::min(lowest, score);
      error = std::max(error, relative_error(scores, row));
    }
  }

  [[nodiscard]] bool is_empty() const { return highest < lowest; }
  [[nodiscard]] bool is_of_twins() const { return highest == lowest && error <= twins_error; }

  double highest = -HUGE_VAL;
  double lowest = HUGE_VAL;
  double error = 0;  ///< The greatest relative one.
};

}  // namespace

SampleGoal::SampleGoal(const CentralityOptions& options) : top(options.top.value_or(usual_top)) {
  const BetweennessOptions& given = options.betweenness;
  if (given.uniform || given.adaptive || (!given.samples && options.measures.size() > 1)) return;
  error = options.balls.error;
  refine = options.refine && !options.measures.empty() &&
           (options.measures[0] == Measure::betweenness || options.measures[0] == Measure::edge_betweenness);
}

double SampleGoal::error_of(const Estimates& scores) const {
  double sum = 0;
  std::uint64_t rows = 0;
  const auto add = [&](std::size_t row) {
    sum += relative_error(scores, row);
    ++rows;
  };
  for (const std::size_t row : best_positions(scores.values, false, top)) {
    if (scores.values[row] > 0) add(row);
  }
  // Places that are left go to rows that the sample may have missed.
  for (std::size_t row = 0; rows < top && row < scores.values.size(); ++row) {
    if (scores.values[row] == 0 && scores.error(row) > 0) add(row);
  }
  return rows > 0 ? sum / static_cast<double>(rows) : 0;
}

double SampleGoal::growth(const Estimates& scores) const {
  double times = 1;
  if (error) {
    // A tenth to spare mostly saves a further wave. A forecast from few sources is too rough to follow far.
    const double excess = error_of(scores) / *error;
    if (excess > 1) times = std::clamp(1.1 * excess * excess, 1.25, 8.0);
  }
  if (refine) {
    const Contest contest(scores, top);
    if (contest.error > finest_error && !contest.is_of_twins()) times = std::max(times, 2.0);
  }
  return times;
}

bool SampleGoal::are_apart(const Estimates& scores) const { return Contest(scores, top).is_empty(); }

std::string SampleGoal::verdict(const Estimates& scores) const {
  const Contest contest(scores, top);
  if (top >= scores.values.size()) return "no row is left out";
  if (contest.is_empty())
    return top == 1 ? "the best is apart from the rest at 95%"
                    : fmt::format("the best {} are apart from the rest at 95%", grouped(top));
  const auto count = [&](auto holds) {
    return static_cast<std::uint64_t>(std::ranges::count_if(scores.values, holds));
  };
  const std::string places =
      fmt::format("places {} to {}", grouped(count([&](double score) { return score > contest.highest; }) + 1),
                  grouped(count([&](double score) { return score >= contest.lowest; })));
  if (!scores.errors) return places + " are tied, since their exact scores are equal";
  if (contest.is_of_twins())
    return places +
           " are still tied; sampling stopped because every source gave them the same, as it does twins";
  return fmt::format(
      "{} are still tied; sampling stopped because their standard errors are down to {}, and their scores are "
      "within {} of each other",
      places, percent(contest.error), percent(contest.highest / contest.lowest - 1));
}

}  // namespace hyperball
