// The page's section on distances: the statistics, their distribution in two forms, and the eccentricities.
// All of it counts pairs of distinct nodes.

#include <algorithm>
#include <cmath>

#include "host/analysis/distance_task.hpp"
#include "host/base/words.hpp"
#include "host/graph/graph_data.hpp"
#include "host/report/accuracy.hpp"
#include "host/report/html.hpp"
#include "host/report/plot.hpp"
#include "host/report/sections.hpp"

namespace hyperball::page {
namespace {

constexpr std::size_t most_points = 200;
constexpr std::size_t most_bars = 72;

struct Curve {
  void add(double x, double value, double error) {
    middle.push_back({x, value});
    lower.push_back({x, value - 2 * error});
    upper.push_back({x, value + 2 * error});
  }

  std::vector<Point> middle;
  std::vector<Point> lower;
  std::vector<Point> upper;
};

Axis distance_axis(const std::string& what, double most, bool lengths) {
  return lengths ? Axis::linear(what + " (length)", most) : Axis::of_integers(what + " (arcs)", most);
}

std::string drawn(const Curve& curve, bool banded, const std::string& label, bool whole,
                  const DistancesResult& result, bool lengths) {
  Plot plot(distance_axis("distance", curve.middle.back().x, lengths),
            Axis::linear(label, std::ranges::max(curve.upper, {}, &Point::y).y, whole));
  if (banded) plot.band(curve.lower, curve.upper);
  plot.line(curve.middle);
  if (curve.middle.size() <= 30) plot.dots(curve.middle);
  const double effective = result.distinct_effective_diameter.value;
  plot.rule(effective, "effective diameter " + number(effective, 3));
  return plot.svg(label + " against distance");
}

/// A long table is drawn in strides of several of its steps.
std::string distribution_figures(const DistancesResult& result, bool lengths, bool weighted) {
  const std::vector<double>& within = result.neighbourhood_function;
  const bool banded = result.record.expected_error > 0 && !result.pairs_at_se.empty();
  const double scale = 100 / result.reachable_pairs.value;
  const double own_pairs = lengths ? within.back() - result.reachable_pairs.value : within[0];
  const std::size_t last = within.size() - 1;
  const auto stride = static_cast<std::size_t>(round_step(std::max(1.0, to_double(last) / most_points)));
  Curve shares;
  Curve totals;
  double before = own_pairs;
  for (std::size_t t = 0; t < last + stride; t += stride) {
    const std::size_t end = std::min(t, last);
    double error = 0;
    for (std::size_t step = t - std::min(t, stride - 1); banded && step <= end; ++step)
      error += result.pairs_at_se[step];
    const double pairs = within[end] - std::exchange(before, within[end]);
    if (t > 0 || last == 0 || pairs * scale > 1e-9) shares.add(result.at_step(t), pairs * scale, error * scale);
    totals.add(result.at_step(t), within[end] - own_pairs, banded ? result.neighbourhood_function_se[end] : 0);
  }
  const bool stepped = lengths || stride > 1;
  const std::string band = banded ? " The band is two standard errors to each side." : "";
  return figure("Distance distribution", drawn(shares, banded, "% of reachable pairs", false, result, lengths),
                (stepped ? fmt::format("The share of the pairs in each step of {}, drawn at the step’s end.",
                                       tick_text(result.at_step(stride)))
                         : "The share of the pairs at each distance.") +
                    (banded && stride > 1 ? " The band is two standard errors or more to each side." : band)) +
         figure("Neighbourhood function",
                drawn(totals, banded, "pairs within distance", !weighted, result, lengths),
                "How many pairs are at most each distance apart." + band);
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
  Plot plot(distance_axis("eccentricity", result.at_step(counts.size() * width - 1), options.lengths),
            Axis::linear("nodes", *std::max_element(counts.begin(), counts.end()), true));
  plot.boxes(bars);
  const std::uint64_t open = result.record.lower_bounds;
  const std::string bar = options.lengths ? " A bar covers a range of " + tick_text(span) + " in length."
                          : width > 1     ? fmt::format(" A bar holds {} values.", grouped(width))
                                          : "";
  return figure(
      "Eccentricities", plot.svg("Nodes with each eccentricity"),
      fmt::format("A node’s eccentricity is its longest distance {} another node.{}{}",
                  options.direction == Direction::in ? "from" : "to",
                  open == 0 ? "" : " For " + counted(open, "node") + " this shows only a lower bound.", bar));
}

std::string definitions(const Graph& graph, const CentralityOptions& centrality, bool weighted) {
  const BallOptions& options = centrality.balls;
  std::string text = options.lengths ? "A distance is the sum of the lengths along a shortest path."
                                     : "A distance is the number of arcs on a shortest path.";
  if (const std::string& place = graph.data().provenance.values; options.lengths && !place.empty())
    text += fmt::format(" The lengths are from the {}.", escaped(place));
  text += limit_sentence(options);
  text += " A pair is two different nodes, and (a, b) and (b, a) are two pairs.";
  if (!weighted) return text;
  const std::string_view end = options.direction == Direction::in ? "first" : "second";
  text += far_ends(centrality) ? fmt::format(
                                     " A pair counts only if its {} node is one of the chosen ones, and then "
                                     "by any weight of that node.",
                                     end)
                               : fmt::format(" A pair counts by the weight of its {} node.", end);
  return text + " The diameter, the radius and the eccentricities are those of all pairs.";
}

std::string statistics(const DistancesResult& result, const GraphInfo& info, bool lengths,
                       std::string_view mark) {
  const auto shown = [&](const Statistic& known) {
    return std::string(mark) + number(known.value) + plus_minus(known.standard_error);
  };
  const std::string diameter = lengths ? number(result.diameter_length) : grouped(result.diameter);
  std::string facts =
      fact("Reachable pairs",
           result.record.expected_error == 0 ? shown(result.reachable_pairs)
                                             : std::string(roughly) + tick_text(result.reachable_pairs.value),
           "Pairs with a path from the first node to the second") +
      fact("Average distance", shown(result.average_distance), "The mean over the reachable pairs") +
      fact("Effective diameter", shown(result.distinct_effective_diameter),
           fmt::format("{:g}% of the reachable pairs are this close; interpolated", 100 * result.alpha)) +
      fact("Diameter", std::string(result.diameter_exact ? "" : at_least) + diameter, "The longest distance");
  // The radius of single nodes says nothing.
  if (info.largest_strong > 1 && !std::isnan(result.radius)) {
    facts += fact("Radius", std::string(result.radius_exact ? "" : at_most) + number(result.radius),
                  fmt::format("The longest distance of the most central node in the largest {}component",
                              info.directed ? "strong " : ""));
  }
  return facts +
         fact("Harmonic diameter", shown(result.harmonic_diameter),
              std::string("The harmonic mean over all pairs") +
                  (lengths ? ". Those unreachable or at distance 0 add nothing to its sum"
                           : ", with unreachable ones infinitely far")) +
         fact("Spid", shown(result.spid),
              lengths ? "The distances’ variance over their mean"
                      : "The distances’ variance over their mean; below 1 in most social networks");
}

}  // namespace

std::string limit_sentence(const BallOptions& options) {
  const double limit = distance_limit(options);
  if (!std::isfinite(limit)) return {};
  return fmt::format(" Nodes more than {} apart count as unreachable.",
                     options.lengths ? number(limit) : counted(arcs_within(limit).value_or(UINT64_MAX), "arc"));
}

std::string distance_section(const Graph& graph, const GraphInfo& info, const Survey& survey,
                             const CentralityOptions& centrality) {
  const BallOptions& options = centrality.balls;
  const DistancesResult& result = survey.distances;
  const bool weighted = has_node_weights(options) || far_ends(centrality);
  const std::string head = fmt::format("<section id='distances'>\n<h2>Distances</h2>\n<p>{}</p>\n",
                                       definitions(graph, centrality, weighted));
  if (!(result.reachable_pairs.value > 0)) return head + "<p>No node reaches another.</p>\n</section>\n";
  const Accuracy accuracy = accuracy_of_pairs(!result.pairs_at_se.empty(), options, result.record);
  return fmt::format(
      "{}<p class='accuracy'>{}</p>\n<dl>\n{}</dl>\n<div class='figures'>\n{}{}</div>\n</section>\n", head,
      accuracy.note, statistics(result, info, options.lengths, accuracy.mark),
      distribution_figures(result, options.lengths, weighted),
      eccentricity_figure(survey.centrality.table["eccentricity"], result, options));
}

}  // namespace hyperball::page
