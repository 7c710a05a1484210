// Sorting more arcs than memory holds, with one pass to disk and one back.
//
// Each chunk of arcs becomes a run that is sorted only by its sources' groups of 64, while the arcs of each
// group are counted. From the counts the nodes are cut into batches that fit the cache. A batch takes its arcs
// from the front of every run and sorts them in memory, so there is no heap to merge through and threads share
// the work.
#include <algorithm>
#include <bit>
#include <mutex>
#include <numeric>
#include <vector>

#include "host/base/machine.hpp"
#include "host/graph/gap_format.hpp"
#include "host/graph/list_stream.hpp"
#include "host/graph/sort_keys.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball {
namespace {

template <class Key>
struct RunArc {
  Node source;
  Node target;
};

template <>
struct RunArc<WeightedKey> {
  Node source;
  Node target;
  double weight;
};

template <class Key>
class DiskSort final : public ListStream {
 public:
  DiskSort(const ArcList& arcs, Node nodes, Orientation orientation, const Context& context)
      : nodes_(nodes),
        node_bits_(static_cast<unsigned>(std::bit_width(nodes))),
        orientation_(orientation),
        lengths_(arcs.lengths),
        file_(context),
        own_(thread_count()) {
    require_memory(2.0 * sizeof(std::uint64_t) * static_cast<double>(group_count(nodes)),
                   "counting the arcs of so many nodes", context);
    group_arcs_.resize(group_count(nodes));
    write_runs(arcs, context);

    // A quarter of the budget is for reading ahead in the runs, and half for the batches.
    const std::uint64_t budget = memory_budget(context);
    const std::uint64_t run_count = std::max<std::size_t>(runs_.size(), 1);
    read_ahead_ = std::clamp<std::uint64_t>(budget / 4 / run_count / sizeof(Arc), 64, 1U << 15U);
    constexpr std::uint64_t arc_bytes =
        2 * sizeof(Key) + 3 * sizeof(Node) + (Key::weighted ? sizeof(double) : 0);
    batch_arcs_ =
        std::min(std::max<std::uint64_t>(1U << 15U, 64 * run_count), budget / 2 / arc_bytes / thread_count());
    const std::uint64_t largest = *std::max_element(group_arcs_.begin(), group_arcs_.end());
    require_memory(static_cast<double>(largest * arc_bytes), "sorting the arcs of the best-connected 64 nodes",
                   context);
  }

  bool claim(std::size_t thread) override {
    if (next_group_ == group_arcs_.size()) return false;
    Batch& batch = own_[thread];
    const std::uint64_t first = next_group_ * group_nodes;
    const std::size_t limit =
        std::min<std::size_t>(group_arcs_.size(), next_group_ + (1U << 16U) / group_nodes);
    std::uint64_t arcs = group_arcs_[next_group_++];
    while (next_group_ < limit && arcs + group_arcs_[next_group_] <= batch_arcs_)
      arcs += group_arcs_[next_group_++];
    const std::uint64_t last = std::min<std::uint64_t>(next_group_ * group_nodes, nodes_);
    batch.first = static_cast<Node>(first);
    batch.count = static_cast<Node>(last - first);
    batch.arcs = arcs;
    if (batch.keys.size() < 2 * arcs) batch.keys = Buffer<Key>(2 * std::max(arcs, batch_arcs_));

    Key* out = batch.keys.data();
    const unsigned node_bits = node_bits_;
    for (Run& run : runs_) {
      while (run.next < run.held.size() || read_on(run)) {
        const Arc* arc = run.held.data() + run.next;
        const Arc* const end = run.held.data() + run.held.size();
        for (; arc < end && arc->source < last; ++arc, ++out) {
          out->key = (arc->source - first) << node_bits | arc->target;
          if constexpr (Key::weighted) out->weight = arc->weight;
        }
        run.next = static_cast<std::size_t>(arc - run.held.data());
        if (arc < end) break;
      }
    }
    return true;
  }

