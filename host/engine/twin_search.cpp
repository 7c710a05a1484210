// A list's key is the sum of a hash of each entry, so one pass over the arcs gives the keys for both kinds of
// twins. A hash table keeps the first node with each key, and every other node's list is compared with that
// one's.
#include "host/engine/twin_search.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <limits>

#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"

namespace hyperball {
namespace {

/// In a round, a row costs about as much time as this many arcs.
constexpr double arcs_per_row = 24;
/// Merging takes about this share of the time of the rounds on a small world.
constexpr double least_saving = 0.2;
constexpr std::uint64_t least_merged_nodes = 1024;

/// Whether `mine` with `me` added equals `theirs` with `them` added.
bool are_closed_twins(Node me, std::span<const Node> mine, Node them, std::span<const Node> theirs) {
  if (mine.size() != theirs.size() || !std::ranges::binary_search(mine, them)) return false;
  auto other = theirs.begin();
  for (const Node node : mine) {
    if (node == them) continue;
    if (*other == me) ++other;
    if (*other++ != node) return false;
  }
  return std::ranges::binary_search(theirs, me);
}

/// Tells of single nodes whether they have an earlier twin, without a look at the whole graph.
class TwinSampler {
 public:
  explicit TwinSampler(const BallGraph& graph) : graph_(graph) {}

  /// An open twin is a successor of each of the node's predecessors, and a closed twin is one of those.
  bool has_earlier_twin(Node node) {
    const std::span<const Node> own = read(graph_.predecessors, node, own_);
    const auto fewest = [&](Node predecessor) { return graph_.successors.degree(predecessor); };
    const Node narrowest = std::ranges::min(own.first(std::min(own.size(), most_tried)), {}, fewest);
    return any_before(node, own.size(), read(graph_.successors, narrowest, siblings_),
                      [&](Node, std::span<const Node> theirs) { return std::ranges::equal(own, theirs); }) ||
           any_before(node, own.size(), own, [&](Node other, std::span<const Node> theirs) {
             return are_closed_twins(node, own, other, theirs);
           });
  }

  std::uint64_t arcs_read = 0;

 private:
  static constexpr std::size_t most_tried = 32;

  std::span<const Node> read(const Lists& lists, Node node, ListScratch& scratch) {
    arcs_read += lists.degree(node);
    return lists.list(node, scratch);
  }

  /// Tries the `candidates` that come just before the node.
  template <class Matches>
  bool any_before(Node node, std::uint64_t degree, std::span<const Node> candidates, Matches matches) {
    const auto end = std::ranges::lower_bound(candidates, node);
    return std::any_of(end - std::min<std::ptrdiff_t>(end - candidates.begin(), most_tried), end,
                       [&](Node other) {
                         return graph_.predecessors.degree(other) == degree &&
                                matches(other, read(graph_.predecessors, other, other_));
                       });
  }

  const BallGraph& graph_;
  ListScratch own_;
  ListScratch siblings_;
  ListScratch other_;
};

class TwinSearch {
 public:
  TwinSearch(const Lists& predecessors, const Storage& storage)
      : classes{storage.zeros<Node>(predecessors.nodes()), storage.zeros<std::uint8_t>(predecessors.nodes())},
        lists_(predecessors),
        keys_(storage.zeros<std::uint64_t>(lists_.nodes())),
        table_(storage.zeros<Node>(
            std::min<std::uint64_t>(2 * std::uint64_t{lists_.nodes()}, std::numeric_limits<Node>::max()))) {
    lists_.for_blocks(1U << 15U, [&](Node first, Node last, const Csr& part) {
      for (Node i = 0; i < last - first; ++i) {
        std::uint64_t key = 0;
        for (std::uint64_t arc = part.offsets[i]; arc < part.offsets[i + 1]; ++arc)
          key += draw(0, part.targets[arc]);
        keys_[first + i] = key;
        classes.first[first + i] = part.offsets[i] < part.offsets[i + 1] ? first + i : TwinClasses::unreached;
      }
    });
  }

