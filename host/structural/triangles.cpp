// The triangles at each node, and the clustering coefficient.
//
// Nodes are renumbered by falling degree, and each keeps only its neighbours with lower numbers. No such list
// is longer than sqrt(2m), and each triangle is found once, from its last node (Chiba and Nishizeki; Latapy).
// Most entries name hubs, whose cells then lie together in the cache.
#include <atomic>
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
    const Node* const end = targets.data() + offsets[own + 1];
    for (const Node* other = list.data(); next != end; ++other) {
      *next = numbers[*other];
      next += *next < own ? 1 : 0;
    }
  });
  return {std::move(offsets), std::move(targets)};
}

/// One thread's counts.
struct TriangleCounts {
  /// 0, but for the earlier neighbours of the node at hand: 1 plus the triangles in which they come first.
  Buffer<Node> cells;
  Buffer<std::uint64_t> totals;

  /// Those whose last node is `last`.
  void add(const CsrArrays& lists, Node last) {
    const auto list = [&](Node node) {
      return std::span(lists.targets.data() + lists.offsets[node],
                       lists.targets.data() + lists.offsets[node + 1]);
    };
    const std::span<const Node> own = list(last);
    if (own.size() < 2) return;
    Node* const cell = cells.data();
    for (const Node node : own) cell[node] = 1;
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (i + 2 < own.size()) __builtin_prefetch(list(own[i + 2]).data());
      std::uint64_t found = 0;
      for (const Node first : list(own[i])) {
        const Node closes = cell[first] != 0 ? 1 : 0;
        cell[first] += closes;
        found += closes;
      }
      totals[own[i]] += found;
      totals[last] += found;
    }
    for (const Node node : own) totals[node] += std::exchange(cell[node], 0) - 1;
  }
};

const std::vector<double>& triangle_counts(Job& job) {
  if (job.triangles) return *job.triangles;
  if (job.nodes() == 0) return job.triangles.emplace();
  const Buffer<Node>& degrees = job.neighbour_counts();
  job.require(std::accumulate(degrees.begin(), degrees.end(), 0.0) / 2 * sizeof(Node) +
                  to_double(job.nodes()) * to_double((thread_count() + 1) * (sizeof(Node) + 8) + 8),
              "counting triangles");
  const Buffer<Node> numbers = numbers_by_falling_degree(degrees);
  const CsrArrays lists = earlier_neighbours(job, numbers);
  std::vector<TriangleCounts> parts(thread_count());
  for (TriangleCounts& part : parts) part = {Buffer<Node>(job.nodes()), Buffer<std::uint64_t>(job.nodes())};
  parallel_ranges(job.nodes(), 64, [&](std::size_t first, std::size_t last, std::size_t thread) {
    if (thread == 0) job.report("triangles", lists.offsets[first], lists.targets.size() + 1);
    for (auto node = static_cast<Node>(first); node < last; ++node) parts[thread].add(lists, node);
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
