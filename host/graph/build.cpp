// The CSR builder: a radix sort whose later passes stay in cache.
//
// Each chunk is first grouped by band of sources, which leaves only the low 16 bits of a source to be kept.
// Each band then gathers its arcs from all chunks, sorts them and writes its lists. Every step is stable, so
// the weights of a repeated arc add up in the order of the file, whatever the number of threads.
#include "host/graph/build.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "host/base/machine.hpp"
#include "host/base/phase.hpp"
#include "host/graph/gpu_build.hpp"
#include "host/graph/prefetch.hpp"
#include "host/graph/sort_keys.hpp"
#include "host/graph/transpose.hpp"
#include "kernels/common/csr_arrays.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball {
namespace {

struct BandedChunk {
  Buffer<std::uint16_t> low_sources;
  Buffer<Node> targets;
  Buffer<double> weights;
  std::vector<std::uint32_t> ends;  ///< Of each band.

  [[nodiscard]] std::size_t start(std::size_t band) const { return band == 0 ? 0 : ends[band - 1]; }
};

struct Band {
  std::uint64_t start = 0;  ///< Where its lists are written, before the gaps between bands are closed.
  std::uint64_t read = 0;
  std::uint64_t kept = 0;
  std::uint64_t self_loops = 0;
  std::vector<Loop> loops;
};

class Builder {
 public:
  Builder(Node nodes, ArcList& arcs, bool directed)
      : nodes_(nodes), arcs_(arcs.size()), weighted_(arcs.weighted()), lengths_(arcs.lengths) {
    const std::uint64_t last = std::max<Node>(nodes, 1) - 1;
    node_bits_ = static_cast<unsigned>(std::bit_width(last));
    const std::uint64_t wanted_bands = std::clamp<std::uint64_t>(arcs_ >> 15U, 1, 4096);
    shift_ = std::min(static_cast<unsigned>(std::bit_width(last / wanted_bands)), 16U);
    bands_.resize((last >> shift_) + 1);

    std::vector<ArcChunk> chunks = arcs.take_chunks();
    chunks_.resize(chunks.size());
    std::vector<Buffer<Node>> spares(thread_count());
    parallel_tasks(chunks.size(), [&](std::size_t i, std::size_t thread) {
      if (!directed) point_upwards(chunks[i]);
      chunks_[i] = group(std::move(chunks[i]), spares[thread]);
    });
    std::uint64_t start = 0;
    for (std::size_t band = 0; band < bands_.size(); ++band) {
      for (const BandedChunk& chunk : chunks_) bands_[band].read += chunk.ends[band] - chunk.start(band);
      bands_[band].start = std::exchange(start, start + bands_[band].read);
    }
  }

  /// Sets `out`, the loops and the counts. An edge is in the list of its lower end only.
  void run(GraphData& graph) && {
    CsrArrays csr(nodes_, arcs_, weighted_);
    if (weighted_) {
      write_bands<WeightedKey>(csr);
    } else {
      write_bands<PlainKey>(csr);
    }
    chunks_.clear();
    for (const Band& band : bands_) {
      graph.loops.insert(graph.loops.end(), band.loops.begin(), band.loops.end());
      graph.self_loops += band.self_loops;
      graph.repeated_arcs += band.read - band.kept - band.self_loops;
    }
    close_gaps(csr, arcs_ - graph.self_loops - graph.repeated_arcs);
    graph.out = std::move(csr).into_lists();
  }

 private:
  static void point_upwards(ArcChunk& chunk) {
    for (std::size_t i = 0; i < chunk.size; ++i) {
      const Node a = chunk.sources[i];
      const Node b = chunk.targets[i];
      chunk.sources[i] = std::min(a, b);
      chunk.targets[i] = std::max(a, b);
    }
  }

  /// `spare` passes one chunk's memory on to the next, which saves the system from clearing fresh pages.
  BandedChunk group(ArcChunk chunk, Buffer<Node>& spare) const {
    BandedChunk result{Buffer<std::uint16_t>(chunk.size),
                       spare.size() >= chunk.size ? std::move(spare) : Buffer<Node>(chunk.size),
                       Buffer<double>(weighted_ ? chunk.size : 0), std::vector<std::uint32_t>(bands_.size())};
    const unsigned shift = shift_;
    const Node mask = (Node{1} << shift) - 1;
    const bool weighted = weighted_;
    std::uint32_t* const next = result.ends.data();
    for (std::size_t i = 0; i < chunk.size; ++i) ++next[chunk.sources[i] >> shift];
    std::uint32_t start = 0;
    for (std::uint32_t& count : result.ends) start += std::exchange(count, start);
    for (std::size_t i = 0; i < chunk.size; ++i) {
      const Node source = chunk.sources[i];
      const std::uint32_t place = next[source >> shift]++;
      result.low_sources[place] = static_cast<std::uint16_t>(source & mask);
      result.targets[place] = chunk.targets[i];
      prefetch_next_line(&result.low_sources[place]);
      prefetch_next_line(&result.targets[place]);
      if (weighted) result.weights[place] = chunk.weights[i];
    }
    spare = std::move(chunk.targets);
    return result;
  }

  template <class Key>
  void write_bands(CsrArrays& csr) {
    std::vector<std::vector<Key>> workspaces(thread_count());
    parallel_tasks(bands_.size(), [&](std::size_t band, std::size_t thread) {
      std::vector<Key>& workspace = workspaces[thread];
      const std::size_t size = bands_[band].read;
      if (workspace.size() < 2 * size) workspace.resize(2 * size);
      const unsigned node_bits = node_bits_;
      Key* out = workspace.data();
      for (const BandedChunk& chunk : chunks_) {
        for (std::size_t i = chunk.start(band), end = chunk.ends[band]; i < end; ++i, ++out) {
          out->key = std::uint64_t{chunk.low_sources[i]} << node_bits | chunk.targets[i];
          if constexpr (Key::weighted) out->weight = chunk.weights[i];
        }
      }
      write_lists(band, std::span(workspace.data(), size), out, csr);
    });
  }

