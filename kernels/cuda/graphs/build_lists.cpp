// One stable sort of the arcs' keys gives the successors, and a second, by half of the bits, the predecessors.
//
// An edge is two arcs from the start, so an undirected graph takes one sort. A loop at v is the entry v in a
// list beyond those of the nodes, where it is merged like any arc. An undirected loop's second arc goes to yet
// another list, and is dropped.
//
// The host adds up the hashes of the keys as it sends them. The finished lists must have that sum, less what
// merging took away, and must ascend. What arrives on the host must add up to what the device holds.
#include "kernels/cuda/graphs/build_lists.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

#include "kernels/common/csr_arrays.hpp"
#include "kernels/cuda/graphs/arc_keys.hpp"
#include "kernels/cuda/graphs/staging.hpp"

namespace hyperball::cuda {
namespace {

class ListBuilder {
 public:
  ListBuilder(Node nodes, std::uint64_t count, bool weighted, int gpu, const Limits& limits)
      : stream(gpu, limits),
        keys(stream, nodes, count, weighted),
        staging(stream, smaller(limits.chunk_arcs / 4, count + nodes)),
        nodes_(nodes),
        weighted_(weighted) {}

  /// The lists of the sorted keys, whose hashes must add up to `hashes`. That then leaves out the loops, and so
  /// do the keys.
  Lists take_lists(std::uint64_t& hashes, bool turned, BuiltLists* loops = nullptr) {
    const ListSums sums = keys.make_lists(turned);
    if (sums.hashes + sums.loop_hashes != hashes || sums.disorders > 0)
      throw WrongResult("the lists that the GPU built do not hold the arcs that it was given");
    hashes = sums.hashes;

    const Range range("download lists");
    std::uint64_t ends[3] = {};
    std::uint64_t words = staging.download(ends, keys.offsets.data() + nodes_, 3);
    const auto require = [](bool intact) {
      if (!intact) throw WrongResult("the lists that the GPU built were damaged on their way to the host");
    };
    require(std::ranges::is_sorted(ends) && ends[2] == keys.size);
    CsrArrays csr(nodes_, ends[0], weighted_);
    csr.offsets[nodes_] = ends[0];
    words += staging.download(csr.offsets.data(), keys.offsets.data(), nodes_);
    words += download_arcs(0, ends[0], csr.targets.data(), csr.weights.data());
    if (loops != nullptr) {
      loops->loops.resize(ends[2] - ends[0]);
      loops->loop_weights.resize(weighted_ ? loops->loops.size() : 0);
      words += download_arcs(ends[0], ends[2], loops->loops.data(), loops->loop_weights.data());
      loops->loops.resize(ends[1] - ends[0]);
      loops->loop_weights.resize(weighted_ ? loops->loops.size() : 0);
    }
    require(words == sums.words);
    keys.size = ends[0];
    return std::move(csr).into_lists();
  }

  Stream stream;
  ArcKeys keys;
  Staging staging;

 private:
  std::uint64_t download_arcs(std::uint64_t first, std::uint64_t last, Node* entries, double* weights) {
    const std::uint64_t words = staging.download(entries, keys.entries() + first, last - first);
    return words +
           (weighted_ ? staging.download(weights, keys.arrays.weights.data() + first, last - first) : 0);
  }

