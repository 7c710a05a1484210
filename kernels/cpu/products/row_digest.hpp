// Unweighted rows of a matrix, rewritten so that a product reads few bytes and takes few branches.
//
// Short rows are sorted by length, and each length has a loop of its own. In a long row, a run of consecutive
// neighbours is stored as its start and its length. A row equal to the one before it is not stored, but copied.
// Web graphs, which need many products, are full of all three.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/common/lists.hpp"
#include "kernels/common/partial_sums.hpp"
#include "kernels/common/vector_steps.hpp"

namespace hyperball::cpu {

/// Sets y[i] to the sum of x over list i. Groups of eight go through `PartialSums`, then the rest is added.
void sum_rows(Csr rows, Node count, const double* x, double* y);

/// A block of rows in a Gauss-Seidel sweep of PageRank. Its rows are taken in the order of a `RowOrder`, and
/// each reads the newest entries of the block's own nodes. All arrays but `sums` have an entry for every node.
struct SweptBlock {
  Node first = 0;
  Node count = 0;
  steps::Walk walk;        ///< The block's part of `after` starts as a copy of `before`.
  double* sums = nullptr;  ///< Working space, with an entry for each row.
};

/// The rows of each kind: those of length 0 to 7, the long ones, and the copies of the row before.
class RowOrder {
 public:
  using Place = std::uint16_t;
  static constexpr std::size_t most_rows = 1U << 16U;
  static constexpr std::size_t long_rows = PartialSums::width;
  static constexpr std::size_t copied_rows = long_rows + 1;

  RowOrder() = default;
  RowOrder(Csr rows, Node count);

  [[nodiscard]] std::size_t size() const { return places_.size(); }
  [[nodiscard]] std::span<const Place> of_kind(std::size_t kind) const {
    return {places_.data() + starts_[kind], places_.data() + starts_[kind + 1]};
  }

 private:
  std::vector<Place> places_;
  std::array<std::uint32_t, copied_rows + 2> starts_{};
};

void sweep_rows(Csr rows, const SweptBlock& block);

class RowDigest {
 public:
  RowDigest() = default;
  RowDigest(Csr rows, Node count);

  [[nodiscard]] bool empty() const { return order_.size() == 0; }
  [[nodiscard]] std::size_t bytes() const {
    return order_.size() * sizeof(RowOrder::Place) + words_.size() * sizeof(Node);
  }

  // These give what `sum_rows` and `sweep_rows` do, to the last bit.

  void multiply(const double* x, double* y) const;
  void sweep(const SweptBlock& block) const;

 private:
  template <class Access>
  void add_up(Access access) const;

  RowOrder order_;
  std::vector<Node> words_;  ///< The lists, in that order.
};

}  // namespace hyperball::cpu