  ListBatch make(std::size_t thread) override {
    Batch& batch = own_[thread];
    batch.offsets.assign(std::size_t{batch.count} + 1, 0);
    batch.targets.resize(batch.arcs);
    batch.weights.resize(Key::weighted ? batch.arcs + 1 : 0);
    batch.loops.clear();
    ListBatch result{
        batch.first,
        batch.count,
        {batch.offsets.data(), batch.targets.data(), Key::weighted ? batch.weights.data() : nullptr},
        {},
        0,
        0};
    const unsigned node_bits = node_bits_;
    const unsigned bits = node_bits + static_cast<unsigned>(std::bit_width(batch.count - 1));
    std::size_t kept = 0;
    sort_and_merge(std::span(batch.keys.data(), batch.arcs), batch.keys.data() + batch.arcs, bits, lengths_,
                   [&](const Key& arc, std::size_t copies) {
                     const auto row = static_cast<Node>(arc.key >> node_bits);
                     const auto target = static_cast<Node>(arc.key & ((std::uint64_t{1} << node_bits) - 1));
                     if (batch.first + row == target) {
                       result.self_loops += copies;
                       return batch.loops.push_back({target, arc.weight});
                     }
                     if (copies > 1 && (orientation_ != Orientation::both || batch.first + row < target))
                       result.repeated_arcs += copies - 1;
                     if constexpr (Key::weighted) batch.weights[kept] = arc.weight;
                     batch.targets[kept++] = target;
                     ++batch.offsets[row + 1];
                   });
    std::partial_sum(batch.offsets.begin(), batch.offsets.end(), batch.offsets.begin());
    result.loops = batch.loops;
    return result;
  }

 private:
  using Arc = RunArc<Key>;

  struct Run {
    std::uint64_t start = 0;  ///< Of what is still on disk, in arcs.
    std::uint64_t left = 0;
    std::vector<Arc> held;
    std::size_t next = 0;
  };

  struct alignas(128) Batch {
    Node first = 0;
    Node count = 0;
    std::size_t arcs = 0;
    Buffer<Key> keys;
    std::vector<std::uint64_t> offsets;
    std::vector<Node> targets;
    std::vector<double> weights;
    std::vector<Loop> loops;
  };

  void write_runs(const ArcList& arcs, const Context& context) {
    struct Workspace {
      ArcChunk chunk;
      Buffer<Arc> arcs;
    };
    std::vector<Workspace> workspaces(thread_count());
    std::mutex counting;
    const std::size_t ways = orientation_ == Orientation::both ? 2 : 1;
    runs_.resize(arcs.chunks());
    parallel_tasks(runs_.size(), [&](std::size_t index, std::size_t thread) {
      if (thread == 0)
        context.progress({"sorting arcs on disk", 0, {}, to_double(index) / to_double(runs_.size()), {}});
      Workspace& workspace = workspaces[thread];
      const ArcChunk& chunk = arcs.chunk(index, workspace.chunk);
      if (workspace.arcs.size() < 2 * ways * chunk.size) workspace.arcs = Buffer<Arc>(2 * ways * chunk.size);
      Arc* const end = orient(chunk, workspace.arcs.data());
      const std::span sorted =
          radix_sort(std::span(workspace.arcs.data(), end), end, std::max(node_bits_, 7U) - 6,
                     [](const Arc& arc) { return arc.source / group_nodes; });
      runs_[index].start = ways * arcs.arcs_before(index);
      runs_[index].left = sorted.size();
      file_.write(runs_[index].start * sizeof(Arc), sorted.data(), sorted.size_bytes());
      const std::lock_guard lock(counting);
      for (const Arc& arc : sorted) ++group_arcs_[arc.source / group_nodes];
    });
  }

  Arc* orient(const ArcChunk& chunk, Arc* out) const {
    for (std::size_t i = 0; i < chunk.size; ++i) {
      const auto put = [&](Node source, Node target) {
        out->source = source;
        out->target = target;
        if constexpr (Key::weighted) out->weight = chunk.weights[i];
        ++out;
      };
      if (orientation_ != Orientation::backward) put(chunk.sources[i], chunk.targets[i]);
      if (orientation_ != Orientation::forward && chunk.sources[i] != chunk.targets[i])
        put(chunk.targets[i], chunk.sources[i]);
    }
    return out;
  }

  bool read_on(Run& run) const {
    if (run.left == 0) return false;
    run.held.resize(std::min(run.left, read_ahead_));
    file_.read(run.start * sizeof(Arc), run.held.data(), run.held.size() * sizeof(Arc));
    run.start += run.held.size();
    run.left -= run.held.size();
    run.next = 0;
    return true;
  }

  Node nodes_;
  unsigned node_bits_;
  Orientation orientation_;
  bool lengths_;
  ScratchFile file_;
  std::vector<std::uint64_t> group_arcs_;
  std::vector<Run> runs_;
  std::vector<Batch> own_;
  std::uint64_t read_ahead_ = 0;
  std::uint64_t batch_arcs_ = 0;
  std::size_t next_group_ = 0;
};

}  // namespace

std::unique_ptr<ListStream> sort_on_disk(const ArcList& arcs, Node nodes, Orientation orientation,
                                         const Context& context) {
  if (arcs.weighted()) return std::make_unique<DiskSort<WeightedKey>>(arcs, nodes, orientation, context);
  return std::make_unique<DiskSort<PlainKey>>(arcs, nodes, orientation, context);
}

}  // namespace hyperball
