// A breadth-first forest is grown against the arcs, from the best connected roots. What lies under one node of
// it reaches the rest of the graph through that node, so preorder keeps together what arrives together. In a
// small world all paths lead through the core, and depth says more than the branch: there the senders keep the
// order in which the search found them, tree by tree. The first tree goes last, so that its deepest nodes,
// which weigh most in the moments of the distances, share their stratum with no other tree.
//
// The forest is always the one that a plain queue would give. Threads only look ahead in the queue, and strike
// the nodes found so far from the lists there, which leaves little to do in order. A GPU takes the wide levels,
// which hold nearly all arcs of a small world.
#include "host/engine/sender_order.hpp"

#include <array>
#include <bit>
#include <climits>

#include "host/base/phase.hpp"
#include "kernels/common/buffer.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/cuda/runtime/faults.hpp"

namespace hyperball {
namespace {

/// A graph is a small world if the median node of its first tree is no deeper.
constexpr std::uint64_t small_world_depth = 12;
constexpr std::size_t scouts_per_thread = 4;
constexpr std::size_t scout_capacity = 1U << 15U;
/// A GPU's level costs a sort and a wait. It takes over when so many nodes wait, and goes on down to a quarter.
constexpr std::size_t wide_level = 4096;

/// Roots are taken by falling in-degree times out-degree, in steps of a factor of two, and then by number.
unsigned root_step(const BallGraph& graph, Node node) {
  return leading_zeros(graph.predecessors.degree(node) * graph.successors.degree(node));
}

/// Lists the senders that have not been `found`, in that order, and returns how many they are.
std::size_t further_roots(const BallGraph& graph, IndexedSet senders, const std::uint64_t* found, Node* roots) {
  constexpr std::size_t steps = 65;
  const Node nodes = graph.predecessors.nodes();
  const std::size_t grain = std::max<std::size_t>(1U << 14U, nodes / (256 * thread_count()) * 64);
  std::vector<std::array<std::uint64_t, steps>> places(divide_up(nodes, grain));
  const auto each_root = [&](auto use) {
    parallel_ranges(nodes, grain, [&](std::size_t first, std::size_t last, std::size_t) {
      for (std::size_t word = first / 64; word < divide_up(last, 64); ++word) {
        for (std::uint64_t left = senders.words[word].members & ~found[word]; left != 0; left &= left - 1) {
          const auto node = static_cast<Node>(word * 64 + static_cast<unsigned>(std::countr_zero(left)));
          use(node, places[first / grain][root_step(graph, node)]);
        }
      }
    });
  };
  each_root([](Node, std::uint64_t& count) { ++count; });
  std::uint64_t before = 0;
  for (std::size_t step = 0; step < steps; ++step) {
    for (auto& part : places) before += std::exchange(part[step], before);
  }
  each_root([&](Node node, std::uint64_t& place) { roots[place++] = node; });
  return before;
}

class Forest {
 public:
  /// `storage` is for the parents.
  Forest(const Lists& predecessors, IndexedSet senders, std::span<Node> storage,
         std::function<bool(SearchQueue&)> helper)
      : queue(senders.size),
        parents(storage),
        lists_(predecessors),
        senders_(senders),
        helper_(std::move(helper)),
        found_(divide_up(lists_.nodes(), 64)),
        scouts_(thread_count() > 1 ? scouts_per_thread * thread_count() : 0),
        scratch_(thread_count()) {}

  /// Adds the tree of `root`, unless that is in the forest.
  void grow(Node root) {
    std::size_t head = size;
    adopt({&root, 1}, head);
    while (head < size && size < queue.size()) {
      if (helper_ && size - head >= wide_level) {
        head = let_help(head);
        continue;
      }
      const std::size_t count =
          size - head < 2 * stretch ? 0 : std::min(scouts_.size(), (size - head) / stretch);
      parallel_tasks(count, [&](std::size_t i, std::size_t thread) {
        scout(head + i * stretch, scouts_[i], scratch_[thread]);
      });
      for (const Scout& scout : std::span(scouts_).first(count)) {
        for (std::size_t i = 0; i < stretch; ++i, ++head) {
          const Node* left = scout.left.data();
          adopt(i < scout.lists ? std::span(left + scout.ends[i], left + scout.ends[i + 1])
                                : list_at(head, scratch_[0]),
                head);
        }
      }
      if (count > 0) continue;
      adopt(list_at(head, scratch_[0]), head);
      ++head;
    }
  }

  [[nodiscard]] const std::uint64_t* found() const { return found_.data(); }

  std::size_t size = 0;
  Buffer<Node> queue;       ///< Nodes in the order found. Siblings lie side by side.
  std::span<Node> parents;  ///< Places in the queue. A root is its own parent.

 private:
  static constexpr std::size_t stretch = 256;

  /// What is left of the first `lists` lists of a stretch of the queue.
  struct alignas(64) Scout {
    Buffer<Node> left{scout_capacity};
    std::size_t lists = 0;
    std::array<std::uint32_t, stretch + 1> ends{};
  };

  /// Returns the new head. Whatever a faulty GPU answers, the order must hold each sender once.
  std::size_t let_help(std::size_t head) {
    SearchQueue state{queue.data(), parents.data(), head, size, wide_level / 4};
    if (!helper_(state)) helper_ = nullptr;
    for (std::uint64_t* found = found_.data(); size < state.size; ++size) {
      const Node node = queue[size];
      if (node >= lists_.nodes() || !senders_.contains(node) || has_bit(found, node) ||
          parents[size] < std::max<std::size_t>(head, parents[size - 1]) || parents[size] >= size)
        throw cuda::WrongResult("the GPU's breadth-first search gave no tree");
      found[node / 64] |= std::uint64_t{1} << (node % 64);
    }
    return state.head;
  }

