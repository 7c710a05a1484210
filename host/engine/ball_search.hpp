// Breadth-first searches against the arcs, for up to 64 small balls at once.
//
// Each ball has a bit, since neighbours' balls overlap. The nodes that they reach are kept in a small hash
// table, so a thread's memory does not grow with the graph.
#pragma once

#include "host/engine/request.hpp"
#include "kernels/common/buffer.hpp"

namespace hyperball {

/// The ball of a node, or of a group of twins.
struct SearchedBall {
  Node centre = 0;
  bool inside = true;  ///< False for an open group: `centre` then counts like any other, if it reaches itself.
  std::uint32_t copies = 1;           ///< The nodes that have this ball.
  std::optional<NodeSums> sums = {};  ///< The result, unless the ball was too large.
};

/// What some searches found and cost.
struct SearchYield {
  std::uint64_t nodes = 0;    ///< Whose sums were found.
  std::vector<double> pairs;  ///< In their balls, at distance 1, 2, ...
  double cost = 0;            ///< As a number of arcs read.

  void add(const SearchYield& more);
};

/// For one thread.
class alignas(64) BallSearch {
 public:
  static constexpr std::size_t lanes = 64;

  /// Of `request` it heeds the sums, the node weights and the greatest distance. Both must outlive this object.
  BallSearch(const Lists& predecessors, const BallRequest& request) : lists_(predecessors), request_(request) {}

  /// At most `lanes` balls, of up to about `size` nodes each.
  SearchYield search(std::span<SearchedBall> balls, std::uint32_t size);

 private:
  struct Slot {
    Node key = 0;            ///< The node plus one.
    std::uint32_t next = 0;  ///< Its place in `next_`, if that says so too.
    std::uint64_t seen = 0;  ///< A bit for each ball that holds it.
  };
  /// A node and the balls that it entered in one step.
  struct Arrival {
    Node node;
    std::uint64_t balls;
  };

  Slot& slot_of(Node node);
  bool expand(SearchYield& yield);
  void score(std::span<SearchedBall> balls, SearchYield& yield);
  bool try_together(std::span<SearchedBall> balls, SearchYield& yield);

  const Lists& lists_;
  const BallRequest& request_;
  Buffer<Slot> table_;
  std::uint32_t slots_ = 0;  ///< In use: a power of two.
  std::vector<std::uint32_t> used_;
  std::vector<Arrival> level_;
  std::vector<Arrival> next_;
  std::vector<Round> rounds_;
  ListScratch scratch_;
};

}  // namespace hyperball
