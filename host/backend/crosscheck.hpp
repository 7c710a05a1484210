// Runs a kernel beside a reference and names the first difference. The self-test and the tests share this.
#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "hyperball/graph.hpp"
#include "kernels/balls/ball_backend.hpp"
#include "kernels/brandes/task.hpp"
#include "kernels/common/device_vectors.hpp"
#include "kernels/common/multiplier.hpp"
#include "kernels/cuda/graphs/build_lists.hpp"

namespace hyperball {

/// A weighted graph with lists of every length, sinks, isolated nodes, and a tail for sparse rounds.
Graph trial_graph(Node nodes, std::uint64_t seed);

struct BallTrial {
  CounterType counter = all_counters.front().type;
  std::uint32_t row_bytes = 256;
  std::uint64_t heaviest = 0;  ///< Nodes get weights up to this; 0: no node weights.
  bool arrivals = false;       ///< Gather these in place of scores.
  std::uint64_t seed = 0;
  /// After this round the back end is started afresh, and then resumed from the reference's state. 0: never.
  std::uint64_t resume_after = 0;
  std::uint64_t most_rounds = ~std::uint64_t{0};
  bool ahead = false;  ///< The back end may work ahead, and meanwhile only some rows are compared.
  bool anchored = false;
  bool twins = false;  ///< Whether they are merged. Only with scores and without node weights.

  /// For instance "hll, 256-byte rows, node weights".
  [[nodiscard]] std::string name() const;
};

using MakeBalls = std::function<std::unique_ptr<BallBackend>(const BallProblem&)>;

/// Compares the whole state with that of the portable CPU kernel after every round. Empty if they agree.
std::string compare_balls(const Lists& predecessors, const Lists& successors, const BallTrial& trial,
                          const MakeBalls& make);

/// Compares the back end's breadth-first search from `root`, a sender, with a plain queue. Empty if they agree.
std::string compare_searches(const Lists& predecessors, const Lists& successors, Node root,
                             const MakeBalls& make);

/// Empty if the two have the same bytes.
std::string compare_lists(const Lists& found, const Lists& expected);
/// Draws `count` arcs with hubs, loops and repeats, and with weights whose sum depends on their order. Compares
/// the lists that a GPU builds from them, and transposes, with the CPU's. Empty if they agree.
std::string compare_builds(Node nodes, std::uint64_t count, cuda::ArcKind kind, int gpu,
                           const cuda::Limits& limits);

struct PathTrial {
  bool of_arcs = false;
  Credit credit = Credit::whole;
  bool weighted = false;  ///< Whether targets have weights, and nodes stand for twins.
  bool trips = false;
  bool overflows =
      false;  ///< For a `trial_graph`: the paths to its tail are too many, but for the second batch.
  std::vector<double> radii{HUGE_VAL};
  std::size_t sources = 40;
  std::uint64_t slots = 2;

  [[nodiscard]] std::string name() const;
};

/// Compares a GPU's sums for betweenness with those of the portable CPU kernel. Empty if the bytes are the
/// same.
std::string compare_paths(const Lists& predecessors, const Lists& successors, const PathTrial& trial, int gpu,
                          const cuda::Limits& limits = {});

/// Compares two products with those of a plain loop. Empty if they agree.
std::string compare_products(const MatrixRows& rows, Multiplier& multiplier);
/// The same for the device's first matrix.
std::string compare_products(const MatrixRows& rows, DeviceVectors& device);

constexpr unsigned trial_vectors = most_columns + 1;
/// Compares every kind of step, on that many vectors, with a plain loop. Empty if they agree.
std::string compare_steps(std::size_t size, DeviceVectors& device);

}  // namespace hyperball
