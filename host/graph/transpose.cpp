// Transposition in two steps that each stay in cache.
//
// Writing each arc straight to its list would miss the cache once an arc. So the arcs are first sorted into a
// few hundred bands of targets, and then each band is sorted by itself. The bands lie in the result's own
// array: in between, an entry packs the target's place in its band with the source's place in its block.
#include "host/graph/transpose.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <limits>
#include <vector>

#include "host/graph/prefetch.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball {
namespace {

class Transposition {
 public:
  Transposition(const Lists& lists, CsrArrays result)
      : from_(lists.csr()), nodes_(lists.nodes()), result_(std::move(result)) {
    const std::uint64_t wanted_bands = std::clamp<std::uint64_t>(lists.arcs() >> 15U, 1, 1024);
    shift_ = std::min(static_cast<unsigned>(std::bit_width((nodes_ - 1) / wanted_bands)), 16U);
    bands_ = ((std::size_t{nodes_} - 1) >> shift_) + 1;

    const Node longest = std::numeric_limits<Node>::max() >> shift_;
    const std::uint64_t work = std::max<std::uint64_t>(lists.arcs() / (8 * thread_count()), 1U << 16U);
    for (Node first = 0; first < nodes_;) {
      const std::uint64_t* start = from_.offsets + first;
      const std::uint64_t* limit = start + std::min<Node>(longest, nodes_ - first);
      first += static_cast<Node>(std::lower_bound(start + 1, limit, *start + work) - start);
      bounds_.push_back(first);
    }
    ends_.resize(blocks() * bands_);
  }

  Lists run() && {
    parallel_tasks(blocks(), [&](std::size_t block, std::size_t) { count(block); });
    std::uint64_t start = 0;
    for (std::size_t band = 0; band < bands_; ++band) {
      for (std::size_t block = 0; block < blocks(); ++block) start += std::exchange(end(block, band), start);
    }
    parallel_tasks(blocks(), [&](std::size_t block, std::size_t) { scatter(block); });
    std::vector<Workspace> workspaces(thread_count());
    parallel_tasks(bands_, [&](std::size_t band, std::size_t thread) { sort(band, workspaces[thread]); });
    return std::move(result_).into_lists();
  }

 private:
  struct Workspace {
    std::vector<Node> entries;
    std::vector<double> weights;
    std::vector<std::uint64_t> next;
  };

  [[nodiscard]] std::size_t blocks() const { return bounds_.size() - 1; }
  std::uint64_t& end(std::size_t block, std::size_t band) { return ends_[block * bands_ + band]; }

  void count(std::size_t block) {
    // Neighbouring arcs often share a band. With four tallies, one increment need not wait for the last.
    std::vector<std::uint64_t> tallies(4 * bands_);
    const unsigned shift = shift_;
    const Node* target = from_.targets + from_.offsets[bounds_[block]];
    const Node* const last = from_.targets + from_.offsets[bounds_[block + 1]];
    for (; last - target >= 4; target += 4) {
      for (std::size_t i = 0; i < 4; ++i) ++tallies[std::size_t{target[i] >> shift} * 4 + i];
    }
    for (; target < last; ++target) ++tallies[std::size_t{*target >> shift} * 4];
    for (std::size_t i = 0; i < tallies.size(); ++i) end(block, i / 4) += tallies[i];
  }

  void scatter(std::size_t block) {
    const unsigned shift = shift_;
    const Node mask = (Node{1} << shift) - 1;
    const Csr from = from_;
    Node* const entries = result_.targets.data();
    double* const weights = result_.weights.data();
    std::uint64_t* const next = &end(block, 0);
    const Node first = bounds_[block];
    const Node last = bounds_[block + 1];
    for (Node source = first; source < last; ++source) {
      const Node high = (source - first) << shift;
      for (std::uint64_t arc = from.offsets[source], stop = from.offsets[source + 1]; arc < stop; ++arc) {
        const Node target = from.targets[arc];
        const std::uint64_t place = next[target >> shift]++;
        entries[place] = high | (target & mask);
        prefetch_next_line(entries + place);
        if (from.weights != nullptr) weights[place] = from.weights[arc];
      }
    }
  }

  void sort(std::size_t band, Workspace& workspace) {
    const unsigned shift = shift_;
    const Node mask = (Node{1} << shift) - 1;
    const std::uint64_t start = band == 0 ? 0 : end(blocks() - 1, band - 1);
    const std::uint64_t stop = end(blocks() - 1, band);
    Node* const sources = result_.targets.data();
    double* const weights = result_.weighted() ? result_.weights.data() : nullptr;
    workspace.entries.assign(sources + start, sources + stop);
    if (weights != nullptr) workspace.weights.assign(weights + start, weights + stop);

    const std::size_t first = band << shift;
    workspace.next.assign(std::min<std::size_t>(std::size_t{mask} + 1, nodes_ - first), 0);
    std::uint64_t* const next = workspace.next.data();
    for (const Node entry : workspace.entries) ++next[entry & mask];
    for (std::uint64_t i = 0, place = start; i < workspace.next.size(); ++i) {
      place += std::exchange(next[i], place);
      result_.offsets[first + i + 1] = place;
    }
    const Node* const entries = workspace.entries.data();
    for (std::size_t block = 0, i = 0; block < blocks(); ++block) {
      const Node base = bounds_[block];
      for (const std::uint64_t last = end(block, band) - start; i < last; ++i) {
        const std::uint64_t place = next[entries[i] & mask]++;
        sources[place] = base + (entries[i] >> shift);
        if (weights != nullptr) weights[place] = workspace.weights[i];
      }
    }
  }

  Csr from_;
  Node nodes_;
  CsrArrays result_;
  unsigned shift_ = 0;  ///< A band has 2^shift targets.
  std::size_t bands_ = 0;
  std::vector<Node> bounds_{0};      ///< Of the blocks of sources.
  std::vector<std::uint64_t> ends_;  ///< For each block and band: a count, then a cursor, and so the end.
};

}  // namespace

Lists transpose(const Lists& lists) {
  return transpose(lists, {lists.nodes(), lists.arcs(), lists.weighted()});
}

Lists transpose(const Lists& lists, CsrArrays result) {
  return lists.arcs() == 0 ? lists : Transposition(lists, std::move(result)).run();
}

bool are_equal(const Lists& one, const Lists& other, bool with_weights) {
  std::atomic<bool> same = true;
  one.for_blocks(1U << 16U, [&](Node first, Node last, const Csr& own) {
    if (!same) return;
    ListScratch scratch;
    const Csr theirs = other.slice(first, last, scratch);
    for (Node i = 0; i < last - first && same; ++i) {
      const auto equal = [&](const auto* a, const auto* b) {
        return std::equal(a + own.offsets[i], a + own.offsets[i + 1], b + theirs.offsets[i],
                          b + theirs.offsets[i + 1]);
      };
      if (!equal(own.targets, theirs.targets) ||
          (with_weights && own.weights != nullptr && !equal(own.weights, theirs.weights)))
        same = false;
    }
  });
  return same;
}

}  // namespace hyperball
