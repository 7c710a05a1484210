// The page's section on one measure: its best nodes, how often each score occurs, and how it goes with degree.

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "host/analysis/columns.hpp"
#include "host/analysis/distance_task.hpp"
#include "host/analysis/ranking.hpp"
#include "host/base/words.hpp"
#include "host/report/accuracy.hpp"
#include "host/report/agreement.hpp"
#include "host/report/html.hpp"
#include "host/report/plot.hpp"
#include "host/report/sections.hpp"

namespace hyperball::page {
namespace {

constexpr std::size_t score_bins = 40;
constexpr std::size_t degree_bins = 44;
constexpr std::size_t shades = 7;

struct PositiveRange {
  double least = std::numeric_limits<double>::infinity();
  double most = 0;
};

PositiveRange positive_range(std::span<const double> values) {
  PositiveRange range;
  for (const double value : values) {
    if (value > 0) range = {std::min(range.least, value), std::max(range.most, value)};
  }
  return range;
}

/// To about nine digits, since scores that are equal in theory can differ by rounding.
std::vector<double> for_ranking(std::vector<double> scores) {
  for (double& score : scores) {
    int exponent = 0;
    const double fraction = std::frexp(score, &exponent);
    score = std::ldexp(std::round(fraction * 0x1p30), exponent - 30);
  }
  return scores;
}

std::size_t score_bin(const Axis& axis, double score) {
  return std::min(static_cast<std::size_t>(axis.share(score) * score_bins), score_bins - 1);
}

std::string not_shown(std::uint64_t nodes, std::string_view why) {
  return nodes == 0 ? "" : fmt::format(" Not shown: {} {}.", counted(nodes, "node"), why);
}

/// Where the columns of a density plot start, and where the last one ends. Each holds whole degrees, so that
/// the low ones leave no gaps.
std::vector<double> degree_columns(PositiveRange degrees) {
  const double ratio = std::pow((degrees.most + 1) / degrees.least, 1.0 / degree_bins);
  std::vector<double> starts{degrees.least};
  while (starts.back() <= degrees.most)
    starts.push_back(std::max(starts.back() + 1, std::round(starts.back() * ratio)));
  for (double& start : starts) start = start > 1 ? std::sqrt(start * (start - 1)) : 0.75;
  return starts;
}

/// The options that change what a measure means.
std::string conditions(Measure measure, const CentralityOptions& options, bool directed) {
  const auto applies = [&](std::string_view option) { return applies_to(option, measure, options); };
  std::string text;
  const bool inward = options.balls.direction == Direction::in;
  if (directed && (measure == Measure::degree || measure == Measure::strength)) {
    text += fmt::format(" Arcs {} the node count.", inward ? "into" : "out of");
  } else if (directed && applies("direction")) {
    text += fmt::format(" Paths count if they {} at the node.", inward ? "end" : "start");
  }
  if (low_is_best(measure)) text += " A node without any distance scores 0, and ranks last.";
  if (options.balls.lengths && applies("lengths")) text += " Paths go by their lengths.";
  if (applies("max-distance")) text += limit_sentence(options.balls);
  if (options.demand && applies("demand")) text += " Each pair counts by its demand.";
  if (options.sources && applies("sources") && !needs_sources(measure))
    text += " Only paths from the chosen nodes count, by their weights.";
  if (options.targets && applies("targets") && !needs_sources(measure))
    text += " Only paths to the chosen nodes count, by their weights.";
  if (has_node_weights(options.balls) && applies("node-weights")) text += " Nodes count by their weights.";
  if (options.normalize && applies("normalize")) text += " The scores are normalised.";
  return text;
}

class MeasureSection {
 public:
  MeasureSection(const Graph& graph, const CentralityResult& found, Measure measure,
                 const ReportOptions& options)
      : graph_(graph),
        options_(options),
        measure_(measure),
        name_(name(measure)),
        degree_name_(graph.directed() ? fmt::format("{}-degree", name(options.centrality.balls.direction))
                                      : "degree"),
        scores_(found.table[name_]),
        rounded_(for_ranking(found.table[name_])),
        order_{rounded_, low_is_best(measure)},
        degrees_(found.table["degree"]),
        range_(positive_range(order_.scores)),
        whole_(std::ranges::none_of(order_.scores, [](double score) { return score > std::floor(score); })) {
    for (const Column& column : found.table.columns) {
      if (column.name == column_name(measure, HUGE_VAL, true)) errors_ = column.values;
    }
    accuracy_ = accuracy_of(measure, order_.scores, errors_, options.centrality, found.record);
  }

  [[nodiscard]] const std::string& accuracy() const { return accuracy_.note; }

  [[nodiscard]] bool all_zero() const { return range_.most == 0; }

