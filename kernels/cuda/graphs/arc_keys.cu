#include "kernels/cuda/graphs/arc_keys.hpp"

#include <bit>
#include <cfloat>
#include <utility>

#include "kernels/cuda/runtime/list_batch.hpp"
#include "kernels/cuda/runtime/warp.cuh"

namespace hyperball::cuda {
namespace {

struct Merging {
  const std::uint64_t* keys;
  const double* weights;
  std::uint64_t count;
  std::uint32_t* firsts;  ///< A bit for each key that differs from the one before.
  std::uint64_t* before;  ///< For each word of those and for their end: a count, and then the counts before.
  std::uint64_t* merged_keys;
  double* merged_weights;
  bool least;
  std::uint64_t most_copies;
  Merged* result;
};

__device__ __forceinline__ std::uint64_t weight_bits(const double* weights, std::uint64_t at) {
  return weights != nullptr ? bits_of(weights[at]) : 0;
}

__global__ void __launch_bounds__(block_threads, resident_blocks) mark_firsts(const Merging merging) {
  for (std::uint64_t at = thread_id(); at - lane_id() < merging.count; at += grid_threads()) {
    const bool first = at < merging.count && (at == 0 || merging.keys[at] != merging.keys[at - 1]);
    const unsigned firsts = __ballot_sync(all_lanes, first);
    if (lane_id() != 0) continue;
    merging.firsts[at / warp_lanes] = firsts;
    merging.before[at / warp_lanes] = static_cast<unsigned>(__popc(firsts));
  }
}

/// A reduction of CUB's would add the weights in an order of its own, so one thread goes through each run.
__device__ __forceinline__ double merge_weights(const Merging& merging, std::uint64_t first) {
  double weight = merging.weights[first];
  for (std::uint64_t at = first + 1; at < merging.count && merging.keys[at] == merging.keys[first]; ++at) {
    weight = merging.least ? smaller(weight, merging.weights[at]) : weight + merging.weights[at];
    if (at - first < merging.most_copies && weight <= DBL_MAX) continue;
    atomic_add(&merging.result->refusals, 1);
    break;
  }
  return weight;
}

__global__ void __launch_bounds__(block_threads, resident_blocks) keep_firsts(const Merging merging) {
  std::uint64_t lost = 0;
  for (std::uint64_t at = thread_id(); at < merging.count; at += grid_threads()) {
    const std::uint32_t firsts = merging.firsts[at / warp_lanes];
    const std::uint64_t key = merging.keys[at];
    if (((firsts >> lane_id()) & 1U) == 0) {
      // A key that is wrongly taken for a repeat must not cancel out.
      lost += arc_hash(merging.keys[at - 1], weight_bits(merging.weights, at));
      continue;
    }
    const std::uint64_t place = merging.before[at / warp_lanes] + __popc(firsts & ((1U << lane_id()) - 1));
    merging.merged_keys[place] = key;
    if (merging.weights == nullptr) continue;
    const double weight = merge_weights(merging, at);
    merging.merged_weights[place] = weight;
    lost += arc_hash(key, bits_of(merging.weights[at])) - arc_hash(key, bits_of(weight));
  }
  warp_add(&merging.result->lost_hashes, lost);
  if (thread_id() == 0) merging.result->distinct = merging.before[divide_up(merging.count, warp_lanes)];
}

__global__ void __launch_bounds__(block_threads, resident_blocks)
    split_keys(std::uint64_t* keys, std::uint64_t count, unsigned entry_bits, Node* entries) {
  for (std::uint64_t at = thread_id(); at < count; at += grid_threads()) {
    const std::uint64_t entry = keys[at] & ((std::uint64_t{1} << entry_bits) - 1);
    entries[at] = static_cast<Node>(entry);
    keys[at] = entry << entry_bits | keys[at] >> entry_bits;
  }
}

__global__ void __launch_bounds__(block_threads, resident_blocks)
    sum_lists(const Turn turn, const ListBatch batch, unsigned entry_bits, bool turned, ListSums* result) {
  ListSums sums{};
  for (std::uint64_t list = thread_id(turn); list <= batch.lists; list += grid_threads(turn)) {
    const std::uint64_t offset = batch.offsets[list];
    const std::uint64_t least = list == batch.lists ? batch.arcs : 0;
    const std::uint64_t most = list == 0 ? 0 : list == batch.lists ? batch.arcs : batch.offsets[list + 1];
    sums.words += offset;
    sums.disorders += offset < least || offset > most ? 1 : 0;
  }
  for (std::uint64_t arc = thread_id(turn); arc < batch.arcs; arc += grid_threads(turn)) {
    const std::uint64_t owner = list_of_arc(batch.offsets, batch.lists, arc);
    const std::uint64_t entry = batch.entries[arc];
    const std::uint64_t weight = weight_bits(batch.weights, arc);
    const std::uint64_t hash =
        arc_hash(turned ? entry << entry_bits | owner : owner << entry_bits | entry, weight);
    sums.hashes += owner + 2 < batch.lists ? hash : 0;
    sums.loop_hashes += owner + 2 < batch.lists ? 0 : hash;
    sums.words += entry + weight;
    sums.disorders += arc > batch.offsets[owner] && entry <= batch.entries[arc - 1] ? 1 : 0;
  }
  warp_add(&result->hashes, sums.hashes);
  warp_add(&result->loop_hashes, sums.loop_hashes);
  warp_add(&result->words, sums.words);
  warp_add(&result->disorders, sums.disorders);
}

}  // namespace

ArcKeys::ArcKeys(const Stream& stream, Node nodes, std::uint64_t count, bool weighted)
    : entry_bits(static_cast<unsigned>(std::bit_width(std::uint64_t{nodes} + 1))),
      size(count),
      arrays(count, weighted),
      offsets(std::size_t{nodes} + 3),
      stream_(stream),
      library_(stream, count) {}

void ArcKeys::sort(bool entries_ascend) {
  const Range range("sort arcs");
  library_.sort(arrays, size, entries_ascend ? entry_bits : 0, 2 * entry_bits);
}

Merged ArcKeys::merge_repeats(bool least, std::uint64_t most_copies) {
  const Range range("merge repeats");
  const std::uint64_t words = divide_up(size, warp_lanes);
  const DeviceArray<std::uint32_t> firsts(words);
  const DeviceArray<std::uint64_t> before(words + 1);
  const DeviceArray<Merged> result(1);
  const Merging merging{
      arrays.keys.data(),       arrays.weights.data(),       size,  firsts.data(), before.data(),
      arrays.spare_keys.data(), arrays.spare_weights.data(), least, most_copies,   result.data()};
  stream_.zero(result);
  stream_.zero(before.data() + words, 1);
  stream_.launch(mark_firsts, size, 0, merging);
  library_.exclusive_sum(before.data(), before.size());
  stream_.launch(keep_firsts, size, 0, merging);
  Merged merged{};
  stream_.fetch(&merged, result.data(), 1);
  if (merged.distinct > size) throw WrongResult("the GPU kept more arcs than it was given");
  size = merged.distinct;
  std::swap(arrays.keys, arrays.spare_keys);
  std::swap(arrays.weights, arrays.spare_weights);
  return merged;
}

ListSums ArcKeys::make_lists(bool turned) {
  const Range range("make lists");
  const DeviceArray<ListSums> result(1);
  stream_.zero(result);
  library_.find_offsets(arrays.keys.data(), size, entry_bits, lists(), offsets.data());
  stream_.launch(split_keys, size, 0, arrays.keys.data(), size, entry_bits, entries());
  const ListBatch batch{nullptr, 0, lists(), size, offsets.data(), entries(), arrays.weights.data()};
  stream_.launch_in_turns(size * 2 * sector_bytes, sum_lists, size + lists(), 0, batch, entry_bits, turned,
                          result.data());
  ListSums sums{};
  stream_.fetch(&sums, result.data(), 1);
  return sums;
}

}  // namespace hyperball::cuda
