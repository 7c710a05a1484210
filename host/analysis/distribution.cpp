// The distance distribution. Runs are averaged distance by distance, and each statistic is computed from that
// average. Its standard error is the jackknife's: the spread of the statistic as each run is left out in turn.
#include "host/analysis/distribution.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "kernels/cpu/paths/network.hpp"

namespace hyperball {
namespace {

constexpr std::array statistic_fields = {&DistancesResult::reachable_pairs,
                                         &DistancesResult::average_distance,
                                         &DistancesResult::spid,
                                         &DistancesResult::effective_diameter,
                                         &DistancesResult::harmonic_diameter,
                                         &DistancesResult::distinct_effective_diameter};
/// The last one is only for the report.
constexpr std::size_t gauged_statistics = statistic_fields.size() - 1;

/// Where the counts of `bins`, added to `below`, reach `goal`.
std::optional<double> fine_quantile(const cpu::FineBins& bins, std::span<const double> counts, double below,
                                    double goal) {
  for (std::size_t bin = 0; bin < counts.size() && below < goal; below += counts[bin++]) {
    if (below + counts[bin] >= goal)
      return std::lerp(bins.start(bin), bins.start(bin + 1), (goal - below) / counts[bin]);
  }
  return std::nullopt;
}

/// `pairs[t]` is the number of pairs at distance t, or in step t. Returns the statistics in the order above,
/// and then for each t N(t), N(t) / N(T) and `pairs[t]`.
std::vector<double> all_figures(std::vector<double> pairs, const PairCounts::Moments* moments,
                                std::span<const double> fine, const PairCounts& counts, double nodes,
                                double alpha) {
  const double own_pairs = pairs[0];
  double reachable = moments != nullptr ? (*moments)[0] : 0;
  pairs[0] += reachable;
  std::vector<double> within(pairs.size());
  std::partial_sum(pairs.begin(), pairs.end(), within.begin());
  double distance = 0;
  double harmonic = 0;
  for (std::size_t t = 1; t < pairs.size(); ++t) {
    reachable += pairs[t];
    distance += pairs[t] * static_cast<double>(t);
    harmonic += pairs[t] / static_cast<double>(t);
  }
  if (moments != nullptr) std::tie(distance, harmonic) = std::pair((*moments)[1], (*moments)[3]);
  const double undefined = std::numeric_limits<double>::quiet_NaN();
  const double mean = reachable > 0 ? distance / reachable : undefined;
  double squares = 0;
  for (std::size_t t = 1; t < pairs.size(); ++t)
    squares += pairs[t] * std::pow(static_cast<double>(t) - mean, 2);
  if (moments != nullptr) squares = std::max(0.0, (*moments)[2] - distance * mean);

  const auto quantile = [&](double goal) {
    const auto t =
        static_cast<std::size_t>(std::lower_bound(within.begin(), within.end() - 1, goal) - within.begin());
    const double steps =
        t == 0 ? 0 : static_cast<double>(t - 1) + (goal - within[t - 1]) / (within[t] - within[t - 1]);
    // The last step may reach beyond the longest distance.
    return std::min(fine_quantile(counts.bins, fine, within[0], goal).value_or(steps * counts.step),
                    moments != nullptr ? counts.longest : HUGE_VAL);
  };
  const double of_distinct = quantile(std::min(within.back(), std::lerp(own_pairs, within.back(), alpha)));

  std::vector<double> figures{
      reachable,
      mean,
      distance > 0 ? squares / distance : undefined,
      quantile(alpha * within.back()),
      harmonic > 0 ? own_pairs * (nodes - 1) / harmonic : std::numeric_limits<double>::infinity(),
      moments != nullptr ? of_distinct : std::max(of_distinct, 1.0)};
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    figures.insert(figures.end(), {within[i], within.back() > 0 ? within[i] / within.back() : 1, pairs[i]});
  }
  return figures;
}

/// The 97.5% point of Student's distribution.
double student_quantile(std::size_t freedom) {
  constexpr double few[] = {12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306};
  if (freedom <= std::size(few)) return few[freedom - 1];
  const auto x = 1 / static_cast<double>(freedom);
  return 1.95996 + x * (2.37227 + x * (2.8225 + x * 2.556));
}

}  // namespace

double statistics_error(const DistancesResult& result) {
  double sum = 0;
  for (const auto field : std::span(statistic_fields).first(gauged_statistics)) {
    const Statistic& statistic = result.*field;
    if (statistic.value > 0 && std::isfinite(statistic.value))
      sum += statistic.standard_error.value_or(0) / statistic.value;
  }
  return sum / gauged_statistics;
}

