// The distance distribution of a graph and its statistics. docs/measures.md defines each of them.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "hyperball/balls.hpp"
#include "hyperball/centrality.hpp"
#include "hyperball/context.hpp"
#include "hyperball/graph.hpp"
#include "hyperball/table.hpp"

namespace hyperball {

struct DistancesOptions {
  BallOptions balls;
  double alpha = 0.9;  ///< The share of pairs that defines the effective diameter.
};

struct Statistic {
  double value = 0;  ///< NaN, or infinite for the harmonic diameter, if no node reaches another.
  std::optional<double> standard_error;  ///< By the jackknife, from two runs on.
};

struct DistancesResult {
  std::uint64_t nodes = 0;
  std::uint64_t arcs = 0;
  double alpha = 0.9;
  std::vector<double> neighbourhood_function;     ///< N(0), ..., N(T), at multiples of `step`.
  std::vector<double> neighbourhood_function_se;  ///< Empty with one run, like the next.
  std::vector<double> pairs_at_se;                ///< Of N(t) - N(t - 1).
  Statistic reachable_pairs;
  Statistic average_distance;
  Statistic spid;
  Statistic effective_diameter;
  Statistic harmonic_diameter;
  std::uint64_t diameter = 0;  ///< T: the diameter in steps, rounded up.
  /// From two runs on, at 95%: the last t surely short of alpha, and the first that surely reaches it.
  std::optional<std::pair<std::uint64_t, std::uint64_t>> effective_diameter_interval;
  RunRecord record;
  double step = 1;             ///< With lengths, the distance from one t to the next.
  double diameter_length = 0;  ///< The diameter itself. A lower bound unless `diameter_exact`.
  bool diameter_exact = false;
  /// The least eccentricity in the largest strong component. Unless `radius_exact`, an upper bound or NaN.
  double radius = std::numeric_limits<double>::quiet_NaN();
  bool radius_exact = false;
  /// As `effective_diameter`, but without the pairs of a node with itself. By arcs it is at least 1.
  Statistic distinct_effective_diameter = {};

  /// The distance after `t` steps.
  [[nodiscard]] double at_step(std::uint64_t t) const;
  /// The columns t, pairs, cumulative_share and share.
  [[nodiscard]] Table table() const;
};

DistancesResult distances(const Graph& graph, const DistancesOptions& options = {},
                          const Context& context = {});

/// Throws the `UsageError` that `distances` would for options that are wrong on any graph.
void check(const DistancesOptions& options);

struct Survey {
  CentralityResult centrality;
  DistancesResult distances;
};

/// Both analyses from one pass.
Survey survey(const Graph& graph, const CentralityOptions& options, double alpha = 0.9,
              const Context& context = {});

}  // namespace hyperball
