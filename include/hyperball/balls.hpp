// What the two ball-growing analyses, centrality and distances, have in common.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hyperball {

/// `in` measures the paths that end at a node, `out` those that start there.
enum class Direction { in, out };

enum class CounterType { automatic, deck, hll, exact, strata };

std::string_view name(Direction direction);
std::string_view name(CounterType counter);

struct BallOptions {
  Direction direction = Direction::in;
  CounterType counter = CounterType::automatic;
  /// 0: 256 bytes' worth, or fewer with more runs if memory is short. On a long graph, each is 16 sources.
  std::uint32_t registers = 0;
  std::uint32_t runs = 1;
  std::optional<double>
      error;  ///< Add runs, or sources of betweenness, until the mean relative standard error is at most this.
  std::uint64_t seed = 0;
  std::optional<std::uint64_t> max_distance;
  std::optional<double> threshold;          ///< Stop when a round adds less than this share of pairs. Unsafe.
  std::vector<std::uint64_t> node_weights;  ///< Empty, or one for each node.
  std::string checkpoint;                   ///< A folder to save progress in and resume from.
  double checkpoint_seconds = 600;
  bool spill = false;  ///< Keep one generation of rows even if two would fit.
  /// The graph's weights are its arcs' lengths, here and for betweenness. `registers` then counts sampled
  /// sources.
  bool lengths = false;
  /// With `lengths`: a `max_distance` that need not be whole.
  std::optional<double> max_length = std::nullopt;
  /// The most searches for the diameter, the radius and eccentricities. If absent, it follows the graph's size.
  std::optional<std::uint64_t> searches = std::nullopt;
  std::vector<double> real_node_weights = {};  ///< In place of `node_weights`, which are whole numbers.
};

/// What a job did.
struct RunRecord {
  std::string device = "cpu";
  std::string simd;
  unsigned threads = 0;
  std::string counter = "none";  ///< Its name, if a distance measure was asked for.
  std::uint32_t registers = 0;
  std::uint32_t runs = 0;
  std::uint64_t seed = 0;
  std::uint64_t rounds = 0;  ///< The last round in which a counter changed.
  std::uint64_t unions = 0;
  bool spilled = false;
  std::uint64_t sent_bytes = 0;  ///< In a cluster: the bytes of rows, or of runs' scores, that this rank sent.
  double expected_error = 0;     ///< From theory: the relative standard deviation of a ball's size, at most.
  std::optional<double> measured_error;  ///< From two runs on: the mean relative standard error.
  std::uint64_t checked = 0;             ///< Nodes whose distance scores came from a search of their own.
  std::vector<std::string> details;      ///< A line for each further measure, such as its iterations.
  double seconds = 0;
  /// For a single run that was not resumed: the mean relative error of the scores, as its own counters show it.
  std::optional<double> typical_error;
  // With `CentralityOptions::check`: relative errors against exact searches, for the measure that is furthest
  // off.
  std::optional<double> check_mean_error;
  std::optional<double> check_worst_error;
  std::uint64_t searches = 0;      ///< For the diameter, the radius and eccentricities.
  std::uint64_t lower_bounds = 0;  ///< Eccentricities that those left unproven.
  std::uint64_t twins = 0;         ///< Nodes that shared the counter of another with the same predecessors.
  std::uint64_t small_balls = 0;   ///< Nodes whose balls were small enough for exact scores to replace the
                                   ///< estimates. With several radii, the fewest.
  bool hierarchy = false;          ///< Whether searches went through a contraction hierarchy.
  std::uint64_t shortcuts = 0;     ///< The pairs of nodes that it joined and the graph does not.
  std::uint64_t uncontracted = 0;  ///< The nodes of its core.
  std::uint64_t samples = 0;       ///< The sources of an estimate of betweenness; 0 if it is exact.
  std::optional<double>
      samples_error;  ///< Its mean relative standard error on the `top` rows, or the best 100.
};

}  // namespace hyperball
