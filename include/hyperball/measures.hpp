// The measures, and the options that shape them. docs/measures.md defines each.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "hyperball/balls.hpp"
#include "hyperball/node.hpp"

namespace hyperball {

enum class Measure {
  harmonic,
  distance_sum,
  reach,
  closeness,
  lin,
  mean_distance,
  effective_closeness,
  eccentricity,
  discounted,
  degree,
  in_degree,
  out_degree,
  pagerank,
  eigenvector,
  katz,
  hub,
  authority,
  linerank,
  betweenness,
  edge_betweenness,  ///< Its rows are edges, so it goes only with `truss`.
  nearest_distance,
  nearest,
  strength,
  weak_component,
  strong_component,
  core,
  triangles,
  clustering,
  truss,
};

/// Those of nodes that need nothing but the graph.
std::span<const Measure> all_measures();
std::string_view name(Measure measure);
/// Throws `UsageError`, with the nearest name, if there is no such measure.
Measure parse_measure(std::string_view text);

struct SpectralOptions {
  double damping = 0.85;
  double tolerance = 1e-10;
  std::optional<std::uint64_t> iterations;  ///< Run exactly this many plain power steps.
  std::optional<double> attenuation;        ///< For Katz; by default 0.85 / the spectral radius.
  std::vector<double> preference;           ///< For PageRank; empty, or one for each node.
  bool weighted = false;
  bool keep_loops = false;
};

struct BetweennessOptions {
  std::optional<std::uint64_t> samples;  ///< Sources; with `error` or `refine`, the first ones.
  std::optional<double> adaptive;        ///< Stop when more than `top` nodes have a sum above this times n.
  std::optional<std::uint64_t> max_distance = std::nullopt;  ///< Pairs that are further apart do not count.
  bool uniform = false;  ///< Draw the samples uniformly and scale their dependencies, as `adaptive` does.
};

/// An entry of a demand matrix.
struct Trip {
  Node origin = 0;
  Node destination = 0;
  double amount = 0;
};

struct CentralityOptions {
  std::vector<Measure> measures{Measure::harmonic};
  BallOptions balls;  ///< Its direction also serves `degree`, and its seed the samples of betweenness.
  SpectralOptions spectral;
  BetweennessOptions betweenness;
  bool normalize = false;
  std::string discount = "log";      ///< "log", "quadratic", "power:A", "exp:B" or "f1,f2,...".
  std::optional<std::uint64_t> top;  ///< Only the best rows by the first measure, best first.
  /// With `top`: exact distance scores, and their order; or sources until betweenness sets the best apart.
  bool refine = false;
  std::optional<std::vector<Node>> nodes;  ///< Only these rows, with exact distance scores.
  std::optional<std::uint64_t> check;  ///< Compare the estimates with exact searches from so many random nodes.
  /// The distance measures and betweenness come once for each, as NAME_RADIUS; for infinity, as NAME.
  std::vector<double> radii = {};
  /// A weight for each node. A pair counts by that of its first node as a source times that of its last as a
  /// target. Distance measures take only the far ends: `sources`, or with `Direction::out`, `targets`.
  std::optional<std::vector<double>> sources = std::nullopt;
  std::optional<std::vector<double>> targets = std::nullopt;
  /// For betweenness, in place of those: a weight for each pair. Repeated pairs add up.
  std::optional<std::vector<Trip>> demand = std::nullopt;
};

}  // namespace hyperball
