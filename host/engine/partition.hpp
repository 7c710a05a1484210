// The part of a graph on which one process grows balls: all of it, or a rank's share in a cluster.
//
// A rank owns a range of nodes with about its share of the arcs. The predecessors of those nodes that other
// ranks own are its ghosts: nodes without predecessors, whose modified rows arrive after each round. Owned
// nodes and ghosts are numbered together in the graph's order, so a back end sees an ordinary, smaller problem.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "host/base/cluster.hpp"
#include "host/engine/request.hpp"
#include "hyperball/plan.hpp"
#include "kernels/balls/ball_setup.hpp"

namespace hyperball {

class Partition : NoCopy {
 public:
  /// `cluster` may be null.
  Partition(const BallGraph& graph, Cluster* cluster);

  [[nodiscard]] bool shared() const { return cluster_ != nullptr; }
  /// Of the whole graph.
  [[nodiscard]] const Roles& roles() const { return roles_; }
  /// Of the local nodes.
  [[nodiscard]] GraphSize size() const;
  [[nodiscard]] Node local_nodes() const { return predecessors_.nodes(); }
  /// The owned nodes are `owned()` in a row, from `first_local()` here and from `first_global()` in the graph.
  [[nodiscard]] Node owned() const { return static_cast<Node>(bounds_[rank_ + 1] - bounds_[rank_]); }
  [[nodiscard]] Node first_local() const { return first_local_; }
  [[nodiscard]] Node first_global() const { return static_cast<Node>(bounds_[rank_]); }

  /// The local form of a whole graph's problem. It is valid until the next call.
  BallProblem localise(BallProblem whole);
  /// After a round: trades modified rows with the other ranks, and makes the report that of the whole graph.
  void exchange(BallBackend& backend, std::size_t row_bytes, RoundReport& report);

  /// Fills in the other ranks' entries of a column with one for each node of the graph.
  void complete(std::vector<double>& column) const;
  /// Sums over the ranks.
  void add(std::span<std::uint64_t> values) const;
  /// The bytes of rows that this rank has sent.
  [[nodiscard]] std::uint64_t sent_bytes() const { return sent_bytes_; }

 private:
  void cut(const Lists& predecessors, const Lists& successors);

  Cluster* cluster_;
  std::size_t rank_ = 0;
  std::uint64_t graph_bytes_;
  Roles roles_;
  std::vector<std::uint64_t> bounds_;
  Lists predecessors_;
  Lists successors_;

  // In a cluster only.
  NodeSet local_;  ///< A local node's number is its index in this set.
  Node first_local_ = 0;
  std::optional<Roles> local_roles_;
  std::vector<std::vector<bool>> read_by_;  ///< For each rank, the owned nodes that are its ghosts.
  std::vector<Node> sender_numbers_;
  std::vector<std::uint64_t> node_weights_;
  std::uint64_t sent_bytes_ = 0;
};

}  // namespace hyperball