  /// Leaves each node's degree in the place of its list's end.
  template <class Key>
  void write_lists(std::size_t index, std::span<Key> arcs, Key* spare, CsrArrays& csr) {
    Band& band = bands_[index];
    const unsigned node_bits = node_bits_;
    const std::uint64_t first = index << shift_;
    std::uint64_t place = band.start;
    sort_and_merge(arcs, spare, shift_ + node_bits, lengths_, [&](const Key& arc, std::size_t copies) {
      const auto source = static_cast<Node>(first + (arc.key >> node_bits));
      const auto target = static_cast<Node>(arc.key & ((std::uint64_t{1} << node_bits) - 1));
      if (source == target) {
        band.self_loops += copies;
        return band.loops.push_back({source, arc.weight});
      }
      if constexpr (Key::weighted) csr.weights[place] = arc.weight;
      csr.targets[place++] = target;
      ++csr.offsets[std::size_t{source} + 1];
    });
    band.kept = place - band.start;
  }

  void close_gaps(CsrArrays& csr, std::uint64_t kept) const {
    for (std::size_t node = 0; node < nodes_; ++node) csr.offsets[node + 1] += csr.offsets[node];
    if (kept == arcs_) return;
    // Where many arcs were repeats, shorter arrays give their memory back.
    const bool shrink = kept < arcs_ - arcs_ / 8;
    CsrArrays shorter(0, shrink ? kept : 0, weighted_);
    CsrArrays& to = shrink ? shorter : csr;
    std::uint64_t place = 0;
    for (const Band& band : bands_) {
      std::memmove(to.targets.data() + place, csr.targets.data() + band.start, band.kept * sizeof(Node));
      if (weighted_)
        std::memmove(to.weights.data() + place, csr.weights.data() + band.start, band.kept * sizeof(double));
      place += band.kept;
    }
    if (!shrink) return;
    csr.targets = std::move(shorter.targets);
    csr.weights = std::move(shorter.weights);
  }

  Node nodes_;
  std::uint64_t arcs_;
  bool weighted_;
  bool lengths_;
  unsigned node_bits_ = 0;
  unsigned shift_ = 0;  ///< A band has 2^shift sources.
  std::vector<BandedChunk> chunks_;
  std::vector<Band> bands_;
};

/// Each node's lower neighbours, followed by its higher ones.
Lists with_both_ends(const Lists& higher) {
  const Lists lower = transpose(higher);
  CsrArrays both(higher.nodes(), 2 * higher.arcs(), higher.weighted());
  parallel_ranges(higher.nodes(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
    std::uint64_t place = lower.csr().offsets[first] + higher.csr().offsets[first];
    for (std::size_t node = first; node < last; ++node) {
      for (const Csr& half : {lower.csr(), higher.csr()}) {
        for (std::uint64_t arc = half.offsets[node]; arc < half.offsets[node + 1]; ++arc, ++place) {
          both.targets[place] = half.targets[arc];
          if (half.weights != nullptr) both.weights[place] = half.weights[arc];
        }
      }
      both.offsets[node + 1] = place;
    }
  });
  return std::move(both).into_lists();
}

}  // namespace

GraphData build_graph(Node nodes, ArcList& arcs, bool directed, const Context& context) {
  const auto arc_bytes = static_cast<double>(sizeof(Node) + (arcs.weighted() ? sizeof(double) : 0));
  require_memory((directed ? 1 : 1.5) * 16 * static_cast<double>(nodes) +
                     (directed ? 2.5 : 4) * arc_bytes * static_cast<double>(arcs.size()),
                 "building the graph", context);
  context.progress({"sorting arcs", 0, {}, {}, {}});
  GraphData graph;
  graph.directed = directed;
  graph.lengths = arcs.lengths;
  if (build_on_gpu(nodes, arcs, graph, context)) {
    arcs.take_chunks();
    return graph;
  }
  const Phase phase("build", context);
  Builder(nodes, arcs, directed).run(graph);
  if (!directed) graph.out = with_both_ends(graph.out);
  graph.in = directed ? transpose(graph.out) : graph.out;
  return graph;
}

void add_predecessors(GraphData& graph, const Context& context) {
  context.progress({"sorting arcs", 0, {}, {}, {}});
  if (transpose_on_gpu(graph, context)) return;
  const Phase phase("build", context);
  graph.in = transpose(graph.out);
}

void collect_arcs(const GraphData& graph, ArcList& arcs) {
  ListScratch scratch;
  const std::vector<Node> bounds = graph.out.blocks(1U << 16U);
  for (std::size_t block = 1; block < bounds.size(); ++block) {
    const Node first = bounds[block - 1];
    const Csr part = graph.out.slice(first, bounds[block], scratch);
    for (Node node = first; node < bounds[block]; ++node) {
      for (std::uint64_t arc = part.offsets[node - first]; arc < part.offsets[node - first + 1]; ++arc) {
        if (graph.directed || node < part.targets[arc])
          arcs.add(node, part.targets[arc], part.weights != nullptr ? part.weights[arc] : 1);
      }
    }
  }
  for (const Loop& loop : graph.loops) arcs.add(loop.node, loop.node, loop.weight);
}

}  // namespace hyperball