  [[nodiscard]] std::string best() const {
    std::string rows;
    std::size_t listed = 0;
    std::size_t rank = 0;
    double rank_score = std::numeric_limits<double>::quiet_NaN();
    for (const std::size_t node : best_by(measure_, order_.scores, options_.centrality.top.value_or(10))) {
      if (std::isnan(order_.scores[node])) break;
      ++listed;
      if (order_.scores[node] != rank_score)
        std::tie(rank, rank_score) = std::pair(listed, order_.scores[node]);
      rows += fmt::format("<tr><td>{}</td>{}<td>{}{}</td></tr>\n", rank, cell_of(node), score_of(node),
                          plus_minus(errors_.empty() ? 0 : errors_[node]));
    }
    const auto tied = static_cast<std::size_t>(std::ranges::count(order_.scores, rank_score));
    const std::size_t unlisted = tied - std::min(tied, listed + 1 - rank);
    return figure("Best nodes", table_of("<th>rank</th><th class='name'>node</th><th>score</th>", rows),
                  unlisted == 0 ? ""
                                : fmt::format("Rank {} is shared with {}, not listed.", rank,
                                              counted(unlisted, "more node")));
  }

  /// For a measure whose values name groups of nodes.
  [[nodiscard]] std::string largest_groups() const {
    std::vector<double> sizes(order_.scores.size());
    std::uint64_t unreached = 0;
    for (const double group : scores_)
      std::isnan(group) ? void(++unreached) : void(++sizes[static_cast<std::size_t>(group)]);
    std::string rows;
    double last_size = -1;
    for (const std::size_t group : best_positions(sizes, false, options_.centrality.top.value_or(10))) {
      if (sizes[group] == 0) break;
      rows += fmt::format("<tr>{}<td>{}</td></tr>\n",
                          needs_sources(measure_) ? cell_of(group) : name_cell(std::to_string(group)),
                          grouped(static_cast<std::uint64_t>(sizes[group])));
      last_size = std::exchange(sizes[group], HUGE_VAL);
    }
    const auto unlisted = static_cast<std::size_t>(std::ranges::count(sizes, last_size));
    return figure(
        "Largest groups", table_of(fmt::format("<th class='name'>{}</th><th>nodes</th>", name_), rows),
        fmt::format("{} in all.{}{}",
                    counted(sizes.size() - static_cast<std::size_t>(std::ranges::count(sizes, 0)), "group"),
                    unlisted == 0 ? ""
                                  : fmt::format(" The last size is shared with {}, not listed.",
                                                counted(unlisted, "more group")),
                    not_shown(unreached, "that no source reaches")));
  }

  [[nodiscard]] std::string frequency() const {
    const Axis axis = score_axis();
    std::array<double, score_bins> counts{};
    std::uint64_t zeros = 0;
    for (const double score : order_.scores) {
      if (score > 0)
        ++counts[score_bin(axis, score)];
      else
        ++zeros;
    }
    std::vector<Point> points;
    for (std::size_t bin = 0; bin < score_bins; ++bin) {
      if (counts[bin] > 0)
        points.push_back({axis.value_at((static_cast<double>(bin) + 0.5) / score_bins), counts[bin]});
    }
    Plot plot(axis,
              Axis::logarithmic("nodes (log scale)", 1, std::max(positive_range(counts).most, 10.0), true));
    plot.dots(points);
    return figure("Frequency", plot.svg(fmt::format("Frequency of {}", name_)),
                  fmt::format("How many nodes have about each score, in {} logarithmic bins.{}", score_bins,
                              not_shown(zeros, needs_sources(measure_) ? "at distance 0 or out of reach"
                                                                       : "with a score of 0")));
  }

  /// The density plot, and the table of the nodes that are marked in it.
  [[nodiscard]] std::string against_degree() const {
    const PositiveRange degrees = positive_range(degrees_);
    if (degrees.most == 0) return {};
    const std::vector<double> columns = degree_columns(degrees);
    Plot plot(Axis::logarithmic(degree_name_ + " (log scale)", columns.front(), columns.back(), true),
              score_axis());
    const std::string shading = shade(plot, columns);

    std::string rows;
    char letter = 'A';
    const auto mark = [&](std::size_t node, std::uint64_t score_place, std::uint64_t degree_place) {
      if (plotted(node)) plot.marker({degrees_[node], order_.scores[node]}, letter);
      rows += fmt::format(
          "<tr><td class='letter'>{}</td>{}<td>{} <small>#{}</small></td><td>{} <small>#{}</small></td></tr>\n",
          letter++, cell_of(node),
          (errors_.empty() || errors_[node] == 0 ? "" : std::string(roughly)) + score_of(node),
          grouped(score_place), number(degrees_[node]), grouped(degree_place));
    };
    for (const Standout& found : standouts(order_, {degrees_}, 3))
      mark(found.node, found.high_place, found.low_place);
    for (const Standout& found : standouts({degrees_}, order_, 3))
      mark(found.node, found.low_place, found.high_place);

    std::string html =
        figure("Against " + degree_name_, plot.svg(fmt::format("{} against {}", name_, degree_name_)),
               correlations() + shading);
    if (rows.empty()) return html;
    return html +
           fmt::format(
               "<div class='standouts'>\n<h3>Nodes that stand out</h3>\n<p>They rank far higher by one of {0} "
               "and {1} than by the other.</p>\n{2}</div>\n",
               name_, degree_name_,
               table_of(fmt::format("<th></th><th class='name'>node</th><th>score, rank</th><th>{}, rank</th>",
                                    degree_name_),
                        rows));
  }

