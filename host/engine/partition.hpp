// What one process has of a job: all of it, or a rank's share in a cluster.
//
// If ranks share out the passes, each grows balls on the whole graph. It owns a range of the entries, and folds
// their scores from the passes of all ranks.
//
// If they share out the nodes, a rank owns a range of nodes with about its share of the arcs. The predecessors
// of those nodes that other ranks own are its ghosts: nodes without predecessors, whose modified rows arrive
// after each round. Owned nodes and ghosts are numbered together in the graph's order, so a back end sees an
// ordinary, smaller problem. Where twins have been merged, the nodes that are shared out are their groups.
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
  /// `cluster` may be null. Otherwise `share_out` must follow.
  Partition(const BallGraph& graph, Cluster* cluster);

  /// Before that: what `size` would be if the nodes were shared out.
  [[nodiscard]] GraphSize share_of_nodes() const;
  /// The same if every rank reads every sender, as in a shuffled graph.
  static GraphSize worst_share(const GraphSize& whole, std::uint64_t ranks);
  void share_out(Split split);

  /// From now on the nodes are these groups of twins, which must outlive this object.
  void merge(const TwinGroups& groups);

  [[nodiscard]] Split split() const { return split_; }
  [[nodiscard]] bool trades_rows() const { return split_ == Split::nodes; }
  [[nodiscard]] std::size_t ranks() const { return cluster_ != nullptr ? cluster_->size() : 1; }
  [[nodiscard]] std::size_t rank() const { return rank_; }
  /// Of the whole, original graph.
  [[nodiscard]] const Roles& roles() const { return roles_; }
  /// Of the local nodes.
  [[nodiscard]] GraphSize size() const;
  /// In each local column of scores: the local nodes, and then the members of their groups.
  [[nodiscard]] std::size_t entries() const { return predecessors_.nodes() + twins_.members.size(); }
  /// The local number of an entry of the whole problem, if this rank's passes compute it.
  [[nodiscard]] std::optional<Node> computed(Node entry) const {
    if (entry - first_ < last_ - first_) return entry - first_ + first_local_;
    if (entry - first_member_entry_ < twins_.members.size())
      return entry - first_member_entry_ + predecessors_.nodes();
    return std::nullopt;
  }
  /// The local node that has the row of such an entry.
  [[nodiscard]] Node row_of(Node local_entry) const;
  /// In each column of this rank's totals.
  [[nodiscard]] Node owned_entries() const {
    return split_ == Split::passes ? first_entry_[rank_ + 1] - first_entry_[rank_]
                                   : static_cast<Node>(entries());
  }
  /// The place in those of an entry of the whole problem, if this rank owns it.
  [[nodiscard]] std::optional<Node> owned(Node entry) const {
    if (split_ != Split::passes) return computed(entry);
    const Node place = entry - first_entry_[rank_];
    return place < owned_entries() ? std::optional(place) : std::nullopt;
  }

  /// The local form of a whole graph's problem. It is valid until the next call.
  BallProblem localise(BallProblem whole);
  /// After a round: trades modified rows with the other ranks, and makes the report that of the whole graph.
  void exchange(BallBackend& backend, std::size_t row_bytes, RoundReport& report);

  /// Gives every rank the state of the pass that rank `from` has made, and the scores of its own entries.
  void hand_out(std::size_t from, PassState& state, const ScoreColumns& made, const ScoreColumns& own);

  /// Frees the roles, which only passes need.
  void end_passes() {
    roles_ = Roles(NodeSet(), NodeSet());
    local_roles_.reset();
  }

  /// Gives every rank the values that any has. Where one rank has a value, the others must have zeros.
  void complete(std::span<std::byte> values) const;
  /// Sums over the ranks.
  void add(std::span<std::uint64_t> values) const;
  void add(std::span<double> values) const;
  /// The bytes of rows, or of scores from passes, that this rank has sent.
  [[nodiscard]] std::uint64_t sent_bytes() const { return sent_bytes_; }

 private:
  /// Marks the nodes of this rank, from `first` up to `last`, and their predecessors.
  [[nodiscard]] std::vector<bool> nodes_present(Node first, Node last) const;
  void divide_entries();
  void cut(const Roles& roles);
  void cut_twins();
  void cut_node_values(BallProblem& whole);

  Cluster* cluster_;
  std::size_t rank_;
  Split split_ = Split::none;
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

  std::vector<Node> first_entry_;  ///< If passes are shared out: for each rank, and then their number.

  // If nodes are.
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
