// The owners of what a `BallProblem` points to.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/balls/ball_backend.hpp"
#include "kernels/common/buffer.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball {

class NodeSet {
 public:
  NodeSet() = default;
  /// `member(node)` is called from many threads.
  template <class Member>
  NodeSet(Node nodes, Member member) : words_(divide_up(nodes, 64)) {
    parallel_ranges(nodes, 1U << 16U, [&](std::size_t first, std::size_t last, std::size_t) {
      for (std::size_t base = first; base < last; base += 64) {
        std::uint64_t members = 0;
        for (std::size_t i = 0; i < smaller<std::size_t>(64, last - base); ++i)
          members |= std::uint64_t{member(static_cast<Node>(base + i))} << i;
        words_[base / 64].members = members;
      }
    });
    count_members();
  }
  explicit NodeSet(std::span<const std::uint64_t> bitmap) : words_(bitmap.size()) {
    for (std::size_t i = 0; i < bitmap.size(); ++i) words_[i].members = bitmap[i];
    count_members();
  }

  [[nodiscard]] IndexedSet view() const { return {words_.data(), size_}; }

 private:
  void count_members() {
    for (IndexWord& word : words_) {
      word.before = size_;
      size_ += count_ones(word.members);
    }
  }

  std::vector<IndexWord> words_;
  std::uint64_t size_ = 0;
};

/// The senders and sinks of a graph.
class Roles {
 public:
  Roles(const Lists& predecessors, const Lists& successors);
  Roles(NodeSet senders, NodeSet sinks) : senders_(std::move(senders)), sinks_(std::move(sinks)) {}

  [[nodiscard]] RowLayout layout() const { return {senders_.view(), sinks_.view()}; }

 private:
  NodeSet senders_;
  NodeSet sinks_;
};

/// Score columns, zero at the start.
class ScoreColumns {
 public:
  ScoreColumns() = default;
  /// `storage` has room for `count(sums, eccentricity, anchored)` columns of `stride(nodes)`.
  ScoreColumns(Node nodes, unsigned sums, bool eccentricity, bool anchored, Buffer<double> storage);
  ScoreColumns(Node nodes, unsigned sums, bool eccentricity, bool anchored = false);

  static unsigned count(unsigned sums, bool eccentricity, bool anchored) {
    return 1 + sums + (eccentricity ? 1 : 0) + (anchored ? 1 : 0);
  }
  /// A node's entries in different columns must not fall into one cache set.
  static std::size_t stride(Node nodes) { return (std::size_t{nodes} + 511) / 512 * 512 + 72; }

  [[nodiscard]] const Scores& view() const { return scores_; }
  /// Size, then the sums, then eccentricity, then scale.
  [[nodiscard]] std::vector<std::span<double>> columns() const;

 private:
  Node nodes_ = 0;
  Buffer<double> storage_;
  Scores scores_;
};

/// In place of each sender's index. Without node weights, senders that are in no ball together may share one.
struct SenderNumbers {
  std::span<const Node> by_index{};  ///< Read at once only if there are node weights.
  std::uint64_t count = 0;           ///< All are lower, but for those of senders that are in no batch.
};

/// A whole graph's problem, but for what it gathers.
class BallSetup : NoCopy {
 public:
  /// `roles`, `node_weights` and the numbers must outlive this object.
  BallSetup(const Lists& predecessors, const Lists& successors, const Roles& roles, CounterType type,
            std::uint32_t registers, std::span<const std::uint64_t> node_weights = {}, double large_share = 1,
            SenderNumbers numbers = {});

  [[nodiscard]] BallProblem problem(const Scores& scores = {}, std::span<std::uint64_t> arrivals = {}) const;

 private:
  std::vector<std::uint64_t> sender_weights_;
  Buffer<std::uint64_t> weights_before_;
  BallProblem problem_;
};

}  // namespace hyperball