  Node nodes_;
  bool weighted_;
};

struct Written {
  std::uint64_t hashes = 0;
  std::uint64_t loops = 0;
};

/// Writes the keys of all arcs of `run`, and their weights. The loop has no branch, so it runs in vectors.
template <bool directed, bool weighted>
Written write_keys(const ArcRun run, Node nodes, unsigned entry_bits, std::uint64_t* __restrict keys,
                   double* __restrict weights) {
  Written written;
  Node loops = 0;  // A task is short.
  for (std::size_t i = 0; i < run.size; ++i) {
    const Node source = run.sources[i];
    const Node target = run.targets[i];
    const auto write = [&](std::size_t at, Node owner, Node entry) {
      keys[at] = std::uint64_t{owner} << entry_bits | entry;
      if constexpr (weighted) weights[at] = run.weights[i];
      written.hashes += arc_hash(keys[at], weighted ? bits_of(run.weights[i]) : 0);
    };
    loops += source == target ? 1 : 0;
    write(directed ? i : 2 * i, source == target ? nodes : source, target);
    if constexpr (!directed) write(2 * i + 1, source == target ? nodes + 1 : target, source);
  }
  written.loops = loops;
  return written;
}

}  // namespace

std::optional<BuiltLists> build_lists(Node nodes, std::span<const ArcRun> arcs, ArcKind kind, int gpu,
                                      const Limits& limits) {
  std::vector<std::uint64_t> starts{0};
  for (const ArcRun& run : arcs) starts.push_back(starts.back() + run.size);
  const std::uint64_t keys_per_arc = kind.directed ? 1 : 2;
  ListBuilder builder(nodes, starts.back() * keys_per_arc, kind.weighted, gpu, limits);
  std::atomic<std::uint64_t> loops = 0;
  const auto write = kind.directed ? (kind.weighted ? write_keys<true, true> : write_keys<true, false>)
                                   : (kind.weighted ? write_keys<false, true> : write_keys<false, false>);
  const auto fill = [&](std::uint64_t first, std::uint64_t last, std::uint64_t* keys, double* weights) {
    std::uint64_t sum = 0;
    for (std::uint64_t done = 0; first + done < last;) {
      const std::uint64_t arc = (first + done) / keys_per_arc;
      const auto i = static_cast<std::size_t>(std::ranges::upper_bound(starts, arc) - starts.begin() - 1);
      const std::uint64_t skipped = arc - starts[i];
      const ArcRun run{arcs[i].sources + skipped, arcs[i].targets + skipped,
                       kind.weighted ? arcs[i].weights + skipped : nullptr,
                       std::min(last / keys_per_arc, starts[i + 1]) - arc};
      const Written written =
          write(run, nodes, builder.keys.entry_bits, keys + done, kind.weighted ? weights + done : nullptr);
      sum += written.hashes;
      loops += written.loops;
      done += run.size * keys_per_arc;
    }
    return sum;
  };
  std::uint64_t hashes = builder.staging.upload(builder.keys.arrays, fill);

  builder.keys.sort(false);
  const Merged merged = builder.keys.merge_repeats(kind.lengths, limits.weighted_copies);
  if (merged.refusals > 0) return std::nullopt;
  hashes -= merged.lost_hashes;
  BuiltLists built;
  built.in = built.out = builder.take_lists(hashes, false, &built);
  built.self_loops = loops;
  built.repeated_arcs = starts.back() - loops - built.out.arcs() / keys_per_arc;
  if (kind.directed) {
    builder.keys.sort(true);
    built.in = builder.take_lists(hashes, true);
  }
  return built;
}

Lists transpose_lists(const Lists& lists, int gpu, const Limits& limits) {
  ListBuilder builder(lists.nodes(), lists.arcs(), lists.weighted(), gpu, limits);
  const auto fill = [&](std::uint64_t first, std::uint64_t last, std::uint64_t* keys, double* weights) {
    const Csr csr = lists.csr();
    const unsigned entry_bits = builder.keys.entry_bits;
    std::uint64_t sum = 0;
    std::uint64_t arc = first;
    for (Node node = lists.owner_of_arc(first); arc < last; ++node) {
      for (const std::uint64_t end = std::min(last, csr.offsets[node + 1]); arc < end; ++arc) {
        keys[arc - first] = std::uint64_t{csr.targets[arc]} << entry_bits | node;
        if (weights != nullptr) weights[arc - first] = csr.weights[arc];
        sum += arc_hash(keys[arc - first], weights != nullptr ? bits_of(csr.weights[arc]) : 0);
      }
    }
    return sum;
  };
  std::uint64_t hashes = builder.staging.upload(builder.keys.arrays, fill);
  builder.keys.sort(true);
  return builder.take_lists(hashes, false);
}

}  // namespace hyperball::cuda
