// The neighbour lists of one direction of a graph: plain CSR in memory, or gap-compressed in a stored graph.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "hyperball/node.hpp"
#include "kernels/common/no_copy.hpp"

namespace hyperball {

/// List i is `targets[offsets[i]]` up to `targets[offsets[i + 1]]`. `offsets[0]` need not be 0.
struct Csr {
  const std::uint64_t* offsets = nullptr;
  const Node* targets = nullptr;
  const double* weights = nullptr;  ///< Indexed like `targets`; null if every arc weighs 1.
};

/// Lists that must be decoded. Safe to call from many threads; no call throws on account of the data.
class PackedLists : public Interface {
 public:
  /// Takes constant time.
  [[nodiscard]] virtual std::uint64_t degree(Node node) const = 0;
  /// Takes constant time where `node` is a multiple of 64 or the number of nodes.
  [[nodiscard]] virtual std::uint64_t arcs_before(Node node) const = 0;
  /// Decodes the lists of `nodes` one after the other, growing `targets` if it is too short.
  /// Writes `nodes.size() + 1` offsets, from 0.
  virtual void decode(std::span<const Node> nodes, std::uint64_t* offsets,
                      std::vector<Node>& targets) const = 0;
  /// A hint that these lists will soon be decoded one by one.
  virtual void prefetch(std::span<const Node> /*nodes*/) const {}
};

/// Buffers for decoded lists. Each thread needs its own.
struct ListScratch {
  std::vector<Node> nodes;
  std::vector<std::uint64_t> offsets;
  std::vector<Node> targets;
};

/// Each list is sorted and free of loops and repeats. Copies share their storage.
class Lists {
 public:
  Lists() = default;
  /// `owner` keeps the arrays alive. `csr.offsets[0]` is 0.
  Lists(Node nodes, Csr csr, std::shared_ptr<const void> owner);
  /// `weights`, if not null, holds one for each arc in list order and lives as long as `packed`.
  Lists(Node nodes, std::shared_ptr<const PackedLists> packed, const double* weights);

  [[nodiscard]] Node nodes() const { return nodes_; }
  [[nodiscard]] std::uint64_t arcs() const { return arcs_; }
  [[nodiscard]] bool weighted() const { return csr_.weights != nullptr; }
  /// Null for plain lists.
  [[nodiscard]] const PackedLists* packed() const { return packed_; }
  /// Whether they share their storage, as the two directions of an undirected graph do.
  [[nodiscard]] bool same_as(const Lists& other) const {
    return packed_ == other.packed_ && csr_.offsets == other.csr_.offsets;
  }
  /// For plain lists only.
  [[nodiscard]] const Csr& csr() const { return csr_; }

  [[nodiscard]] std::uint64_t degree(Node node) const {
    return packed_ != nullptr ? packed_->degree(node) : csr_.offsets[node + 1] - csr_.offsets[node];
  }
  [[nodiscard]] std::uint64_t arcs_before(Node node) const {
    return packed_ != nullptr ? packed_->arcs_before(node) : csr_.offsets[node];
  }
  /// The node whose list holds an arc, counted through all lists.
  [[nodiscard]] Node owner_of_arc(std::uint64_t arc) const;

  // What these two return is valid until `scratch` is used again. Plain lists are not copied.

  [[nodiscard]] std::span<const Node> list(Node node, ListScratch& scratch) const {
    if (packed_ != nullptr) return decode_one(node, scratch);
    return {csr_.targets + csr_.offsets[node], csr_.targets + csr_.offsets[node + 1]};
  }
  /// List i of the result is that of node `first + i`.
  [[nodiscard]] Csr slice(Node first, Node last, ListScratch& scratch) const;

  /// The same lists as plain CSR.
  [[nodiscard]] Lists unpacked() const;
  /// Bounds 0, ..., nodes of blocks with about `work` arcs and nodes each. Inner bounds are multiples of 64.
  [[nodiscard]] std::vector<Node> blocks(std::uint64_t work) const;
  /// Bounds of `parts` ranges with about equal work, between two such bounds. Checkpoints depend on them.
  [[nodiscard]] std::vector<std::uint64_t> shares(Node first, Node last, std::size_t parts) const;
  /// Calls `visit(first, last, slice)` on those blocks, in parallel.
  void for_blocks(std::uint64_t work, const std::function<void(Node, Node, const Csr&)>& visit) const;
  /// Calls `visit(node, neighbour, weight)` in parallel. One thread takes all of a list, in order.
  template <class Visit>
  void for_arcs(Visit visit) const {
    for_blocks(1U << 16U, [&](Node first, Node last, const Csr& part) {
      for (Node i = 0; i < last - first; ++i) {
        for (std::uint64_t arc = part.offsets[i]; arc < part.offsets[i + 1]; ++arc)
          visit(first + i, part.targets[arc], part.weights != nullptr ? part.weights[arc] : 1);
      }
    });
  }
  /// The memory that the lists hold, apart from mapped files.
  [[nodiscard]] std::uint64_t bytes() const;

 private:
  [[nodiscard]] std::uint64_t work_before(Node node) const { return node + arcs_before(node); }
  /// The first multiple of 64 with so much work before it, or else the number of nodes.
  [[nodiscard]] Node bound_at(std::uint64_t work) const;
  std::span<const Node> decode_one(Node node, ListScratch& scratch) const;

  Node nodes_ = 0;
  std::uint64_t arcs_ = 0;
  Csr csr_;
  const PackedLists* packed_ = nullptr;
  std::shared_ptr<const void> owner_;
};

}  // namespace hyperball
