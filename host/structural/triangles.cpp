// The triangles at each node, and the clustering coefficient.
//
// Nodes are renumbered by falling degree, and each keeps only its neighbours with lower numbers. No such list
// is longer than sqrt(2m), and each triangle is found once, from its last node (Chiba and Nishizeki; Latapy).
// Most entries name hubs, whose marks then lie together in the cache.
#include <bit>
#include <cmath>
#include <numeric>

#include "host/structural/job.hpp"
#include "kernels/common/csr_arrays.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball::structural {
namespace {

/// By a counting sort.
Buffer<Node> numbers_by_falling_degree(const Buffer<Node>& degrees) {
  std::vector<Node> starts(std::size_t{std::ranges::max(degrees)} + 1);
  for (const Node degree : degrees) ++starts[degree];
  std::exclusive_scan(starts.rbegin(), starts.rend(), starts.rbegin(), Node{0});
  Buffer<Node> numbers(degrees.size());
  for (Node node = 0; node < degrees.size(); ++node) numbers[node] = starts[degrees[node]]++;
  return numbers;
}

/// The lists are not sorted.
CsrArrays earlier_neighbours(Job& job, const Buffer<Node>& numbers) {
  Buffer<std::uint64_t> offsets(std::size_t{job.nodes()} + 1);
  job.for_neighbours("triangles", [&](Node node, std::span<const Node> list, std::size_t) {
    offsets[numbers[node] + 1] = static_cast<std::uint64_t>(
        std::ranges::count_if(list, [&, own = numbers[node]](Node other) { return numbers[other] < own; }));
  });
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  Buffer<Node> targets(offsets[job.nodes()]);
  job.for_neighbours("triangles", [&](Node node, std::span<const Node> list, std::size_t) {
    const Node own = numbers[node];
    Node* next = targets.data() + offsets[own];
    for (const Node other : list) {
      if (numbers[other] < own) *next++ = numbers[other];
    }
  });
  return {std::move(offsets), std::move(targets)};
}

/// The earlier neighbours of each node. Those of the first nodes, among which a graph is densest, are also rows
/// of bits.
struct EarlierNeighbours {
  explicit EarlierNeighbours(CsrArrays arrays)
      : lists(std::move(arrays)),
        hubs(static_cast<Node>(
            std::min(to_double(lists.offsets.size() - 1), 2 * std::sqrt(to_double(lists.targets.size()))))),
        words(divide_up(hubs, 64)),
        rows(hubs * words) {
    parallel_ranges(hubs, 64, [&](std::size_t first, std::size_t last, std::size_t) {
      for (auto hub = static_cast<Node>(first); hub < last; ++hub) set_bits(hub, &rows[hub * words]);
    });
  }

  [[nodiscard]] std::span<const Node> list(Node node) const {
    return {lists.targets.data() + lists.offsets[node], lists.targets.data() + lists.offsets[node + 1]};
  }
  void set_bits(Node node, std::uint64_t* row) const {
    for (const Node other : list(node)) {
      if (other < hubs) row[other / 64] |= std::uint64_t{1} << (other % 64);
    }
  }

  CsrArrays lists;
  Node hubs;
  std::size_t words;
  Buffer<std::uint64_t> rows;
};

/// One thread's counts.
class alignas(64) TriangleCounts {
 public:
  TriangleCounts(const EarlierNeighbours& graph, Node nodes)
      : totals(nodes), graph_(graph), marks_(nodes), row_(graph.words) {}

  /// Those whose last node is `last`.
  void add(Node last) {
    const std::span<const Node> own = graph_.list(last);
    if (own.size() < 2) return;
    for (const Node node : own) marks_[node] = 1;
    graph_.set_bits(last, row_.data());
    for (const Node second : own) {
      const bool dense = second < graph_.hubs && second / 64 < graph_.list(second).size();
      const std::uint64_t count = dense ? close_by_bits(second) : close_by_list(graph_.list(second));
      totals[second] += count;
      totals[last] += count;
    }
    for (const Node node : own) {
      marks_[node] = 0;
      if (node < graph_.hubs) row_[node / 64] = 0;
    }
  }

  Buffer<std::uint64_t> totals;

 private:
  // These two credit the first node of each triangle, and return how many there are.

  std::uint64_t close_by_bits(Node second) {
    const std::uint64_t* const theirs = &graph_.rows[second * graph_.words];
    std::uint64_t count = 0;
    for (std::size_t word = 0; word <= second / 64; ++word) {
      for (std::uint64_t closing = row_[word] & theirs[word]; closing != 0; closing &= closing - 1, ++count)
        ++totals[word * 64 + static_cast<unsigned>(std::countr_zero(closing))];
    }
    return count;
  }

  std::uint64_t close_by_list(std::span<const Node> firsts) {
    std::uint64_t count = 0;
    for (std::size_t base = 0; base < firsts.size(); base += 64) {
      // Which nodes close a triangle cannot be foreseen, so neither a branch nor a store waits for that.
      std::uint64_t closing = 0;
      for (std::size_t i = std::min(base + 64, firsts.size()); i-- > base;)
        closing = 2 * closing + marks_[firsts[i]];
      for (; closing != 0; closing &= closing - 1, ++count)
        ++totals[firsts[base + static_cast<unsigned>(std::countr_zero(closing))]];
    }
    return count;
  }

  const EarlierNeighbours& graph_;
  // The earlier neighbours of the node at hand, in both forms.
  Buffer<std::uint8_t> marks_;
  Buffer<std::uint64_t> row_;
};

const std::vector<double>& triangle_counts(Job& job) {
  if (job.triangles) return *job.triangles;
  if (job.nodes() == 0) return job.triangles.emplace();
  const Buffer<Node>& degrees = job.neighbour_counts();
  job.require(std::accumulate(degrees.begin(), degrees.end(), 0.0) / 2 * (sizeof(Node) + 0.5) +
                  to_double(job.nodes()) * to_double((thread_count() + 1) * (sizeof(Node) + 8) + 8),
              "counting triangles");
  const Buffer<Node> numbers = numbers_by_falling_degree(degrees);
  const EarlierNeighbours graph(earlier_neighbours(job, numbers));
  std::vector<TriangleCounts> parts;
  parts.reserve(thread_count());
  while (parts.size() < thread_count()) parts.emplace_back(graph, job.nodes());
  parallel_ranges(job.nodes(), 64, [&](std::size_t first, std::size_t last, std::size_t thread) {
    if (thread == 0) job.report("triangles", graph.lists.offsets[first], graph.lists.targets.size() + 1);
    for (auto node = static_cast<Node>(first); node < last; ++node) parts[thread].add(node);
  });
  std::vector<double> counts(job.nodes());
  parallel_ranges(job.nodes(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
    for (std::size_t node = first; node < last; ++node) {
      for (const TriangleCounts& part : parts) counts[node] += to_double(part.totals[numbers[node]]);
    }
  });
  return job.triangles.emplace(std::move(counts));
}

}  // namespace

Values triangles(Job& job) { return {triangle_counts(job), ColumnKind::whole}; }

Values clustering(Job& job) {
  std::vector<double> shares = triangle_counts(job);
  const Buffer<Node>& degrees = job.neighbour_counts();
  for (Node node = 0; node < job.nodes(); ++node) {
    const double degree = to_double(degrees[node]);
    if (degree > 1) shares[node] = 2 * shares[node] / (degree * (degree - 1));
  }
  return {std::move(shares)};
}

}  // namespace hyperball::structural
