#include "host/betweenness/pooled_errors.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace hyperball {

void pool_errors(Estimates& scores, double least_credit) {
  // A bin is a float's exponent and the first two bits of its fraction.
  constexpr std::ptrdiff_t bins_per_doubling = 4;
  constexpr std::ptrdiff_t bins = 256 * bins_per_doubling;
  const auto bin_of = [](double score) {
    return std::bit_cast<std::uint32_t>(static_cast<float>(score)) >> 21U;
  };
  std::vector<double>& errors = scores.errors.value();
  std::vector<double> variances(bins);
  std::vector<double> counts(bins);
  const auto is_thin = [&](std::size_t i) { return 2 * errors[i] >= scores.values[i]; };
  double thin_sum = 0;
  double thin_count = 0;
  for (std::size_t i = 0; i < errors.size(); ++i) {
    if (scores.values[i] <= 0) continue;
    variances[bin_of(scores.values[i])] += std::pow(errors[i] / scores.values[i], 2);
    ++counts[bin_of(scores.values[i])];
    thin_sum += is_thin(i) ? scores.values[i] : 0;
    thin_count += is_thin(i) ? 1 : 0;
  }
  std::vector<double> pooled(bins);
  for (std::ptrdiff_t bin = 0; bin < bins; ++bin) {
    const auto around = [&](const std::vector<double>& sums) {
      return std::accumulate(sums.begin() + std::max<std::ptrdiff_t>(0, bin - bins_per_doubling),
                             sums.begin() + std::min(bins, bin + bins_per_doubling + 1), 0.0);
    };
    if (counts[bin] > 0) pooled[bin] = std::sqrt(around(variances) / around(counts));
  }
  const double thin_error = std::max(least_credit, thin_sum / std::max(1.0, thin_count));
  for (std::size_t i = 0; i < errors.size(); ++i) {
    const double score = std::max(0.0, scores.values[i]);
    errors[i] = std::max({errors[i], pooled[bin_of(score)] * score, is_thin(i) ? thin_error : 0});
  }
}

}  // namespace hyperball
