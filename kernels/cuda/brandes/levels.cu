// A warp takes one visit at a time. Its lanes first test 32 arcs side by side, and then each adds up its own
// source along those that lie on a shortest path. kernels/cpu/brandes/brandes.cpp explains the formulas.
#include "kernels/cuda/brandes/levels.hpp"

#include "kernels/cuda/runtime/warp.cuh"

namespace hyperball::cuda {
namespace {

constexpr unsigned counts_in_flight = 4;
constexpr unsigned pairs_in_batch = batch_lanes / 2;

__device__ __forceinline__ bool has_lane(unsigned lanes) { return (lanes >> lane_id() & 1U) != 0; }
__device__ __forceinline__ std::uint64_t in_row(std::uint64_t row) { return row * warp_lanes + lane_id(); }
__device__ __forceinline__ LevelMark* marks_of(const PathArrays& arrays, std::uint64_t level) {
  return level % 2 == 0 ? arrays.even_marks : arrays.odd_marks;
}
__device__ __forceinline__ double copies_of(const PathArrays& arrays, Node node) {
  return arrays.weights != nullptr ? __ldg(&arrays.weights[node].copies) : 1;
}

/// The carry goes with whichever addition wraps the low word round, so the order does not matter.
__device__ __forceinline__ void add_fixed(FixedSum* sum, double value) {
  if (!(value > 0)) return;
  const FixedSum term = to_fixed(value);
  auto* const words = reinterpret_cast<std::uint64_t*>(sum);
  const auto low = static_cast<std::uint64_t>(term);
  const std::uint64_t carry = atomic_add(words, low) + low < low ? 1 : 0;
  atomic_add(words + 1, static_cast<std::uint64_t>(term >> 64U) + carry);
}

/// The sum over this lane's batch. Like the CPU, it adds the upper half to the lower until one value is left.
__device__ __forceinline__ double batch_sum(double value) {
  for (int half = pairs_in_batch; half > 0; half /= 2) value += __shfl_xor_sync(all_lanes, value, half);
  return value;
}

/// A node's list, and the level at which its arcs must lead to lie on a shortest path.
struct Steps {
  Csr lists;
  const LevelMark* marks;  ///< Of the slot.
  std::uint32_t next_level;
  unsigned lanes;
  bool backwards;
};

/// Calls `use(arc, its lanes, value)` for those arcs, in order. The value is `load(target)`, or 0 in a lane
/// that the arc does not serve.
template <class Load, class Use>
__device__ __forceinline__ void for_steps(const Steps& steps, Node node, Load load, Use use) {
  const std::uint64_t first = steps.lists.offsets[node];
  const auto length = static_cast<std::uint32_t>(steps.lists.offsets[node + 1] - first);
  const auto arc_at = [&](std::uint32_t i) { return first + (steps.backwards ? length - 1 - i : i); };
  for (std::uint32_t base = 0; base < length; base += warp_lanes) {
    std::uint32_t target = 0;
    unsigned lanes = 0;
    if (base + lane_id() < length) {
      target = static_cast<std::uint32_t>(__ldg(steps.lists.targets + arc_at(base + lane_id())));
      const LevelMark mark = steps.marks[target];
      lanes = mark.next_level == steps.next_level ? mark.lanes & steps.lanes : 0;
    }
    for (unsigned live = __ballot_sync(all_lanes, lanes != 0); live != 0;) {
      double values[counts_in_flight];
      unsigned sets[counts_in_flight];
      unsigned ahead = live;
#pragma unroll
      for (unsigned k = 0; k < counts_in_flight; ++k, ahead &= ahead - 1) {
        if (ahead == 0) break;
        const int from = __ffs(static_cast<int>(ahead)) - 1;
        const std::uint64_t both = __shfl_sync(all_lanes, std::uint64_t{target} << 32U | lanes, from);
        sets[k] = static_cast<unsigned>(both);
        values[k] = has_lane(sets[k]) ? load(static_cast<Node>(both >> 32U)) : 0;
      }
#pragma unroll
      for (unsigned k = 0; k < counts_in_flight; ++k, live &= live - 1) {
        if (live == 0) break;
        use(arc_at(base + __ffs(static_cast<int>(live)) - 1), sets[k], values[k]);
      }
    }
  }
}

/// Each lane sends some `lanes` to a place of its own. The first to arrive there lists the visit.
__device__ __forceinline__ void arrive(const PathArrays& arrays, std::uint32_t place, unsigned lanes) {
  const bool first = lanes != 0 && (lanes & ~__ldcg(arrays.arriving + place)) != 0 &&
                     atomicOr(arrays.arriving + place, lanes) == 0;
  const std::uint64_t index = warp_append(arrays.bounds, first);
  if (first) arrays.visits[index].place = place;
}

__global__ void __launch_bounds__(block_threads, resident_blocks)
    reach_level(const Turn turn, const __grid_constant__ PathArrays arrays, const std::uint32_t level) {
  const std::uint64_t warp = thread_id(turn) / warp_lanes;
  const std::uint64_t warps = grid_threads(turn) / warp_lanes;
  for (std::uint64_t slot = warp; slot < arrays.slots; slot += warps) {
    const Source source = arrays.sources[in_row(slot)];
    arrive(arrays, static_cast<std::uint32_t>(slot * arrays.nodes + source.node),
           source.start == level ? 1U << lane_id() : 0);
  }
  const std::uint64_t last = arrays.bounds[level + 2];
  for (std::uint64_t index = arrays.bounds[level + 1] + warp; index < last; index += warps) {
    const LevelVisit visit = arrays.visits[index];
    const std::uint32_t node = visit.place % arrays.nodes;
    const double distance =
        to_double(level) - to_double(arrays.sources[in_row(visit.place / arrays.nodes)].start);
    const unsigned going = visit.lanes & __ballot_sync(all_lanes, distance <= arrays.radius);
    const std::uint64_t end = going != 0 ? arrays.successors.offsets[node + 1] : 0;
    for (std::uint64_t base = arrays.successors.offsets[node]; base < end; base += warp_lanes) {
      const bool listed = base + lane_id() < end;
      const auto place = static_cast<std::uint32_t>(
          listed ? visit.place - node + __ldg(arrays.successors.targets + base + lane_id()) : 0);
      arrive(arrays, place, listed ? going & ~arrays.seen[place] : 0);
    }
  }
}

__global__ void __launch_bounds__(block_threads, resident_blocks)
    count_paths(const Turn turn, const __grid_constant__ PathArrays arrays, const std::uint32_t level) {
  const std::uint64_t last = arrays.bounds[0];
  if (thread_id(turn) == 0) arrays.bounds[level + 3] = last;
  for (std::uint64_t index = arrays.bounds[level + 2] + thread_id(turn) / warp_lanes; index < last;
       index += grid_threads(turn) / warp_lanes) {
    const std::uint32_t place = arrays.visits[index].place;
    const std::uint32_t node = place % arrays.nodes;
    const std::uint32_t base = place - node;
    const unsigned lanes = arrays.arriving[place];
    __syncwarp();
    if (lane_id() == 0) {
      arrays.arriving[place] = 0;
      arrays.seen[place] |= lanes;
      arrays.visits[index].lanes = lanes;
      marks_of(arrays, level)[place] = {level + 1, lanes};
    }
    double paths = arrays.sources[in_row(place / arrays.nodes)].start == level ? unit_of_paths : 0;
    for_steps(
        {arrays.predecessors, marks_of(arrays, level + 1) + base, level, lanes, false}, node,
        [&](Node before) { return arrays.paths[in_row(base + before)] * copies_of(arrays, before); },
        [&](std::uint64_t, unsigned, double more) { paths += more; });
    if (!has_lane(lanes)) continue;
    arrays.paths[in_row(place)] = paths;
    if (paths * copies_of(arrays, node) > most_paths)
      atomicOr(arrays.overflows + place / arrays.nodes, group_mask(batch_lanes));
  }
}

__global__ void __launch_bounds__(block_threads, resident_blocks)
    set_out_trips(const __grid_constant__ PathArrays arrays, FixedSum* stranded) {
  for (std::uint64_t index = thread_id() / warp_lanes; index < std::uint64_t{arrays.slots} * warp_lanes;
       index += grid_threads() / warp_lanes) {
    const Source source = arrays.sources[index];
    const unsigned lane = index % warp_lanes;
    if (source.start == never || (arrays.overflows[index / warp_lanes] >> lane & 1U) != 0) continue;
    const Csr& trips = arrays.trips;
    for (std::uint64_t trip = trips.offsets[source.node] + lane_id(); trip < trips.offsets[source.node + 1];
         trip += warp_lanes) {
      const std::uint64_t place = index / warp_lanes * arrays.nodes + trips.targets[trip];
      arrays.amounts[place * warp_lanes + lane] = trips.weights[trip];
      if ((arrays.seen[place] >> lane & 1U) == 0) add_fixed(stranded, source.weight * trips.weights[trip]);
    }
  }
}

/// `set` has the lanes that come to the item now.
__device__ __forceinline__ void credit_item(const PathArrays& arrays, FixedSum* sums, std::uint32_t slot,
                                            std::uint64_t item, unsigned set, double value) {
  const auto credit = static_cast<Credit>(arrays.credit);
  const Source& source = arrays.sources[in_row(slot)];
  const unsigned lane = lane_id() % batch_lanes;
  const double weighted = value * source.weight;
  const double total = batch_sum(weighted);
  if (lane == 0) add_fixed(sums + (credit == Credit::whole ? item : 2 * item), total);
  if (credit == Credit::whole) return;
  double square = weighted * weighted;
  if (credit == Credit::scaled) {
    double contrast = value * source.contrast;
    contrast += __shfl_xor_sync(all_lanes, contrast, pairs_in_batch);
    const unsigned own = set >> (lane_id() - lane);
    const bool together = (own ^ own >> pairs_in_batch) % (1U << pairs_in_batch) == 0;
    square = together && lane < pairs_in_batch ? contrast * contrast : 0;
    if (!together && lane < pairs_in_batch) {
      float& kept = arrays.contrasts[(slot * arrays.items + item) * batch_lanes + (lane_id() + lane) / 2];
      kept = static_cast<float>(contrast + kept);
    }
  }
  square = batch_sum(square);
  if (lane == 0) add_fixed(sums + 2 * item + 1, square);
}

template <bool of_arcs>
__global__ void __launch_bounds__(block_threads, resident_blocks)
    walk_back(const Turn turn, const __grid_constant__ PathArrays arrays, const WayBack way) {
  const bool scaled = static_cast<Credit>(arrays.credit) == Credit::scaled;
  const double margin = margin_by_arcs(of_arcs);
  const auto level = static_cast<std::uint32_t>(way.level);
  for (std::uint64_t index = way.first + thread_id(turn) / warp_lanes; index < way.last;
       index += grid_threads(turn) / warp_lanes) {
    const std::uint32_t place = arrays.visits[index].place;
    const std::uint32_t slot = place / arrays.nodes;
    const std::uint32_t node = place % arrays.nodes;
    const unsigned lanes = arrays.visits[index].lanes & ~arrays.overflows[slot];
    if (lane_id() == 0) marks_of(arrays, level)[place] = {level + 1, lanes};
    const double distance = to_double(level) - to_double(arrays.sources[in_row(slot)].start);
    const bool within = has_lane(lanes) && distance <= way.radius;
    const double paths = within ? arrays.paths[in_row(place)] : 1;

    double beyond = 0;
    for_steps(
        {arrays.successors, marks_of(arrays, level + 1) + (place - node), level + 2, lanes, !of_arcs}, node,
        [&](Node next) { return arrays.onward[in_row(place - node + next)]; },
        [&](std::uint64_t arc, unsigned set, double next) {
          beyond += next;
          if (!of_arcs) return;
          const double flow = paths * copies_of(arrays, node) * next;
          credit_item(arrays, way.sums, slot, arc, set, scaled ? flow * (distance - margin + 0.5) : flow);
        });
    beyond *= copies_of(arrays, node);
    const bool other = within && distance > 0;
    if (!of_arcs && __any_sync(all_lanes, beyond != 0)) {
      const double dependency = scaled ? paths * beyond * (distance - margin) : paths * beyond;
      credit_item(arrays, way.sums, slot, node, lanes, other ? dependency : 0);
    }

    const double span = scaled ? distance - 2 * margin : 1;
    if (other && span >= 0) {
      const double weight = arrays.amounts != nullptr   ? arrays.amounts[in_row(place)]
                            : arrays.weights != nullptr ? arrays.weights[node].target
                                                        : arrays.usual_weight;
      beyond += weight / (paths * span);
    }
    if (has_lane(lanes)) arrays.onward[in_row(place)] = beyond;
  }
}

__global__ void __launch_bounds__(block_threads, resident_blocks)
    square_contrasts(const __grid_constant__ PathArrays arrays, FixedSum* sums) {
  for (std::uint64_t batch = thread_id(); batch < 2 * arrays.items * arrays.slots; batch += grid_threads()) {
    float* const kept = arrays.contrasts + batch * pairs_in_batch;
    const auto square = [&](unsigned pair) { return double{kept[pair]} * kept[pair]; };
    const auto fourth = [&](unsigned pair) { return square(pair) + square(pair + 4); };
    const double sum = (fourth(0) + fourth(2)) + (fourth(1) + fourth(3));
    add_fixed(sums + 2 * (batch / 2 % arrays.items) + 1, sum);
    for (unsigned pair = 0; pair < pairs_in_batch && sum != 0; ++pair) kept[pair] = 0;
  }
}

/// At most, in one level.
std::uint64_t moved_bytes(const PathArrays& arrays) {
  return arrays.slots * arrays.arcs * (warp_lanes * sizeof(double) + 2 * sector_bytes);
}

}  // namespace

void launch_level(const Stream& stream, const PathArrays& arrays, std::uint32_t level) {
  const std::uint64_t threads = std::uint64_t{arrays.slots} * arrays.nodes * warp_lanes;
  stream.launch_in_turns(moved_bytes(arrays) / 4, reach_level, threads, 0, arrays, level);
  stream.launch_in_turns(moved_bytes(arrays), count_paths, threads, 0, arrays, level);
}

void launch_trips(const Stream& stream, const PathArrays& arrays, FixedSum* stranded) {
  stream.launch(set_out_trips, std::uint64_t{arrays.slots} * warp_lanes * warp_lanes, 0, arrays, stranded);
}

void launch_way_back(const Stream& stream, const PathArrays& arrays, const WayBack& way) {
  stream.launch_in_turns(moved_bytes(arrays), arrays.of_arcs != 0 ? walk_back<true> : walk_back<false>,
                         (way.last - way.first) * warp_lanes, 0, arrays, way);
}

void launch_squares(const Stream& stream, const PathArrays& arrays, FixedSum* sums) {
  stream.launch(square_contrasts, 2 * arrays.items * arrays.slots, 0, arrays, sums);
}

}  // namespace hyperball::cuda
