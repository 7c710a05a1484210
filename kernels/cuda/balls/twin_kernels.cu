#include "kernels/cuda/balls/twin_kernels.hpp"

#include "kernels/cuda/balls/unions.cuh"

namespace hyperball::cuda {
namespace {

/// The row that round 1 writes.
__device__ __forceinline__ uint4* first_row(const RowsView& rows, Node group) {
  return rows.layout.senders.contains(group) ? rows.sender_row(1, rows.layout.senders.index(group))
                                             : rows.sink_row(group);
}

/// Leaves the rows in the CPU's form, since an atomic operation covers one word.
template <class C>
__global__ void __launch_bounds__(block_threads, resident_blocks)
    add_seeds(const RowsView rows, const Seed* seeds, std::uint64_t count, std::uint64_t* seed_counts) {
  for (std::uint64_t at = thread_id(); at < count; at += grid_threads()) {
    const Seed seed = seeds[at];
    const std::uint32_t byte = item_register(seed.item);
    merge_atomically<C>(reinterpret_cast<std::uint32_t*>(first_row(rows, seed.group)) + byte / 4,
                        std::uint32_t{item_value(seed.item)} << (byte % 4 * 8));
    atomic_add(seed_counts + seed.group, std::uint64_t{seed.counts});
  }
}

/// Gives a seeded row the device's form, and returns its count if that is `wanted`.
template <class C>
__device__ __forceinline__ double turn_and_count(const C& counter, uint4* row, unsigned vectors, bool wanted) {
  Tally whole;
#pragma unroll 1
  for (unsigned column = 0; column < vectors && (wanted || Form<C>::planar); ++column) {
    const uint4 vector = row[column] = converted<Form<C>>(row[column]);
    if (!wanted) continue;
    const Tally part = Form<C>::tally(counter, vector, [](auto alone) { return alone; });
    whole = {whole.sum + part.sum, whole.fine + part.fine, whole.empty + part.empty};
  }
  return wanted ? counter.estimate(whole) : 0;
}

template <class C>
__global__ void __launch_bounds__(block_threads, resident_blocks)
    score_seeds(const Turn turn, const __grid_constant__ TwinRound step, const __grid_constant__ C counter,
                const std::uint64_t* seed_counts, const GroupWeights* weights, std::uint64_t groups) {
  const RowsView& rows = step.rows;
  GrowthSum growth;
  std::uint64_t unions = 0;
  std::uint32_t modified = 0;
  for (std::uint64_t at = thread_id(turn); at < groups; at += grid_threads(turn)) {
    const auto group = static_cast<Node>(at);
    const std::uint64_t own = seed_counts[group] % 2;
    const std::uint64_t gained = seed_counts[group] / 2;
    const GroupWeights found = weights != nullptr ? weights[group] : GroupWeights{own, gained, gained > 0};
    step.scores.size[group] = to_double(found.own);
    if (found.reached)
      growth.add(counter, grow_ball(counter, step.scores, step.round, group,
                                    to_double(found.own) + to_double(found.gained)));
    if (own + gained == 0) continue;
    const double count =
        turn_and_count(counter, first_row(rows, group), rows.vectors, step.scores.scale != nullptr);
    if (step.scores.scale != nullptr) anchor_ball(counter, step.scores, step.round, group, count);
    unions += gained;
    ++modified;
    if (!rows.layout.senders.contains(group)) continue;
    set_bit(rows.modified, rows.layout.senders.index(group));
    rows.newest[rows.layout.senders.index(group)] = 1;
  }
  warp_add(&step.totals->modified, std::uint64_t{modified});
  warp_add(&step.totals->unions, unions);
  warp_add(&step.totals->growth.high, growth.high);
  warp_add(&step.totals->growth.low, growth.low);
}

template <class C>
__global__ void __launch_bounds__(block_threads, resident_blocks)
    follow_groups(const __grid_constant__ TwinRound step, const __grid_constant__ C counter,
                  const MemberList members) {
  const RowsView& rows = step.rows;
  GrowthSum own;
  for (std::uint64_t member = thread_id(); member < members.size; member += grid_threads()) {
    const std::uint64_t entry = members.first_entry + member;
    if (step.round.number > 1 && has_joined(step.scores, entry)) continue;
    const Node group = members.groups[member];
    if (step.round.number > 1 && !test_bit(rows.modified, rows.layout.senders.index(group))) continue;
    const auto [item, weight] = members.marks[member];
    const std::uint32_t byte = item_register(item);
    const uint4 vector = converted<Form<C>>(rows.row_of(group)[byte / sizeof(uint4)]);
    const std::uint32_t word =
        byte % 16 < 8 ? (byte % 8 < 4 ? vector.x : vector.y) : (byte % 8 < 4 ? vector.z : vector.w);
    const bool held = C::merge(word, std::uint32_t{item_value(item)} << (byte % 4 * 8)) == word;
    own.add(counter, follow_group(counter, step.scores, step.round, group, entry, held, weight));
  }
  warp_add(&step.totals->growth.high, -own.high);
  warp_add(&step.totals->growth.low, -own.low);
}

}  // namespace

void add_to_rows(const Stream& stream, const TwinRound& step, const AnyCounter& counter, const Seed* seeds,
                 std::uint64_t count, std::uint64_t* seed_counts) {
  counter.visit(
      [&]<class C>(const C&) { stream.launch(add_seeds<C>, count, 0, step.rows, seeds, count, seed_counts); });
}

void score_groups(const Stream& stream, const TwinRound& step, const AnyCounter& counter,
                  const std::uint64_t* seed_counts, const GroupWeights* weights, std::uint64_t groups) {
  counter.visit([&]<class C>(const C& typed) {
    stream.launch_in_turns(groups * 2 * (counter.row_bytes + sector_bytes), score_seeds<C>, groups, 0, step,
                           typed, seed_counts, weights, groups);
  });
}

void follow_members(const Stream& stream, const TwinRound& step, const AnyCounter& counter,
                    const MemberList& members) {
  counter.visit(
      [&]<class C>(const C& typed) { stream.launch(follow_groups<C>, members.size, 0, step, typed, members); });
}

}  // namespace hyperball::cuda
