// Merges the rows that the filter listed, and scores the nodes that changed.
//
// A node's union stays in vector registers across its arcs. Rows lie at random places, so the kernel prefetches
// along the list, across node boundaries. A long list is left as soon as the union covers the round's ceiling,
// which in a small-world graph saves most of the last dense rounds, and is thinned once it covers the floor.
#include "kernels/cpu/balls/unions.hpp"

#include "kernels/cpu/targets.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/balls/unions.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/cpu/balls/tile-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hyperball::cpu::HWY_NAMESPACE {
namespace {

/// Rows merged between two looks at the ceiling and the floor. They stay in the cache from tile to tile.
constexpr std::size_t stretch = 16;

/// A list of rows whose addresses are all known.
struct KnownRows {
  const std::uint8_t* const* rows;

  [[nodiscard]] HWY_INLINE const std::uint8_t* locate(std::size_t i) const { return rows[i]; }
};

/// The rows of a batch's live arcs. Each address is worked out when its row is due to be prefetched, in time
/// that would otherwise be spent waiting for the rows before it.
struct LiveRows {
  const std::uint8_t** rows;
  const Node* nodes;
  IndexedSet senders;
  const std::uint8_t* generation;
  std::size_t row_bytes;

  HWY_INLINE const std::uint8_t* locate(std::size_t i) const {
    __builtin_prefetch(senders.words + nodes[i + live_ahead - rows_ahead] / 64);
    return rows[i] = generation + senders.index(nodes[i]) * row_bytes;
  }
};

template <class T, class Rows>
HWY_INLINE void merge_into_tile(T& tile, Rows list, std::size_t first, std::size_t last, std::size_t ahead,
                                std::size_t offset) {
  for (std::size_t i = first; i < last; ++i) {
    T::prefetch(list.locate(i + ahead) + offset);
    tile.merge(list.rows[i] + offset);
  }
}

/// Merges the rows from `first` up to `last`, of which the first `rows_lead` have been located.
template <class T, class Rows>
HWY_INLINE bool merge_tiles(std::size_t row_bytes, const std::uint8_t* own, Rows list, std::size_t first,
                            std::size_t last, std::uint8_t* result) {
  const std::size_t ahead = rows_lead(row_bytes);
  bool grew = false;
  for (std::size_t offset = 0; offset < row_bytes; offset += T::bytes) {
    T tile;
    tile.load(own + offset);
    if (offset == 0) {
      merge_into_tile(tile, list, first, last, ahead, offset);
    } else {
      merge_into_tile(tile, KnownRows{list.rows}, first, last, ahead, offset);
    }
    grew |= tile.differs(own + offset);
    tile.store(result + offset);
  }
  return grew;
}

template <class T>
bool merge_rows(std::size_t row_bytes, const std::uint8_t* own, const std::uint8_t* const* rows,
                std::size_t count, std::uint8_t* result) {
  return T::starting_from(own, row_bytes, [&]<class Quick>() HYPERBALL_INLINE_LAMBDA {
    return merge_tiles<Quick>(row_bytes, own, KnownRows{rows}, 0, count, result);
  });
}

template <class T>
HWY_INLINE bool covers_row(std::size_t row_bytes, const std::uint8_t* row, const std::uint8_t* other) {
  for (std::size_t offset = 0; offset < row_bytes; offset += T::bytes) {
    T tile;
    tile.load(row + offset);
    tile.merge(other + offset);
    if (tile.differs(row + offset)) return false;
  }
  return true;
}

/// Moves the nodes from `first` up to `last` whose bit is set to the end, and returns where they begin.
HWY_NOINLINE std::size_t keep_marked(const std::uint64_t* bits, Node* nodes, std::size_t first,
                                     std::size_t last) {
  std::size_t kept = last;
  for (std::size_t i = last; i-- > first;) {
    const Node node = nodes[i];
    nodes[kept - 1] = node;
    kept -= has_bit(bits, node) ? 1 : 0;
  }
  return kept;
}

template <class T>
double count_row(const AnyCounter& counter, const TallyTables& tables, const std::uint8_t* row) {
  auto sums = T::no_sums();
  for (std::size_t offset = 0; offset < counter.row_bytes; offset += T::bytes) {
    T tile;
    tile.load(row + offset);
    tile.tally(tables, sums);
  }
  return counter.as<typename T::Type>().estimate(T::total(sums).unpacked());
}

HWY_INLINE std::uint32_t sum_bytes(const std::uint8_t* row, std::size_t row_bytes) {
  const hn::CappedTag<std::uint8_t, 16> d;
  const hn::Repartition<std::uint64_t, decltype(d)> words;
  auto sums = hn::Zero(words);
  for (std::size_t offset = 0; offset < row_bytes; offset += 16)
    sums = hn::Add(sums, hn::SumsOf8(hn::Load(d, row + offset)));
  return static_cast<std::uint32_t>(hn::GetLane(hn::SumOfLanes(words, sums)));
}

/// Returns whether the row of a sink that keeps none is new.
HWY_NOINLINE bool note_sink(const RoundJob& job, Node sink, const std::uint8_t* row, bool settles) {
  SinkNote& note = job.sink_notes[job.problem->rowless.nodes.index(sink)];
  const std::uint32_t sum = sum_bytes(row, job.counter.row_bytes);
  return std::exchange(note, {sum, settles ? 1U : note.settled}).byte_sum != sum;
}

/// For a batched counter with arrivals or node weights, where the bits that a row gained matter one by one.
HWY_NOINLINE void score_new_bits(const RoundJob& job, const Visit& visit, Worker& worker) {
  const std::size_t row_bytes = job.counter.row_bytes;
  const std::uint8_t* merged = worker.merged.data();
  if (!worker.arrivals.empty()) {
    const hn::CappedTag<std::uint8_t, 16> d;
    std::uint8_t* pending = worker.pending_arrivals.data();
    for (std::size_t offset = 0; offset < row_bytes; offset += 16) {
      const auto gained = hn::Xor(hn::Load(d, merged + offset), hn::Load(d, visit.own + offset));
      for (unsigned bit = 0; bit < 8; ++bit) {
        std::uint8_t* counts = pending + bit * row_bytes + offset;
        const auto set = hn::TestBit(gained, hn::Set(d, static_cast<std::uint8_t>(1U << bit)));
        hn::Store(hn::Sub(hn::Load(d, counts), hn::VecFromMask(d, set)), d, counts);
      }
    }
    if (++worker.pending_rows == 255) settle_arrivals(row_bytes, worker);
  }
  if (job.problem->node_weights.empty()) return;
  std::uint64_t weight = 0;
  for (std::size_t offset = 0; offset < row_bytes; offset += 8) {
    std::uint64_t now = 0;
    std::uint64_t before = 0;
    std::memcpy(&now, merged + offset, 8);
    std::memcpy(&before, visit.own + offset, 8);
    if (now == before) continue;
    if (worker.arrivals.empty()) {
      for (unsigned byte = 0; byte < 8; ++byte)
        weight += job.byte_weights[(offset + byte) * 256 + ((now ^ before) >> (8 * byte)) % 256];
      continue;
    }
    for (std::uint64_t gained = now ^ before; gained != 0; gained &= gained - 1) {
      const std::size_t bit = offset * 8 + static_cast<std::size_t>(std::countr_zero(gained));
      weight += weigh_gain(job, visit.node, bit, worker);
    }
  }
  grow_by(job, visit.node, weight, worker);
}

template <class C>
HWY_NOINLINE void score_tallies(const RoundJob& job, Worker& worker) {
  const C counter = job.counter.as<C>();
  const Scores scores = job.scores;
  const Round round = job.round;
  GrowthSum growth;
  double* const counts = at_least(worker.counts, worker.modified_count);
  estimate_all(counter, worker.tallies.data(), worker.modified_count, counts,
               at_least(worker.settles, worker.modified_count));
  for (std::size_t i = 0; i < worker.modified_count; ++i)
    growth.add(counter, grow_ball(counter, scores, round, worker.modified[i], counts[i]));
  worker.report.growth.add(growth);
}

/// `one_tile` lets the compiler drop the loops over tiles, and keep a row in registers from merge to count.
template <class T, bool one_tile>
void visit_nodes(const RoundJob& job, Worker& worker) {
  const std::size_t row_bytes = one_tile ? T::bytes : job.counter.row_bytes;
  const bool bit_by_bit = T::Type::batched && (!worker.arrivals.empty() || !job.problem->node_weights.empty());
  const bool counting = job.scoring;
  const bool rowless = job.sink_notes != nullptr;
  using C = typename T::Type;
  const C& counter = job.counter.as<C>();
  const Visit* const visits = worker.visits.data();
  const LiveRows list{worker.rows.data(), worker.live.data(), job.layout.senders, job.last_generation(),
                      row_bytes};
  std::uint8_t* const merged = worker.merged.data();
  std::uint8_t* const ceiling = worker.ceiling.data();
  const std::size_t visit_count = worker.visit_count;
  Node* const modified = at_least(worker.modified, visit_count);
  PackedTally* const tallies = at_least(worker.tallies, visit_count);
  std::uint8_t* spilled = job.spill ? at_least(worker.spilled, visit_count * row_bytes) : nullptr;

  const std::size_t visits_lead = one_tile ? visits_ahead : 1;
  const std::size_t ahead = rows_lead(row_bytes);

  std::size_t modified_count = 0;
  std::size_t skipped = 0;
  std::size_t next = 0;
  for (std::size_t v = 0; v < visit_count; ++v) {
    const Visit& visit = visits[v];
    for (std::size_t offset = 0; offset < row_bytes; offset += T::bytes) {
      T::prefetch(visits[v + visits_lead].own + offset);
      T::prefetch(visits[v + visits_lead].destination + offset);
    }

    const std::size_t end = visit.end;
    bool grew = false;
    const std::uint8_t* floor = job.floor;
    for (const std::uint8_t* so_far = visit.own;; so_far = merged) {
      const std::size_t stop = end - next > stretch + 2 * ahead ? next + stretch : end;
      grew |= T::starting_from(so_far, row_bytes, [&]<class Quick>() HYPERBALL_INLINE_LAMBDA {
        return merge_tiles<Quick>(row_bytes, so_far, list, next, stop, merged);
      });
      next = stop;
      if (next == end) break;

      // The rows that are already on their way stay in the list, and move up to those that are kept.
      std::size_t kept = end;
      if (job.ceiling == nullptr || !covers_row<T>(row_bytes, merged, job.ceiling)) {
        if (floor == nullptr || !covers_row<T>(row_bytes, merged, floor)) continue;
        kept = keep_marked(job.above_floor, worker.live.data(), next + ahead, end);
        floor = nullptr;
      }
      std::memmove(list.rows + kept - ahead, list.rows + next, ahead * sizeof *list.rows);
      skipped += kept - ahead - next;
      next = kept - ahead;
    }
    if (!grew || (rowless && !note_sink(job, visit.node, merged, false))) continue;

    if (bit_by_bit) score_new_bits(job, visit, worker);
    std::uint8_t* destination = visit.destination;
    const bool spills = spilled != nullptr && job.layout.senders.contains(visit.node);
    const auto put = [&]<class Quick>() HYPERBALL_INLINE_LAMBDA {
      auto sums = T::no_sums();
      for (std::size_t offset = 0; offset < row_bytes; offset += T::bytes) {
        Quick tile;
        tile.load(merged + offset);
        tile.store((spills ? merged : destination) + offset);
        if (counting) tile.tally(job.tables, sums);
        tile.merge(ceiling + offset);
        tile.store(ceiling + offset);
      }
      return T::total(sums);
    };
    tallies[modified_count] = T::starting_from(merged, row_bytes, put);
    if constexpr (Settling<C>) {
      if (counting && counter.settles(tallies[modified_count].unpacked())) [[unlikely]] {
        settle_row<C>(merged, row_bytes);
        T::starting_from(merged, row_bytes, put);
        if (rowless) note_sink(job, visit.node, merged, true);
      }
    }
    if (spills) spilled = std::copy_n(merged, row_bytes, spilled);
    modified[modified_count++] = visit.node;
  }
  worker.modified_count = modified_count;
  worker.spilled_bytes = job.spill ? static_cast<std::size_t>(spilled - worker.spilled.data()) : 0;
  worker.report.unions += next - skipped;
  if (counting) score_tallies<typename T::Type>(job, worker);
}

template <class T, bool one_tile>
RowKernels kernels_with_tile() {
  return {visit_nodes<T, one_tile>,
          merge_rows<T>,
          covers_row<T>,
          SimdCounter<typename T::Type>::tables,
          count_row<T>,
          sum_bytes};
}

template <class C, std::size_t tile_bytes = 16>
RowKernels kernels_for_row(std::uint32_t row_bytes) {
  if constexpr (HWY_TARGET != HWY_EMU128) {
    if (row_bytes == tile_bytes) return kernels_with_tile<TileOf<C, tile_bytes>, true>();
  }
  if constexpr (tile_bytes == widest_tile<C>) {
    return kernels_with_tile<TileOf<C, tile_bytes>, false>();
  } else {
    return kernels_for_row<C, tile_bytes * 2>(row_bytes);
  }
}

RowKernels choose_kernels(const AnyCounter& counter) {
  return counter.visit([]<class C>(const C& typed) { return kernels_for_row<C>(typed.row_bytes); });
}

}  // namespace
}  // namespace hyperball::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hyperball::cpu {

RowKernels row_kernels(Simd simd, const AnyCounter& counter) {
  return HYPERBALL_FOR_SIMD(simd, choose_kernels)(counter);
}

void settle_arrivals(std::size_t row_bytes, Worker& worker) {
  for (std::size_t bit = 0; bit < 8; ++bit) {
    for (std::size_t byte = 0; byte < row_bytes; ++byte) {
      worker.arrivals[byte * 8 + bit] += std::exchange(worker.pending_arrivals[bit * row_bytes + byte], 0);
    }
  }
  worker.pending_rows = 0;
}

}  // namespace hyperball::cpu
#endif
