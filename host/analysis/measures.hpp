// All that there is to know about each measure, in one table.
#pragma once

#include <variant>

#include "host/base/estimates.hpp"
#include "host/engine/sums.hpp"
#include "host/spectral/scores.hpp"
#include "host/structural/job.hpp"

namespace hyperball {

struct FormulaInput {
  const NodeSums& sums;
  double own;    ///< The node's weight.
  double total;  ///< That of all nodes.
  bool normalize;
};

struct DistanceFormula {
  Estimate (*evaluate)(const FormulaInput&);
  std::array<std::optional<Sum>, max_sums> sums;   ///< That it reads.
  std::optional<Sum> to_normalize = std::nullopt;  ///< A further one.

  [[nodiscard]] bool reads(Sum sum, bool normalize) const {
    return std::ranges::count(sums, std::optional(sum)) > 0 || (normalize && to_normalize == sum);
  }
};

using StructuralFormula = structural::Values (*)(structural::Job&);
struct ShortestPaths {};

/// In the order of `MeasureFacts::method`.
enum class Family { distance, structural, spectral, betweenness };

struct MeasureFacts {
  enum Best {
    high,
    low,    ///< But 0 means that nothing is in reach, and comes last.
    least,  ///< From 0 up, and empty cells last.
    none    ///< The values name groups. Rows are ordered as for `least`.
  };
  enum Rows { nodes, edges };
  enum Values { real, whole };  ///< Whole ones are counted and never averaged, so they have no standard error.

  Measure measure;
  std::string_view name;
  std::variant<DistanceFormula, StructuralFormula, spectral::Solver, ShortestPaths> method;
  Best best;
  Values values;
  std::string_view options;  ///< Those that apply beside its family's, with blanks between.
  std::string_view meaning;  ///< A sentence for the help and the report.
  Rows rows = nodes;
};

std::span<const MeasureFacts> measure_table();
const MeasureFacts& facts(Measure measure);

inline Family family(Measure measure) { return static_cast<Family>(facts(measure).method.index()); }
std::vector<Measure> of_family(std::span<const Measure> measures, Family wanted);
inline bool low_is_best(Measure measure) { return facts(measure).best == MeasureFacts::low; }
inline bool is_of_edges(Measure measure) { return facts(measure).rows == MeasureFacts::edges; }
/// Whether it has no meaning without `sources` or `targets`.
inline bool needs_sources(Measure measure) {
  return measure == Measure::nearest_distance || measure == Measure::nearest;
}
/// The positions of the `count` best of a measure's values, best first; ties keep their order.
std::vector<std::size_t> best_by(Measure measure, std::span<const double> values, std::uint64_t count);

/// Whether the option of this name bears on the measure. One that no measure lists, such as `threads`, bears on
/// all. For betweenness, `error` and `refine` depend on the other `options`.
bool applies_to(std::string_view option, Measure measure, const CentralityOptions& options);

}  // namespace hyperball
