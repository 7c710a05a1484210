// The part of a graph on which one process grows balls: all of it, or a rank's share in a cluster.
//
// A rank owns a range of nodes with about its share of the arcs. The predecessors of those nodes that other
// ranks own are its ghosts: nodes without predecessors, whose modified rows arrive after each round. Owned
// nodes and ghosts are numbered together in the graph's order, so a back end sees an ordinary, smaller problem.
// Where twins have been merged, the nodes that are shared out are their groups.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "host/base/cluster.hpp"
#include "host/engine/twin_groups.hpp"
#include "hyperball/plan.hpp"
#include "kernels/balls/ball_setup.hpp"

namespace hyperball {

class Partition : NoCopy {
 public:
  /// `cluster` may be null.
  Partition(const BallGraph& graph, Cluster* cluster);

  /// From now on the nodes are these groups of twins, which must outlive this object.
  void merge(const TwinGroups& groups);

  [[nodiscard]] bool shared() const { return cluster_ != nullptr; }
  [[nodiscard]] std::size_t rank() const { return rank_; }
  /// Of the whole, original graph.
  [[nodiscard]] const Roles& roles() const { return roles_; }
  /// Of the local nodes.
  [[nodiscard]] GraphSize size() const;
  /// In each local column of scores: the local nodes, and then the members of their groups.
  [[nodiscard]] std::size_t entries() const { return predecessors_.nodes() + twins_.members.size(); }
  /// The local number of an entry of the whole problem, if this rank owns it.
  [[nodiscard]] std::optional<Node> owned(Node entry) const {
    if (entry - first_ < last_ - first_) return entry - first_ + first_local_;
    if (entry - first_member_entry_ < twins_.members.size())
      return entry - first_member_entry_ + predecessors_.nodes();
    return std::nullopt;
  }
  /// The local node that has the row of an owned entry.
  [[nodiscard]] Node row_of(Node local_entry) const;

  /// The local form of a whole graph's problem. It is valid until the next call.
  BallProblem localise(BallProblem whole);
  /// After a round: trades modified rows with the other ranks, and makes the report that of the whole graph.
  void exchange(BallBackend& backend, std::size_t row_bytes, RoundReport& report);

  /// Frees the roles, which only passes need.
  void end_passes() {
    roles_ = Roles(NodeSet(), NodeSet());
    local_roles_.reset();
  }

  /// Gives every rank the values that any has. Where one rank has a value, the others must have zeros.
  void complete(std::span<std::byte> values) const;
  /// Sums over the ranks.
  void add(std::span<std::uint64_t> values) const;
  /// The bytes of rows that this rank has sent.
  [[nodiscard]] std::uint64_t sent_bytes() const { return sent_bytes_; }

 private:
  void cut(const Roles& roles);
  void cut_twins();
  void cut_node_values(BallProblem& whole);

  Cluster* cluster_;
  std::size_t rank_ = 0;
  std::uint64_t graph_bytes_;
  Roles roles_;
  Lists predecessors_;
  Lists successors_;
  std::optional<Roles> local_roles_;  ///< Unless the local nodes are those of the original graph.
  Twins twins_;
  Node whole_nodes_;  ///< Of the original graph.
  // The owned nodes, as the whole problem numbers them, and the entry of their first member.
  Node first_ = 0;
  Node last_;
  Node first_member_entry_ = 0;

  // In a cluster only.
  NodeSet local_;  ///< A local node's number is its index in this set.
  Node first_local_ = 0;
  NodeSet leaders_;
  std::vector<float> shares_;
  std::vector<Node> first_member_;
  std::vector<std::vector<bool>> read_by_;  ///< For each rank, the owned nodes that are its ghosts.
  std::vector<Node> sender_numbers_;
  std::vector<std::uint64_t> node_weights_;
  std::vector<std::uint64_t> weights_before_;
  std::uint64_t sent_bytes_ = 0;
};

}  // namespace hyperball