  std::span<const Node> list_at(std::size_t place, ListScratch& scratch) const {
    const Csr& plain = lists_.csr();
    if (plain.offsets != nullptr && place + 16 < size) {
      __builtin_prefetch(plain.offsets + queue[place + 16]);
      __builtin_prefetch(plain.targets + plain.offsets[queue[place + 8]]);
    } else if (plain.offsets == nullptr && place % 32 == 0 && place + 32 < size) {
      lists_.packed()->prefetch({&queue[place + 1], 32});
    }
    return lists_.list(queue[place], scratch);
  }

  void scout(std::size_t first, Scout& own, ListScratch& scratch) const {
    const std::uint64_t* found = found_.data();
    Node* left = own.left.data();
    std::size_t end = 0;
    for (own.lists = 0; own.lists < stretch; own.ends[++own.lists] = static_cast<std::uint32_t>(end)) {
      if (end + lists_.degree(queue[first + own.lists]) > scout_capacity) break;
      for (const Node node : list_at(first + own.lists, scratch)) {
        if (!has_bit(found, node)) left[end++] = node;
      }
    }
  }

  void adopt(std::span<const Node> nodes, std::size_t parent) {
    std::uint64_t* found = found_.data();
    for (const Node node : nodes) {
      if (has_bit(found, node)) continue;
      found[node / 64] |= std::uint64_t{1} << (node % 64);
      queue[size] = node;
      parents[size++] = static_cast<Node>(parent);
    }
  }

  const Lists& lists_;
  IndexedSet senders_;
  std::function<bool(SearchQueue&)> helper_;
  Buffer<std::uint64_t> found_;
  std::vector<Scout> scouts_;
  std::vector<ListScratch> scratch_;
};

std::uint64_t depth_at(const Forest& forest, std::size_t place) {
  std::uint64_t depth = 0;
  for (; forest.parents[place] != place; place = forest.parents[place]) ++depth;
  return depth;
}

/// Sets the number in preorder for each place in the queue.
void number_in_preorder(std::span<const Node> parents, Buffer<Node>& numbers) {
  std::fill(numbers.begin(), numbers.end(), 1);
  for (std::size_t place = parents.size(); place-- > 0;) {
    if (parents[place] != place) numbers[parents[place]] += numbers[place];
  }
  // Each entry is the size of its subtree until it is replaced.
  Node next = 0;
  for (std::size_t place = 0; place < parents.size(); ++place) {
    const Node parent = parents[place];
    if (parent == place) {
      next = parent;
    } else if (parent == place - 1 || parent != parents[place - 1]) {
      next = numbers[parent] + 1;
    }
    next += std::exchange(numbers[place], next);
  }
}

}  // namespace

Node busiest_sender(const BallGraph& graph, IndexedSet senders) {
  using Rated = std::pair<unsigned, Node>;
  std::vector<Rated> best(thread_count(), {UINT_MAX, 0});
  parallel_ranges(graph.predecessors.nodes(), 1U << 14U,
                  [&](std::size_t first, std::size_t last, std::size_t thread) {
                    Rated own = best[thread];
                    senders.for_each(first, last, [&](Node node, std::uint64_t) {
                      if (const unsigned step = root_step(graph, node); step < own.first) [[unlikely]]
                        own = {step, node};
                    });
                    best[thread] = own;
                  });
  return std::ranges::min(best).second;
}

std::uint64_t ordering_bytes(std::uint64_t senders) {
  return senders == 0 ? 0
                      : senders * (3 * sizeof(Node) + 1) +
                            scouts_per_thread * thread_count() * scout_capacity * sizeof(Node);
}

void order_senders(const BallGraph& graph, IndexedSet senders, std::span<Node> numbers, const Context& context,
                   const std::function<bool(SearchQueue&)>& helper) {
  if (senders.size == 0) return;
  const Phase phase("order_senders", context);
  Forest forest(graph.predecessors, senders, numbers, helper);
  forest.grow(busiest_sender(graph, senders));
  const std::size_t first_tree = forest.size;
  const bool small_world = depth_at(forest, first_tree / 2) <= small_world_depth;
  Buffer<Node> roots(senders.size);
  for (const Node root : std::span(roots.data(), further_roots(graph, senders, forest.found(), roots.data())))
    forest.grow(root);

  Buffer<Node> by_place = std::move(roots);
  if (!small_world) number_in_preorder(forest.parents, by_place);
  parallel_ranges(senders.size, 1U << 16U, [&](std::size_t first, std::size_t last, std::size_t) {
    for (std::size_t place = first; place < last; ++place) {
      const std::size_t listed = small_world ? place : by_place[place];
      numbers[senders.index(forest.queue[place])] =
          static_cast<Node>(listed - first_tree + (place < first_tree ? senders.size : 0));
    }
  });
}

OrderUnderWay::OrderUnderWay(const BallGraph& graph, IndexedSet senders, std::span<Node> numbers,
                             const Context& context, bool helped) {
  std::function<bool(SearchQueue&)> helper;
  if (helped) {
    helper = [backend = lent_.get_future().share()](SearchQueue& queue) {
      return backend.get() != nullptr && backend.get()->search(queue);
    };
  }
  done_ =
      std::async(std::launch::async, [&graph, &context, senders, numbers, helper, threads = thread_count()] {
        const ThreadScope scope(threads);
        order_senders(graph, senders, numbers, context, helper);
      });
}

OrderUnderWay::~OrderUnderWay() {
  if (done_.valid()) lent_.set_value(nullptr);
}

void OrderUnderWay::finish(BallBackend* backend) {
  lent_.set_value(backend);
  done_.get();
}

}  // namespace hyperball