 private:
  [[nodiscard]] std::string cell_of(std::size_t row) const {
    const auto node = static_cast<Node>(row);
    return name_cell(options_.name_of ? options_.name_of(node) : graph_.label(node));
  }
  [[nodiscard]] std::string score_of(std::size_t node) const {
    return std::string(accuracy_.mark) + number(scores_[node]);
  }

  /// Logarithmic axes have no place for 0.
  [[nodiscard]] bool plotted(std::size_t node) const { return degrees_[node] > 0 && order_.scores[node] > 0; }

  [[nodiscard]] Axis score_axis() const {
    return Axis::logarithmic(name_ + " (log scale)", range_.least, range_.most, whole_);
  }

  /// Draws the cells, and returns the words that explain them.
  std::string shade(Plot& plot, const std::vector<double>& columns) const {
    const Axis axis = score_axis();
    std::vector<double> counts((columns.size() - 1) * score_bins);
    std::uint64_t zeros = 0;
    for (std::size_t node = 0; node < degrees_.size(); ++node) {
      if (!plotted(node)) {
        ++zeros;
        continue;
      }
      const auto column =
          std::upper_bound(columns.begin(), columns.end(), degrees_[node]) - columns.begin() - 1;
      ++counts[static_cast<std::size_t>(column) * score_bins + score_bin(axis, order_.scores[node])];
    }
    const double fullest = std::max(positive_range(counts).most, 2.0);
    const auto edge = [&](std::size_t bin) { return axis.value_at(static_cast<double>(bin) / score_bins); };
    std::array<std::vector<Box>, shades> cells;
    for (std::size_t i = 0; i < counts.size(); ++i) {
      if (counts[i] == 0) continue;
      const std::size_t column = i / score_bins;
      const auto level =
          static_cast<std::size_t>(std::lround((shades - 1) * std::log(counts[i]) / std::log(fullest)));
      cells[level].push_back(
          {{columns[column], edge(i % score_bins)}, {columns[column + 1], edge(i % score_bins + 1)}});
    }
    for (std::size_t level = 0; level < shades; ++level)
      plot.boxes(cells[level], std::lerp(0.22, 1.0, static_cast<double>(level) / (shades - 1)));
    return fmt::format("Nodes in a cell: <span class='scale'>1 <i></i> {}.</span>{}", number(fullest),
                       not_shown(zeros, "with a score or degree of 0"));
  }

  [[nodiscard]] std::string correlations() const {
    std::vector<double> scores;
    std::vector<double> degrees;
    for (std::size_t node = 0; node < degrees_.size(); ++node) {
      if (!plotted(node)) continue;
      scores.push_back(order_.scores[node]);
      degrees.push_back(degrees_[node]);
    }
    const Correlations found = correlate(scores, degrees);
    if (std::isnan(found.kendall))
      return "No rank correlation: one of the two is the same for every plotted node. ";
    return fmt::format(
        "<b>Kendall’s τ {:.2f}, Spearman’s ρ {:.2f}</b> among the plotted nodes{}. Both are 1 if the score "
        "always rises with the degree, and −1 if it always falls. ",
        found.kendall, found.spearman,
        found.nodes < degrees.size() ? ", on a sample of " + counted(found.nodes, "node") : "");
  }

  const Graph& graph_;
  const ReportOptions& options_;
  Measure measure_;
  std::string name_;
  std::string degree_name_;
  std::span<const double> scores_;
  std::vector<double> rounded_;
  Order order_;
  std::span<const double> degrees_;
  std::span<const double> errors_;
  PositiveRange range_;
  bool whole_;  ///< Whether all scores are.
  Accuracy accuracy_;
};

}  // namespace

std::string measure_section(const Graph& graph, const CentralityResult& found, Measure measure,
                            const ReportOptions& options) {
  const MeasureSection section(graph, found, measure, options);
  const std::string head = fmt::format(
      "<section id='{0}'>\n<h2>{0}</h2>\n<p>{1}{2}</p>\n<p class='accuracy'>{3}</p>\n", name(measure),
      facts(measure).meaning, conditions(measure, options.centrality, graph.directed()), section.accuracy());
  if (facts(measure).best == MeasureFacts::none)
    return fmt::format("{}<div class='figures'>\n{}</div>\n</section>\n", head, section.largest_groups());
  if (section.all_zero()) return head + "<p>Every node scores 0.</p>\n</section>\n";
  return fmt::format("{}<div class='figures'>\n{}{}{}</div>\n</section>\n", head, section.best(),
                     section.frequency(),
                     measure == Measure::degree || needs_sources(measure) ? "" : section.against_degree());
}

}  // namespace hyperball::page
