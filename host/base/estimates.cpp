#include "host/base/estimates.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/common/parallel.hpp"

namespace hyperball {

Estimates Estimates::rows(std::span<const std::size_t> kept) const {
  Estimates some(kept.size(), errors.has_value());
  for (std::size_t i = 0; i < kept.size(); ++i) some.set(i, {values[kept[i]], error(kept[i])});
  return some;
}

void blend(Estimates& estimates, double own, const Estimates& others, double theirs,
           std::span<const std::uint64_t> places) {
  std::vector<double>& errors = estimates.errors.value();
  const std::vector<double>& other_errors = others.errors.value();
  parallel_ranges(errors.size(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
    for (std::size_t item = first; item < last; ++item) {
      const std::uint64_t other = places.empty() ? item : places[item];
      estimates.values[item] = own * estimates.values[item] + theirs * others.values[other];
      errors[item] = std::sqrt(std::pow(own * errors[item], 2) + std::pow(theirs * other_errors[other], 2));
    }
  });
}

std::vector<std::size_t> best_positions(std::span<const double> scores, bool low_is_best, std::uint64_t count) {
  count = std::min<std::uint64_t>(count, scores.size());
  const auto better = [&](std::size_t a, std::size_t b) {
    if (scores[a] == scores[b]) return a < b;
    return low_is_best && scores[a] > 0 && scores[b] > 0 ? scores[a] < scores[b] : scores[a] > scores[b];
  };
  // Candidates gather until there are twice as many as needed, so memory follows `count` and time is linear.
  std::vector<std::size_t> best;
  std::optional<std::size_t> worst_kept;
  for (std::size_t i = 0; i < scores.size() && count > 0; ++i) {
    if (worst_kept && !better(i, *worst_kept)) continue;
    best.push_back(i);
    if (best.size() < 2 * count) continue;
    std::nth_element(best.begin(), best.begin() + static_cast<std::ptrdiff_t>(count - 1), best.end(), better);
    best.resize(count);
    worst_kept = best.back();
  }
  std::sort(best.begin(), best.end(), better);
  best.resize(count);
  return best;
}

}  // namespace hyperball
