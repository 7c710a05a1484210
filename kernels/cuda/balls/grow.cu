// One round of ball growth on a GPU: unions, estimates and scores in one kernel.
//
// A warp takes up to 32 nodes from a bin and goes through three steps, which meet in shared memory:
//   1. Each lane looks up one node's list and rows, and drops the list if the row is full.
//   2. Groups of lanes merge and tally the rows, node after node.
//   3. Each lane turns one node's tally into a count and updates its scores.
// The first and last step thus run 32 wide. That hides their chains of dependent loads, and spares the
// double-precision units, of which most cards have one for every 64 lanes.
//
// While all the rows that a warp works on have settled, step 2 takes their cheaper form.
//
// Before that, another kernel merges each hub's pieces into one row, which stands for its predecessors.
#include "kernels/cuda/balls/grow.hpp"

#include "kernels/cuda/balls/unions.cuh"
#include "kernels/cuda/runtime/bins.cuh"

namespace hyperball::cuda {

extern __shared__ uint4 shared_memory[];

namespace {

/// A node that a warp has taken.
struct Task {
  union {
    const Node* senders;
    uint4* hub_row;
  };
  const uint4* row;
  uint4* next_row;
  Tally tally;
  Node node;
  std::uint16_t arcs;
  bool modified;
  bool unsettled;  ///< Whether it has work that needs the counter's full form.
};

/// The work after which a launch leaves the rest of the bins to the next one.
struct Allowance {
  std::uint64_t unions;
  std::uint64_t row_cost;  ///< A row that changes counts as so many unions.
};

/// A block counts arrivals at so many bits by itself, since all of the device would queue for so few counters.
constexpr unsigned shared_arrivals = 2048;

struct BlockMemory {
  Fetches fetches[block_warps];  ///< All that the kernel for pieces has.
  Task tasks[block_threads];
  // Kept here, these two cost the unions no registers.
  RoundReport warp_totals[block_warps];
  BinsView bins;
  unsigned arrivals[shared_arrivals];  ///< Allocated only when arrivals are counted.
};

__device__ __forceinline__ BlockMemory& block_memory() {
  return *reinterpret_cast<BlockMemory*>(shared_memory);
}

__device__ __forceinline__ RoundReport& warp_totals() {
  return block_memory().warp_totals[threadIdx.x / warp_lanes];
}
__device__ __forceinline__ Fetches& fetches() { return block_memory().fetches[threadIdx.x / warp_lanes]; }

__device__ __forceinline__ const BinsView& bins_of(const Growth& growth) {
  return *growth.cost <= growth.limit ? growth.sparse_bins : growth.dense_bins;
}

template <class C>
__device__ __forceinline__ bool counts_arrivals(const Growth& growth) {
  return C::batched && growth.arrivals != nullptr;
}

template <class C>
__device__ __forceinline__ bool weighs_bits(const Growth& growth) {
  return C::weighing == Weighing::by_register && growth.bit_weights != nullptr;
}

template <class C>
__device__ __forceinline__ bool counts_by_degree(const Growth& growth) {
  return !C::batched && growth.round.number == 1;
}

/// Calls `use` with an empty union in the form for rows that have all `settled`, or else in the full one.
template <class C, class Use>
__device__ __forceinline__ auto in_form(bool settled, Use use) {
  if constexpr (Settling<C>) {
    if (settled) return use(SettledForm<C>());
  }
  return use(Form<C>());
}

/// Lanes that gain the same bit of their vectors would otherwise meet in one bank. Its own inverse.
__device__ __forceinline__ unsigned arrival_place(unsigned bit) { return bit ^ (bit / 128); }

template <class C>
__global__ void __launch_bounds__(block_threads, resident_blocks)
    unite_pieces(const Turn turn, const __grid_constant__ Growth growth) {
  const RowsView& rows = growth.rows;
  const std::uint64_t pieces = bins_of(growth).size[hub_pieces];
  if (thread_id(turn) / warp_lanes >= pieces) return;
  std::uint64_t unions = 0;
  for (std::uint64_t piece = thread_id(turn) / warp_lanes; piece < pieces;
       piece += grid_threads(turn) / warp_lanes) {
    const Stretch stretch = piece_stretch(bins_of(growth), growth.predecessors, piece);
    const std::uint64_t hub = bins_of(growth).piece_hubs[piece];
    const Node node = growth.predecessors.node(bins_of(growth).hubs[hub].list);
    if (covers<C>(rows.row_of(node), growth.ceiling, rows.vectors)) continue;
    const bool settled = Settling<C> && rows.settled[rows.holder(node)] != 0;
    uint4* hub_row = growth.hub_rows + hub * rows.vectors;
    for (unsigned column = lane_id() & (rows.vectors - 1); column < rows.vectors; column += warp_lanes) {
      const Union merged = in_form<C>(settled, [&]<class F>(F) {
        return unite<F>(rows, growth.predecessors.entries + stretch.first, stretch.arcs, warp_lanes, column,
                        fetches());
      });
      if (column < warp_lanes) unions += merged.live_arcs;
      if (lane_id() < rows.vectors) merge_atomically<C>(hub_row + column, merged.registers);
    }
  }
  warp_add(&growth.totals->unions, unions);
}

template <class C>
__device__ __forceinline__ Task look_up(const Growth& growth, unsigned bin, std::uint64_t place) {
  const ListBatch& batch = growth.predecessors;
  const RowsView& rows = growth.rows;
  const Node list = block_memory().bins.list(bin, place);
  Task task{};
  task.node = batch.node(list);
  if (bin == hub_lists) {
    task.hub_row = growth.hub_rows + place * rows.vectors;
  } else {
    task.senders = batch.entries + batch.offsets[list];
    task.arcs = static_cast<std::uint16_t>(batch.length(list));
  }
  if (rows.layout.senders.contains(task.node)) {
    const std::uint64_t index = rows.layout.senders.index(task.node);
    task.row = rows.sender_row(rows.newest[index], index);
    task.next_row = rows.sender_row(rows.generation, index);
  } else {
    task.row = task.next_row = rows.sink_row(task.node);
  }
  // A look at the row would cost a short list as much as its unions.
  if (task.arcs > 2 && covers<C>(task.row, growth.ceiling, rows.vectors)) task.arcs = 0;
  if constexpr (Settling<C>)
    task.unsettled = (bin == hub_lists || task.arcs > 0) && rows.settled[rows.holder(task.node)] == 0;
  return task;
}

__device__ __forceinline__ void count_arrivals(const Growth& growth, const Counter& counter, Node node,
                                               uint4 before, uint4 after, unsigned column) {
  const std::uint64_t weight = growth.node_weights != nullptr ? growth.node_weights[node] : 0;
  for_each_new_bit(before, after, column, [&](unsigned bit) {
    if (bit < shared_arrivals) {
      atomicAdd(&block_memory().arrivals[arrival_place(bit)], 1U);
    } else {
      atomic_add(growth.arrivals + bit, 1);
    }
    if (weight != 0) atomic_add(growth.arrivals + counter.registers + bit, weight);
  });
}

/// The tally of one slice of a row. With `bit_weights`, `sum` is the weight of its new bits.
template <class F, class C>
__device__ __forceinline__ Tally tally_slice(const Growth& growth, const C& counter, uint4 before, uint4 after,
                                             unsigned column) {
  const auto sum = [lanes = group_lanes(growth.rows)](auto part) { return group_sum(part, lanes); };
  if (!weighs_bits<C>(growth)) return F::tally(counter, after, sum);
  std::uint64_t weight = 0;
  for_each_new_bit(before, after, column, [&](unsigned bit) { weight += growth.bit_weights[bit]; });
  return {sum(weight)};
}

/// Grows the row of one node for each team of lanes, and returns the unions that this lane found.
template <class F, class C>
__device__ __forceinline__ unsigned grow_row(const Growth& growth, const C& counter, Task& task, unsigned team,
                                             bool hub) {
  const RowsView& rows = growth.rows;
  const bool in_first_group = (lane_id() & (team - 1)) < rows.vectors;
  unsigned unions = 0;
  for (unsigned column = lane_id() & (rows.vectors - 1); column < rows.vectors; column += warp_lanes) {
    Union merged{};
    if (!hub) {
      merged = unite<F>(rows, task.senders, task.arcs, team, column, fetches());
      unions = merged.live_arcs;
    } else if (in_first_group) {
      merged = {converted<F>(task.hub_row[column]), 1};
      task.hub_row[column] = uint4{};
    }
    const unsigned live_lanes = __ballot_sync(all_lanes, merged.live_arcs != 0);
    if (live_lanes == 0) break;

    const bool holds_row = in_first_group && (live_lanes & group_mask(team)) != 0;
    const uint4 before = holds_row ? task.row[column] : uint4{};
    const uint4 after = holds_row ? merge<F>(before, merged.registers) : uint4{};
    const unsigned grown_lanes = __ballot_sync(all_lanes, differ(before, after));
    // Any slice may yet change, so a row of several is written and tallied regardless. That does no harm:
    // `next_row` is the row itself or a stale one, and nobody reads either in this round.
    const bool sliced = rows.vectors > warp_lanes;
    if (grown_lanes == 0 && !sliced) break;
    const bool grown = holds_row && (grown_lanes & group_mask(team)) != 0;
    if (grown || sliced) task.next_row[column] = after;

    if (grown && counts_arrivals<C>(growth)) count_arrivals(growth, counter, task.node, before, after, column);
    const Tally tally = growth.scores.empty() || (counts_by_degree<C>(growth) && growth.scores.scale == nullptr)
                            ? Tally()
                            : tally_slice<F>(growth, counter, before, after, column);
    if (holds_row && (lane_id() & (team - 1)) == 0) {
      task.tally = {task.tally.sum + tally.sum, task.tally.fine + tally.fine, task.tally.empty + tally.empty};
      if (grown) task.modified = true;
    }
  }
  return unions;
}

/// Also settles the row if that is due, and it `may_settle`.
template <class C>
__device__ __forceinline__ double count_row(const RowsView& rows, const C& counter, const Task& task,
                                            bool may_settle) {
  if constexpr (Settling<C>) {
    const bool settled = counter.is_settled(task.tally);
    const bool settles = may_settle && !settled && counter.settles(task.tally);
    if (task.unsettled && may_settle && (settled || settles)) rows.settled[rows.holder(task.node)] = 1;
    if (settled) return counter.estimate_settled(task.tally);
      // This happens to a row once at most, so one lane can do it.
#pragma unroll 1
    for (unsigned column = 0; settles && column < rows.vectors; ++column)
      task.next_row[column] = SettledForm<C>::settled(task.next_row[column]);
  }
  return counter.estimate(task.tally);
}

/// Updates the scores of a task's node, and returns the growth of its ball.
template <class C>
__device__ __forceinline__ double score(const Growth& growth, const C& counter, const Task& task) {
  const Node node = task.node;
  if (growth.scores.empty()) return 0;
  const bool by_degree = counts_by_degree<C>(growth);
  const bool counted = task.modified && (!by_degree || growth.scores.scale != nullptr);
  if (!counted && !by_degree) return 0;
  double count = 0;
  if (weighs_bits<C>(growth)) {
    count = growth.scores.size[node] + static_cast<double>(task.tally.sum);
  } else if (counted) {
    count = count_row(growth.rows, counter, task, !by_degree);
  }
  if (!by_degree) return grow_ball(counter, growth.scores, growth.round, node, count);

  // This round is dense, so its batches hold whole lists of consecutive nodes.
  const std::uint64_t added = growth.predecessor_weights != nullptr
                                  ? growth.predecessor_weights[node]
                                  : growth.predecessors.length(node - growth.predecessors.first);
  const double grown = grow_ball(counter, growth.scores, growth.round, node,
                                 growth.scores.size[node] + static_cast<double>(added));
  if (counted) anchor_ball(counter, growth.scores, growth.round, node, count);
  return grown;
}

/// Grows the `count` nodes from place `first` of a bin, and adds what happened to the warp's totals.
template <class C>
__device__ __forceinline__ void grow_tasks(const Growth& growth, const C& counter, unsigned bin,
                                           std::uint64_t first, unsigned count, unsigned team) {
  Task* tasks = block_memory().tasks + (threadIdx.x - lane_id());
  // A team without a node gets a task without arcs, and goes through the motions.
  tasks[lane_id()] = lane_id() < count ? look_up<C>(growth, bin, first + lane_id()) : Task{};
  __syncwarp();

  unsigned unions = 0;
  for (unsigned done = 0; done < count; done += warp_lanes / team) {
    Task& task = tasks[done + lane_id() / team];
    unions += in_form<C>(Settling<C> && !__any_sync(all_lanes, task.unsettled), [&]<class F>(F) {
      return grow_row<F>(growth, counter, task, team, bin == hub_lists);
    });
  }
  __syncwarp();

  const bool modified = tasks[lane_id()].modified;
  GrowthSum grown;
  if (lane_id() < count) grown.add(counter, score(growth, counter, tasks[lane_id()]));
  const IndexedSet& senders = growth.rows.layout.senders;
  if (modified && senders.contains(tasks[lane_id()].node)) {
    const std::uint64_t index = senders.index(tasks[lane_id()].node);
    set_bit(growth.rows.modified, index);
    growth.rows.newest[index] = static_cast<std::uint8_t>(growth.rows.generation);
  }

  // Each half of a node's growth is below 2^26, so a warp's sum fits 32 bits.
  const RoundReport added{
      static_cast<unsigned>(__popc(__ballot_sync(all_lanes, modified))),
      group_sum(unions),
      {group_sum(static_cast<unsigned>(grown.high)), group_sum(static_cast<unsigned>(grown.low))}};
  if (lane_id() != 0) return;
  warp_totals().add(added);
}

/// The first of `count` places in a bin for this warp, or the bin's end once it has done its share of a launch.
__device__ __forceinline__ std::uint64_t take_tasks(const Allowance& allowance, unsigned bin, unsigned count) {
  std::uint64_t first = 0;
  if (lane_id() == 0) {
    const BlockMemory& block = block_memory();
    const std::uint64_t work = warp_totals().unions + warp_totals().modified * allowance.row_cost;
    first = work * gridDim.x * block_warps < allowance.unions ? atomic_add(&block.bins.taken[bin], count)
                                                              : block.bins.size[bin];
  }
  return __shfl_sync(all_lanes, first, 0);
}

/// As many as lets each warp come back a few times, so that they all end together, and at least a node for each
/// team.
__device__ __forceinline__ unsigned tasks_at_once(const RowsView& rows, unsigned bin, std::uint64_t lists,
                                                  unsigned team) {
  const unsigned most = rows.vectors > 4 * warp_lanes ? 1 : bin == short_lists ? warp_lanes : 8;
  unsigned size = warp_lanes / team;
  while (size < most && std::uint64_t{4} * size * gridDim.x * block_warps <= lists) {
    size *= 2;
  }
  return size;
}

template <class C>
__global__ void __launch_bounds__(block_threads, resident_blocks)
    grow_balls(const __grid_constant__ Growth growth, const __grid_constant__ C counter,
               const Allowance allowance) {
  if (*growth.cost == 0) return;
  BlockMemory& block = block_memory();
  const unsigned shared_bits = smaller(counter.registers, shared_arrivals);
  if (counts_arrivals<C>(growth)) {
    for (unsigned place = threadIdx.x; place < shared_bits; place += block_threads) block.arrivals[place] = 0;
  }
  if (threadIdx.x == 0) block.bins = bins_of(growth);
  __syncthreads();

  if (lane_id() == 0) warp_totals() = {};
#pragma unroll 1
  for (unsigned bin = long_lists; bin <= hub_lists; ++bin) {
    if (block.bins.size[bin] == 0) continue;
    const unsigned team = bin == short_lists ? group_lanes(growth.rows) : warp_lanes;
    const unsigned size = tasks_at_once(growth.rows, bin, block.bins.size[bin], team);
    // The bin's size is read anew each time, which costs the unions no registers.
    for (std::uint64_t first = 0; (first = take_tasks(allowance, bin, size)) < block.bins.size[bin];) {
      grow_tasks(growth, counter, bin, first,
                 static_cast<unsigned>(smaller<std::uint64_t>(size, block.bins.size[bin] - first)), team);
    }
  }

  const RoundReport& totals = warp_totals();
  if (lane_id() == 0 && (totals.unions | totals.modified | totals.growth.high | totals.growth.low) != 0) {
    atomic_add(&growth.totals->modified, totals.modified);
    atomic_add(&growth.totals->unions, totals.unions);
    atomic_add(&growth.totals->growth.high, totals.growth.high);
    atomic_add(&growth.totals->growth.low, totals.growth.low);
  }
  if (!counts_arrivals<C>(growth)) return;
  __syncthreads();
  for (unsigned place = threadIdx.x; place < shared_bits; place += block_threads) {
    if (block.arrivals[place] != 0) atomic_add(growth.arrivals + arrival_place(place), block.arrivals[place]);
  }
}

}  // namespace

unsigned short_list_arcs(std::uint32_t row_bytes) {
  // Four loads of senders for the group, but not so few that a warp would find most of its lanes idle.
  return larger(16U, 4 * smaller<unsigned>(row_bytes / sizeof(uint4), warp_lanes));
}

void grow(const Stream& stream, const Growth& growth, const AnyCounter& counter, std::uint64_t longest) {
  const std::size_t shared_bytes =
      growth.arrivals != nullptr ? sizeof(BlockMemory) : offsetof(BlockMemory, arrivals);
  const ListBatch& batch = growth.predecessors;
  const std::uint64_t union_bytes = counter.row_bytes + sector_bytes;
  // Arrivals and weights take an access for each new bit, and a row has eight to a byte.
  const bool by_bit = growth.arrivals != nullptr || growth.bit_weights != nullptr;
  const std::uint64_t row_cost = by_bit ? 8 * sector_bytes : 2;
  const std::uint64_t work = batch.arcs + batch.lists * row_cost;
  const std::uint64_t launches = stream.turns(work * union_bytes);
  counter.visit([&]<class C>(const C& typed) {
    if (longest > piece_arcs)
      stream.launch_in_turns(batch.arcs * union_bytes, unite_pieces<C>, piece_capacity(batch.arcs) * warp_lanes,
                             sizeof(BlockMemory::fetches), growth);
    for (std::uint64_t left = launches; left > 0; --left) {
      const Allowance allowance{left > 1 ? divide_up(work, launches) : UINT64_MAX, row_cost};
      stream.launch(grow_balls<C>, batch.lists * warp_lanes, shared_bytes, growth, typed, allowance);
    }
  });
}

}  // namespace hyperball::cuda
