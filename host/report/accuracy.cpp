#include "host/report/accuracy.hpp"

#include "host/analysis/measures.hpp"
#include "host/base/words.hpp"
#include "host/report/html.hpp"

namespace hyperball::page {
namespace {

constexpr std::string_view error_legend = "A figure after ± is one standard error";
constexpr std::string_view threshold_warning =
    " The count was set to stop once it grew slowly. It may have missed long distances, so the error is "
    "unknown.";

Accuracy no_error() { return {"These figures are exact.", ""}; }

std::string estimated_how(const BallOptions& options, const RunRecord& record) {
  const bool sampled = options.lengths || record.hierarchy;
  return fmt::format(
      "Estimated by {}, in {}.",
      sampled ? "searching from " + counted(record.registers, "sampled node") : "approximate counting",
      counted(record.runs, "run"));
}

double mean_relative_error(std::span<const double> scores, std::span<const double> errors) {
  double sum = 0;
  double count = 0;
  for (std::size_t node = 0; node < errors.size(); ++node) {
    sum += scores[node] > 0 ? errors[node] / scores[node] : 0;
    count += scores[node] > 0 ? 1 : 0;
  }
  return sum / std::max(count, 1.0);
}

Accuracy of_distances(std::span<const double> scores, std::span<const double> errors,
                      const BallOptions& options, const RunRecord& record) {
  if (record.expected_error == 0 || options.threshold)
    return accuracy_of_pairs(!errors.empty(), options, record);
  std::string note = estimated_how(options, record);
  if (!errors.empty()) {
    note += fmt::format(" {}, which is {} of a score on average.", error_legend,
                        percent(mean_relative_error(scores, errors)));
  } else if (record.typical_error) {
    note += fmt::format(" A score is typically off by about {}.", percent(*record.typical_error));
  } else {
    note += fmt::format(" A score is expected to be off by about {} or less.", percent(record.expected_error));
  }
  return {note + " Close scores may be out of order.", errors.empty() ? roughly : ""};
}

Accuracy of_eccentricities(std::size_t nodes, const RunRecord& record) {
  if (record.lower_bounds == 0) return no_error();
  return {
      fmt::format("Lower bounds. After {}, {} of the {} may still be too low, so the true order may differ.",
                  counted(record.searches, "search"), grouped(record.lower_bounds), counted(nodes, "value")),
      at_least};
}

Accuracy of_spectral(Measure measure, const SpectralOptions& options) {
  std::string choices = options.weighted ? " Arcs count by their weights." : "";
  if (measure == Measure::pagerank || measure == Measure::linerank)
    choices +=
        fmt::format(" The walk follows an arc with probability {:g}, and otherwise jumps.", options.damping);
  if (measure == Measure::pagerank && !options.preference.empty()) choices += " Jumps land on chosen nodes.";
  if (options.iterations) {
    return {fmt::format("From {}, with no test of convergence, so the error is unknown.{}",
                        counted(*options.iterations, "iteration"), choices),
            roughly};
  }
  const std::string_view bounded =
      measure == Measure::pagerank || measure == Measure::linerank ? "the errors of all scores add up to"
      : measure == Measure::katz                                   ? "the relative error of each score is"
                                 : "the scores miss their defining equation by a relative";
  return {fmt::format("Solved numerically: {} at most {}.{}", bounded, number(options.tolerance), choices), ""};
}

Accuracy of_betweenness(std::size_t nodes, const RunRecord& record) {
  if (record.samples == 0) return no_error();
  return {
      fmt::format(
          "Estimated by searching from {} of the {}. {}, which averages {} on the highest scores. Close scores "
          "may be out of order, and a node that few paths pass may be missed.",
          grouped(record.samples), counted(nodes, "node"), error_legend,
          percent(record.samples_error.value_or(0))),
      ""};
}

}  // namespace

Accuracy accuracy_of(Measure measure, std::span<const double> scores, std::span<const double> errors,
                     const CentralityOptions& options, const RunRecord& record) {
  if (measure == Measure::eccentricity) return of_eccentricities(scores.size(), record);
  if (family(measure) == Family::distance) return of_distances(scores, errors, options.balls, record);
  if (family(measure) == Family::spectral) return of_spectral(measure, options.spectral);
  if (family(measure) == Family::betweenness) return of_betweenness(scores.size(), record);
  return no_error();
}

Accuracy accuracy_of_pairs(bool has_errors, const BallOptions& options, const RunRecord& record) {
  const bool exact = record.expected_error == 0;
  if (exact && !options.threshold) return no_error();
  std::string note = exact ? "Counted without sampling." : estimated_how(options, record);
  if (!exact && has_errors) note += fmt::format(" {}.", error_legend);
  if (!exact && !has_errors) note += " The error of these figures takes two runs or more to measure.";
  if (options.threshold) note += threshold_warning;
  return {note, has_errors && !options.threshold ? "" : roughly};
}

}  // namespace hyperball::page