  /// Sorts the nodes that have a predecessor and are `eligible` into classes of one kind.
  template <bool closed, class Eligible>
  void group(Eligible eligible) {
    // Slots are far apart, so each is fetched well before it is used.
    const auto each_node = [&](auto slot_ahead, auto visit) {
      parallel_ranges(lists_.nodes(), stretch, [&](std::size_t first, std::size_t last, std::size_t thread) {
        std::array<Node, stretch> nodes{};
        std::size_t count = 0;
        for (auto node = static_cast<Node>(first); node < last; ++node) {
          nodes[count] = node;
          count += classes.first[node] != TwinClasses::unreached && eligible(node) ? 1 : 0;
        }
        for (std::size_t i = 0; i < count; ++i) {
          if (i + ahead < count) __builtin_prefetch(&table_[slot_ahead(nodes[i + ahead])]);
          visit(nodes[i], comparers_[thread]);
        }
      });
    };
    each_node([&](Node node) { return home(key<closed>(node)); },
              [&](Node node, Comparer&) { classes.first[node] = enter<closed>(node); });
    each_node([&](Node node) { return classes.first[node]; },
              [&](Node node, Comparer& comparer) {
                const Node first = ~table_[classes.first[node]];
                const bool twins = first != node && are_twins<closed>(node, first, comparer);
                classes.first[node] = twins ? first : node;
                if (!closed || !twins) return;
                for (const Node twin : {node, first})
                  std::atomic_ref(classes.closed[twin]).store(1, std::memory_order_relaxed);
              });
    if (!closed) return;
    parallel_ranges(table_.size(), 1U << 16U, [&](std::size_t first, std::size_t last, std::size_t) {
      std::fill(table_.data() + first, table_.data() + last, 0);
    });
  }

  TwinClasses classes;

 private:
  static constexpr std::size_t stretch = 4096;
  static constexpr std::size_t ahead = 16;

  /// Twins often come in a row, so the list of the last first node is kept.
  struct alignas(64) Comparer {
    ListScratch own;
    ListScratch theirs;
    std::optional<Node> first;
    std::span<const Node> list;
  };

  template <bool closed>
  [[nodiscard]] std::uint64_t key(Node node) const {
    return keys_[node] + (closed ? draw(0, node) : 0);
  }

  [[nodiscard]] Node home(std::uint64_t key) const {
    return static_cast<Node>(to_double(key >> 12U) * 0x1p-52 * to_double(table_.size() - 1));
  }

  /// Returns the slot of the node's key. A slot holds the complement of the first node with that key, or 0.
  template <bool closed>
  Node enter(Node node) {
    const std::uint64_t own = key<closed>(node);
    for (Node slot = home(own);; slot = slot + 1 < table_.size() ? slot + 1 : 0) {
      const std::atomic_ref<Node> entry(table_[slot]);
      Node held = entry.load(std::memory_order_relaxed);
      while (held == 0 || key<closed>(~held) == own) {
        if (held > ~node || entry.compare_exchange_weak(held, ~node, std::memory_order_relaxed)) return slot;
      }
    }
  }

  template <bool closed>
  bool are_twins(Node node, Node first, Comparer& comparer) const {
    const std::uint64_t degree = lists_.degree(node);
    if (degree != lists_.degree(first)) return false;
    if (!closed && degree == 1) return true;  // No two nodes have the same hash.
    if (comparer.first != first) comparer.list = lists_.list(first, comparer.theirs);
    comparer.first = first;
    const std::span<const Node> own = lists_.list(node, comparer.own);
    return closed ? are_closed_twins(node, own, first, comparer.list) : std::ranges::equal(own, comparer.list);
  }

  const Lists& lists_;
  Buffer<std::uint64_t> keys_;
  Buffer<Node> table_;
  std::vector<Comparer> comparers_{thread_count()};
};

}  // namespace

bool merging_pays(const BallGraph& graph) {
  const Node nodes = graph.predecessors.nodes();
  const std::uint64_t arcs = graph.predecessors.arcs();
  // Two twins can take three entries in the scores.
  if (nodes < least_merged_nodes || nodes / 2 >= std::numeric_limits<Node>::max() / 3) return false;
  TwinSampler sampler(graph);
  std::uint64_t drawn = 0;
  std::uint64_t with_rows = 0;
  double spared = 0;
  for (; drawn < nodes && with_rows < (sampler.arcs_read < arcs / 16 ? 256 : 32); ++drawn) {
    const auto node = static_cast<Node>(shuffled(drawn, nodes, 0));
    const std::uint64_t degree = graph.predecessors.degree(node);
    if (degree == 0 && graph.successors.degree(node) == 0) continue;
    ++with_rows;
    if (degree == 0 || sampler.has_earlier_twin(node)) spared += arcs_per_row + to_double(degree);
  }
  return spared > least_saving * (to_double(with_rows) * arcs_per_row +
                                  to_double(arcs) * to_double(drawn) / to_double(nodes));
}

TwinClasses find_twins(const Lists& predecessors, IndexedSet senders, const Storage& storage) {
  TwinSearch search(predecessors, storage);
  search.group<true>([&](Node node) { return senders.contains(node); });
  search.group<false>([&](Node node) { return search.classes.closed[node] == 0; });
  return std::move(search.classes);
}

}  // namespace hyperball
