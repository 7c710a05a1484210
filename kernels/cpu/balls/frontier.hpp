// Which senders changed in a round, and which nodes the next round must therefore visit.
//
// A round costs what changed. If the modified senders have many arcs, every node is visited. With fewer, they
// mark their successors in a bitmap. With very few, lists replace every pass over a bitmap.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "kernels/common/buffer.hpp"
#include "kernels/common/indexed_set.hpp"
#include "kernels/common/lists.hpp"

namespace hyperball::cpu {

class Frontier {
 public:
  /// Called with some of the nodes to visit, and the number of the thread.
  using Visitor = std::function<void(std::span<const Node> nodes, std::size_t thread)>;

  Frontier(const Lists& predecessors, const Lists& successors, IndexedSet senders, std::size_t threads);

  /// No sender has changed, and all rows are in generation `side`.
  void reset(std::uint64_t side);

  void visit_all(const Visitor& visitor);
  /// Visits at least the successors of the senders that changed in the last round.
  void visit_successors(const Visitor& visitor);

  /// Notes nodes that changed in this round. Sinks among them are passed over.
  void record(std::span<const Node> nodes, std::size_t thread);
  /// The same for a bitmap of the nodes from `first`, a multiple of 64. No other thread records those.
  void record(Node first, std::span<const std::uint64_t> bits, std::size_t thread);
  /// Ends a round: what was recorded becomes what changed, and has its rows in generation `side`.
  void advance(std::uint64_t side);
  /// Between rounds: says that the rows of these nodes are in generation `side`, and perhaps that they changed.
  void place(std::span<const Node> nodes, std::uint64_t side, bool modified);

  [[nodiscard]] const std::uint64_t* modified() const { return last_.data(); }
  /// Whether so few changed that a round must not scan a bitmap.
  [[nodiscard]] bool tiny() const { return last_senders_.listed() && last_senders_.arcs <= longest_list_; }
  /// Whether a sample says that 15 arcs in 16 come from senders that changed.
  [[nodiscard]] bool sends_on_most_arcs();
  [[nodiscard]] const std::uint64_t* sides() const { return sides_.data(); }
  [[nodiscard]] std::vector<Node> modified_nodes() const;

 private:
  struct Senders {
    std::uint64_t count = 0;
    std::uint64_t arcs = 0;  ///< Outgoing.
    std::vector<Node> list;
    [[nodiscard]] bool listed() const { return list.size() == count; }
  };
  struct alignas(64) PerThread {
    Senders senders;
    std::vector<Node> nodes;
    ListScratch scratch;
  };

  void note(Node node, Senders& senders) const;
  void visit_by_bitmap(const Visitor& visitor);
  void visit_by_list(const Visitor& visitor);

  Lists predecessors_;
  Lists successors_;
  IndexedSet senders_;
  std::size_t words_;
  std::size_t longest_list_;
  std::vector<Node> tasks_;  ///< Bounds of stretches of nodes with equal work.
  Buffer<std::uint64_t> last_;
  Senders last_senders_;
  Buffer<std::uint64_t> next_;
  Buffer<std::uint64_t> sides_;
  Buffer<std::uint64_t> marked_;
  std::vector<Node> marked_list_;
  std::vector<Node> probes_;  ///< The senders of some random arcs.
  std::vector<PerThread> threads_;
};

}  // namespace hyperball::cpu
