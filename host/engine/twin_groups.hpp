// A graph with its twins merged: a node for each group, and an arc wherever one group's node points to
// another's.
//
// A node without predecessors is in no group. Its item enters its successors' rows in round 1, and that is all
// it does. kernels/balls/twins.hpp says how the balls of the groups give those of the nodes.
#pragma once

#include "host/engine/twin_search.hpp"
#include "kernels/balls/ball_setup.hpp"

namespace hyperball {

class TwinGroups : NoCopy {
 public:
  /// The entry of a node without predecessors.
  static constexpr Node no_entry = TwinClasses::unreached;

  /// `senders` must outlive this object.
  TwinGroups(const BallGraph& graph, IndexedSet senders, const Storage& storage);
  /// At most, while it is made.
  static std::uint64_t peak_bytes(const BallGraph& graph);

  /// Its `bytes` are those of the original graph and of this object.
  [[nodiscard]] const BallGraph& merged() const { return merged_; }
  [[nodiscard]] const Twins& twins() const { return twins_; }
  /// Where the scores of a node are: at its group, or after all groups if it is a member.
  [[nodiscard]] Node entry_of(Node node) const { return entries_[node]; }
  /// The nodes that share the row of an earlier one.
  [[nodiscard]] std::uint64_t spared_rows() const { return spared_rows_; }

 private:
  void form_groups(const Buffer<std::uint8_t>& closed, const Storage& storage);
  [[nodiscard]] Lists merged_lists(const Storage& storage) const;
  Node* merge_list(Node group, std::span<const Node> list, std::vector<Node>& others, Node* merged) const;

  Twins twins_;
  BallGraph merged_;
  Buffer<Node> entries_;  ///< While the lists are merged, each node's group.
  NodeSet leaders_;
  Buffer<float> shares_;
  Buffer<Node> first_member_;
  Buffer<Node> members_;
  std::uint64_t spared_rows_ = 0;
};

}  // namespace hyperball
