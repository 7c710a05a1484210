#include "host/base/measures.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"

namespace hyperball {
namespace {

/// In the order of `Measure`.
constexpr auto measure_names = std::to_array<std::string_view>(
    {"harmonic",      "distance_sum",        "reach",        "closeness",   "lin",
     "mean_distance", "effective_closeness", "eccentricity", "discounted",  "degree",
     "in_degree",     "out_degree",          "pagerank",     "eigenvector", "katz",
     "hub",           "authority",           "linerank",     "betweenness", "edge_betweenness"});
static_assert(measure_names.size() == static_cast<std::size_t>(Measure::edge_betweenness) + 1);

}  // namespace

std::span<const Measure> all_measures() {
  static constexpr auto all = [] {
    std::array<Measure, measure_names.size() - 1> measures{};
    for (std::size_t i = 0; i < measures.size(); ++i) measures[i] = static_cast<Measure>(i);
    return measures;
  }();
  return all;
}

std::string_view name(Measure measure) { return measure_names.at(static_cast<std::size_t>(measure)); }

Measure parse_measure(std::string_view text) {
  const auto* found = std::find(measure_names.begin(), measure_names.end(), text);
  if (found == measure_names.end()) throw UsageError(unknown_name("measure", text, measure_names));
  return static_cast<Measure>(found - measure_names.begin());
}

Family family(Measure measure) {
  if (measure <= Measure::discounted) return Family::distance;
  return measure >= Measure::betweenness ? Family::betweenness : Family::spectral;
}

bool is_iterated(Measure measure) {
  return family(measure) == Family::spectral && measure != Measure::degree && measure != Measure::in_degree &&
         measure != Measure::out_degree;
}

std::vector<Measure> of_family(std::span<const Measure> measures, Family wanted) {
  std::vector<Measure> members;
  std::copy_if(measures.begin(), measures.end(), std::back_inserter(members),
               [&](Measure measure) { return family(measure) == wanted; });
  return members;
}

double greatest_distance(const BallOptions& options) {
  return options.max_length.value_or(options.max_distance ? static_cast<double>(*options.max_distance)
                                                          : HUGE_VAL);
}

std::vector<Radius> radii_of(const CentralityOptions& options, double otherwise) {
  std::vector<Radius> radii;
  for (const double limit : options.radii) {
    std::string suffix;
    if (std::isfinite(limit)) append_number(suffix = "_", limit);
    radii.push_back({limit, suffix});
  }
  if (radii.empty()) radii.push_back({otherwise, ""});
  return radii;
}

std::optional<std::uint64_t> Radius::arcs() const {
  return limit < 0x1p63 ? std::optional(static_cast<std::uint64_t>(limit)) : std::nullopt;
}

bool low_is_best(std::string_view column) {
  if (const std::size_t last = column.rfind('_');
      last != std::string_view::npos && to_number(column.substr(last + 1)))
    column = column.substr(0, last);
  return column == "distance_sum" || column == "mean_distance" || column == "effective_closeness" ||
         column == "eccentricity";
}

}  // namespace hyperball