DistancesResult summarise_distances(const DistanceTask& task, const PairCounts& counts, double alpha) {
  const Graph& graph = task.graph;
  const std::vector<std::vector<double>>& runs = counts.runs;
  std::vector<double> sum(1 +
                          static_cast<std::size_t>(std::ceil(counts.longest / counts.step / cpu::tie_factor)));
  for (const std::vector<double>& run : runs) {
    sum.resize(std::max(sum.size(), run.size() + 1));
    for (std::size_t t = 0; t < run.size(); ++t) sum[t + 1] += run[t];
  }
  PairCounts::Moments all_moments{};
  std::vector<double> all_fine;
  for (std::size_t run = 0; run < counts.moments.size(); ++run) {
    for (std::size_t i = 0; i < all_moments.size(); ++i) all_moments[i] += counts.moments[run][i];
    all_fine.resize(std::max(all_fine.size(), counts.fine[run].size()));
    for (std::size_t bin = 0; bin < counts.fine[run].size(); ++bin) all_fine[bin] += counts.fine[run][bin];
  }
  const auto figures_without = [&](std::optional<std::size_t> left_out) {
    const double kept = to_double(runs.size() - (left_out ? 1 : 0));
    const auto average = [&](std::span<double> sums, const auto& by_run) {
      for (std::size_t i = 0; left_out && !by_run.empty() && i < by_run[*left_out].size(); ++i)
        sums[i] -= by_run[*left_out][i];
      for (double& value : sums) value = std::max(value, 0.0) / kept * task.weights.unit;
    };
    std::vector<double> pairs = sum;
    PairCounts::Moments moments = all_moments;
    std::vector<double> fine = all_fine;
    average(std::span(pairs).subspan(1), runs);
    average(moments, counts.moments);
    average(fine, counts.fine);
    pairs[0] = task.total_weight;
    return all_figures(std::move(pairs), counts.moments.empty() ? nullptr : &moments, fine, counts,
                       static_cast<double>(graph.nodes()), alpha);
  };

  const std::vector<double> figures = figures_without(std::nullopt);
  std::vector<double> means(figures.size());
  std::vector<double> squares(figures.size());
  for (std::size_t run = 0; run < runs.size() && runs.size() > 1; ++run) {
    const std::vector<double> partial = figures_without(run);
    for (std::size_t i = 0; i < figures.size(); ++i) {
      const double deviation = partial[i] - means[i];
      means[i] += deviation / static_cast<double>(run + 1);
      squares[i] += deviation * (partial[i] - means[i]);
    }
  }
  const auto error = [&](std::size_t i) {
    return std::sqrt(squares[i] * (1 - 1 / static_cast<double>(runs.size())));
  };
  // All runs may agree on a number of pairs and yet have missed some; see `NodeSums::doubt`.
  const auto count_error = [&](std::size_t i, bool estimated) {
    const double hidden = estimated ? figures[i] * counts.resolution / to_double(runs.size()) : 0;
    return error(i) > 1e-9 * figures[i] ? error(i) : std::max(error(i), hidden);
  };
  const std::uint64_t exact_steps = counts.moments.empty() ? 1 : 0;

  DistancesResult result;
  result.nodes = graph.nodes();
  result.arcs = graph.arcs();
  result.alpha = alpha;
  result.diameter = sum.size() - 1;
  result.step = counts.step;
  result.diameter_length = counts.moments.empty() ? to_double(result.diameter) : counts.longest;
  const bool errors = task.shows_errors();
  for (std::size_t i = 0; i < statistic_fields.size(); ++i) {
    result.*statistic_fields[i] = {
        figures[i], errors ? std::optional(count_error(i, i == 0 && task.radii[0] > to_double(exact_steps)))
                           : std::nullopt};
  }
  std::pair<std::uint64_t, std::uint64_t> interval{0, result.diameter};
  const double quantile = runs.size() > 1 ? student_quantile(runs.size() - 1) : 0;
  for (std::uint64_t t = 0; t <= result.diameter; ++t) {
    const std::size_t i = statistic_fields.size() + 3 * t;
    result.neighbourhood_function.push_back(figures[i]);
    if (!errors) continue;
    result.neighbourhood_function_se.push_back(count_error(i, t > exact_steps));
    result.pairs_at_se.push_back(error(i + 2));
    if (figures[i + 1] + quantile * error(i + 1) < alpha) interval.first = t;
    if (figures[i + 1] - quantile * error(i + 1) >= alpha) interval.second = std::min(interval.second, t);
  }
  if (errors) result.effective_diameter_interval = interval;
  return result;
}

double DistancesResult::at_step(std::uint64_t t) const {
  // Three steps of 0.1 make 0.3.
  const double per_length = std::round(1 / step);
  return per_length >= 1 && std::abs(per_length * step - 1) < 1e-14 ? to_double(t) / per_length
                                                                    : to_double(t) * step;
}

Table DistancesResult::table() const {
  Table rows{std::nullopt, {{"t", {}}, {"pairs", {}}, {"cumulative_share", {}}, {"share", {}}}};
  const double all = neighbourhood_function.empty() ? 0 : neighbourhood_function.back();
  double before = 0;
  for (const double within : neighbourhood_function) {
    const double values[] = {at_step(rows.rows()), within, all > 0 ? within / all : 1,
                             all > 0 ? (within - before) / all : 1};
    for (std::size_t i = 0; i < std::size(values); ++i) rows.columns[i].values.push_back(values[i]);
    before = within;
  }
  if (!neighbourhood_function_se.empty())
    rows.columns.insert(rows.columns.begin() + 2, {"pairs_se", neighbourhood_function_se});
  return rows;
}

}  // namespace hyperball
