// The page's section on distances: the statistics, their distribution in two forms, and the eccentricities.

#include <algorithm>
#include <cmath>

#include "host/analysis/distance_task.hpp"
#include "host/base/words.hpp"
#include "host/report/html.hpp"
#include "host/report/plot.hpp"
#include "host/report/sections.hpp"

namespace hyperball::page {
namespace {

constexpr std::size_t most_points = 200;
constexpr std::size_t most_bars = 72;

/// A value for each distance from `first` on. A long curve is drawn through the means of equal stretches.
std::string curve(const DistancesResult& result, std::span<const double> values, std::span<const double> errors,
                  std::size_t first, const std::string& label, bool lengths) {
  const std::size_t width = (values.size() + most_points - 1) / most_points;
  std::vector<Point> middle;
  std::vector<Point> lower;
  std::vector<Point> upper;
  double most = 0;
  for (std::size_t start = first; start < values.size(); start += width) {
    const std::size_t end = std::min(start + width, values.size());
    double value = 0;
    double error = 0;
    for (std::size_t t = start; t < end; ++t) {
      value += values[t] / static_cast<double>(end - start);
      if (!errors.empty()) error += errors[t] / static_cast<double>(end - start);
    }
    const double x = static_cast<double>(start + end - 1) / 2 * result.step;
    middle.push_back({x, value});
    lower.push_back({x, value - 2 * error});
    upper.push_back({x, value + 2 * error});
    most = std::max(most, upper.back().y);
  }
  Plot plot(Axis::linear(lengths ? "distance (length)" : "distance (arcs)",
                         result.at_step(std::max<std::uint64_t>(result.diameter, 1)), !lengths),
            Axis::linear(label, most));
  if (!errors.empty()) plot.band(lower, upper);
  plot.line(middle);
  if (middle.size() <= 30) plot.dots(middle);
  plot.rule(result.effective_diameter.value,
            "effective diameter " + number(result.effective_diameter.value, 3));
  return plot.svg(label + " against distance");
}

std::string distribution_figures(const DistancesResult& result, bool lengths) {
  const std::vector<double>& within = result.neighbourhood_function;
  const bool exact = result.record.expected_error == 0;
  const bool banded = !exact && !result.pairs_at_se.empty();
  const double scale = 100 / result.reachable_pairs.value;
  std::vector<double> shares(within.size());
  std::vector<double> errors(banded ? within.size() : 0);
  for (std::size_t t = 1; t < within.size(); ++t) {
    shares[t] = (within[t] - within[t - 1]) * scale;
    if (banded) errors[t] = result.pairs_at_se[t] * scale;
  }
  const std::string_view accuracy = banded  ? "The band is two standard errors to each side."
                                    : exact ? "Counts are exact, so there is no error band."
                                            : "An error band takes two runs or more.";
  return figure(
             "Distance distribution", curve(result, shares, errors, 1, "% of reachable pairs", lengths),
             fmt::format("The pairs of nodes {}. {}",
                         lengths ? "in each step of " + number(result.step) : "at each distance", accuracy)) +
         figure(
             "Neighbourhood function",
             curve(result, within, banded ? result.neighbourhood_function_se : errors, 0,
                   "pairs within distance", lengths),
             fmt::format("It reaches {:g}% of its last value at the effective diameter.", 100 * result.alpha));
}

/// By length, they are counted in steps.
std::string eccentricity_figure(std::span<const double> eccentricities, const DistancesResult& result,
                                const BallOptions& options) {
  const auto steps = [&](double eccentricity) {
    return static_cast<std::size_t>(std::lround(eccentricity / result.step));
  };
  const std::size_t largest = steps(*std::max_element(eccentricities.begin(), eccentricities.end()));
  const std::size_t width = largest / most_bars + 1;
  std::vector<double> counts(largest / width + 1);
  for (const double eccentricity : eccentricities) ++counts[steps(eccentricity) / width];
  std::vector<Box> bars;
  const double span = result.at_step(width);
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const double left = static_cast<double>(i) * span - 0.5 * result.step;
    if (counts[i] > 0) bars.push_back({{left + 0.08 * span, 0}, {left + 0.92 * span, counts[i]}});
  }
  Plot plot(Axis::linear(options.lengths ? "eccentricity (length)" : "eccentricity (arcs)",
                         result.at_step(counts.size() * width - 1), !options.lengths),
            Axis::linear("nodes", *std::max_element(counts.begin(), counts.end())));
  plot.boxes(bars);
  const std::uint64_t open = result.record.lower_bounds;
  const std::string bar = options.lengths ? " A bar spans " + number(span) + "."
                          : width > 1     ? fmt::format(" A bar holds {} values.", grouped(width))
                                          : "";
  return figure(
      "Eccentricities", plot.svg("Nodes with each eccentricity"),
      fmt::format("The longest distance {} each node{}.{}", options.direction == Direction::in ? "to" : "from",
                  open == 0 ? "" : ", as a lower bound for " + counted(open, "node"), bar));
}

}  // namespace

std::string distance_section(const Survey& survey, const CentralityOptions& centrality) {
  const BallOptions& options = centrality.balls;
  const DistancesResult& result = survey.distances;
  std::string html = "<section id='distances'>\n<h2>Distances</h2>\n";
  if (const double limit = distance_limit(options); std::isfinite(limit))
    html +=
        fmt::format("<p>Nodes more than {} apart count as unreachable.</p>\n",
                    options.lengths ? number(limit) : counted(arcs_within(limit).value_or(UINT64_MAX), "arc"));
  if (options.threshold) html += "<p>A threshold may have ended the runs before the longest distances.</p>\n";
  if (!options.node_weights.empty() || !options.real_node_weights.empty() || far_ends(centrality))
    html += "<p>Pairs are counted with the weights of their nodes.</p>\n";
  if (!(result.reachable_pairs.value > 0)) return html + "<p>No node reaches another.</p>\n</section>\n";

  const bool exact = result.record.expected_error == 0;
  const auto statistic = [](std::string_view term, const Statistic& known) {
    return fact(term, number(known.value) + plus_minus(known.standard_error));
  };
  html +=
      "<dl>\n" + statistic("Average distance", result.average_distance) +
      statistic("Effective diameter", result.effective_diameter) +
      fact("Diameter", (result.diameter_exact ? "" : "≥ ") +
                           (options.lengths ? number(result.diameter_length) : grouped(result.diameter))) +
      (std::isnan(result.radius) ? ""
                                 : fact("Radius", (result.radius_exact ? "" : "≤ ") + number(result.radius))) +
      statistic("Harmonic diameter", result.harmonic_diameter) +
      statistic("Spid (variance ÷ mean)", result.spid);
  html += exact ? statistic("Reachable pairs", result.reachable_pairs)
                : fact("Reachable pairs", tick_text(result.reachable_pairs.value));
  return html + "</dl>\n<div class='figures'>\n" + distribution_figures(result, options.lengths) +
         eccentricity_figure(survey.centrality.table["eccentricity"], result, options) + "</div>\n</section>\n";
}

}  // namespace hyperball::page
