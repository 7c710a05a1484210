// What the engine asks of a device that grows balls, at the grain of a whole round.
//
// After `start`, a sender's row holds its own item, its replicas or its slots, and a sink's row is empty. The
// modified nodes are the senders whose rows hold anything. `size` is the weight of such a sender, or with slots
// of any sender, and else 0.
//
// In a round, each node's row becomes its union with the last round's rows of its modified predecessors. A node
// whose row changed passes the count of that row to `grow_ball`. There are two exceptions:
//   - In round 1 of a counter that is not batched, every node with a predecessor passes `size` plus its
//     predecessors' weights, which is exact, whether its row changed or not.
//   - With `source_weights`, the count is `size` plus the weights of the registers that are new.
// A row that has been counted may then be rewritten, if the counter is `Settling`.
// Weights are added as integers and then converted. Without node weights each node weighs 1.
//
// twins.hpp says what differs if the nodes are groups of twins. After their round 1, every row that is not
// empty counts as changed.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "kernels/balls/twins.hpp"
#include "kernels/counters/counters.hpp"

namespace hyperball {

/// What is kept of a row that is not. A union or a settling never lowers a byte, so their sum shows any change.
struct SinkNote {
  std::uint32_t byte_sum : 31;
  std::uint32_t settled : 1;
};

/// Sinks that are not in the layout. Their rows are merged anew whenever a predecessor changes, with the same
/// scores as a result. Only the CPU takes them, and with node weights only for slots.
struct RowlessSinks {
  IndexedSet nodes;
  IndexedSet with_items;      ///< Groups of twins that must also add the items of round 1 anew.
  std::span<SinkNote> notes;  ///< By index among `nodes`. With the rows, they are the state of a pass.

  [[nodiscard]] bool contains(Node node) const { return nodes.size > 0 && nodes.contains(node); }
};

/// Every pointer and span refers to host memory that outlives the back end.
struct BallProblem {
  Lists predecessors;
  Lists successors;
  RowLayout layout;
  AnyCounter counter;
  /// By index among the senders, the number to pass to the counter's `item`. Empty: the index itself. For an
  /// `ordered` counter a GPU reads them when its first pass begins, so they may be found meanwhile.
  std::span<const Node> sender_numbers;
  std::span<const std::uint64_t> node_weights;  ///< By node, or empty.
  /// For `Weighing::by_register`, by sender number: register r weighs `source_weights[pass.first_source + r]`.
  std::span<const std::uint64_t> source_weights;

  // What a round gathers. Either may be empty.
  Scores scores;
  /// For a batched counter. A round sets an entry for each register: the number of nodes whose rows gained it.
  /// With node weights as many entries follow, for the weight of those nodes.
  std::span<std::uint64_t> arrivals;

  /// Only with scores, and with node weights only for slots. Weights and `sender_numbers` then go by the
  /// original graph.
  Twins twins{};
  /// For slots, and otherwise empty: for each sender, by node, the weight of the senders with lower numbers.
  std::span<const std::uint64_t> weights_before{};
  RowlessSinks rowless{};

  /// Sets the scores, whose columns have `entries`.
  void gather_into(const Scores& columns) {
    scores = columns;
    scores.shares = twins.empty() ? nullptr : twins.shares.data();
  }
  // Round 1 takes its items from the original graph, also where the nodes are groups of twins.
  [[nodiscard]] const Lists& original_predecessors() const {
    return twins.empty() ? predecessors : twins.predecessors;
  }
  [[nodiscard]] IndexedSet original_senders() const { return twins.empty() ? layout.senders : twins.senders; }
  /// What the counter's `item` gets for the sender with this index among those.
  [[nodiscard]] std::uint64_t sender_number(std::uint64_t index) const {
    return sender_numbers.empty() ? index : sender_numbers[index];
  }

  /// In each column of the scores.
  [[nodiscard]] std::size_t entries() const { return predecessors.nodes() + twins.members.size(); }
};

struct RoundReport {
  std::uint64_t modified = 0;  ///< Rows that changed, those of sinks included.
  std::uint64_t unions = 0;
  GrowthSum growth;

  HYPERBALL_SHARED void add(const RoundReport& other) {
    modified += other.modified;
    unions += other.unions;
    growth.add(other.growth);
  }
};

constexpr std::size_t most_watched = 64;

/// What lets a device carry out rounds before they are asked for, so that it does not wait for the host.
struct Outlook {
  /// The round with this number, or nothing if the device must not begin it unasked.
  std::function<std::optional<Round>(std::uint64_t number)> round;
  /// At most `most_watched` nodes whose rows may be read after any round, in a problem without arrivals.
  std::span<const Node> watched;
};

/// A breadth-first search against the arcs, among the senders. The arrays have room for all of those.
struct SearchQueue {
  Node* nodes = nullptr;    ///< In the order found.
  Node* parents = nullptr;  ///< Places in the queue.
  std::size_t head = 0;     ///< The nodes from here on have not had their lists read.
  std::size_t size = 0;
  std::size_t least_level = 1;
};

class BallBackend : public Interface {
 public:
  /// Before the first pass: goes on with a search as a plain queue would, while at least `least_level` nodes
  /// wait. Between calls the queue may only grow. False, with nothing done, if the device is of no help.
  virtual bool search(SearchQueue& /*queue*/) { return false; }

  /// Begins a pass. Sums and eccentricities keep their values.
  virtual void start(const Pass& pass) = 0;
  /// The unions of a round, which fill a second bitmap of modified nodes. Rounds come in order.
  virtual void unite(const Round& round) = 0;
  /// Ends the round: that bitmap takes the place of the first.
  virtual RoundReport swap_modified() = 0;
  RoundReport round(const Round& round) {
    unite(round);
    return swap_modified();
  }

  /// Holds until the next call, which is not made while the device is `ahead`.
  virtual void foresee(Outlook /*outlook*/) {}  // NOLINT(performance-unnecessary-value-param)
  /// Whether rows and scores are those of a later round. Then only the watched rows may be read, all at once.
  [[nodiscard]] virtual bool ahead() const { return false; }

  /// A device with memory of its own keeps the scores there, from zero. These set them to zero again, bring
  /// the host's columns up to date, and the device's.
  virtual void clear_scores() = 0;
  virtual void pull_scores() = 0;
  virtual void push_scores() = 0;

  // The rest serves checkpoints, clusters and tests, between rounds and from round 1 on.
  // Only senders and sinks have rows; `rows` holds one for each of `nodes`.

  /// The senders that changed in the last round, in order.
  [[nodiscard]] virtual std::vector<Node> modified_senders() = 0;
  virtual void read_rows(std::span<const Node> nodes, std::span<std::uint8_t> rows) = 0;
  /// Sets rows as if the last round had left them so. With `modified`, the nodes, which must then be senders,
  /// join the modified ones.
  virtual void write_rows(std::span<const Node> nodes, std::span<const std::uint8_t> rows, bool modified) = 0;
  /// In place of `start`: as if round `number` had just changed nothing. `write_rows` must then set every row.
  virtual void resume(const Pass& pass, std::uint64_t number) = 0;
};

}  // namespace hyperball
