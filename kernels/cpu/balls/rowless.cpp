#include "kernels/cpu/balls/rowless.hpp"

#include <bit>
#include <cstring>

#include "kernels/common/parallel.hpp"

namespace hyperball::cpu {

Rowless::Rowless(const BallProblem& problem, const FirstItems& items, const RowKernels& kernels)
    : problem_(problem),
      items_(items),
      kernels_(kernels),
      empty_rows_(2 * std::size_t{problem.counter.row_bytes}),
      unmirrored_(divide_up(problem.predecessors.nodes(), 64)) {
  problem.counter.visit([&]<class C>(const C& counter) {
    if constexpr (Settling<C>)
      std::memset(&empty_rows_[counter.row_bytes], static_cast<std::uint8_t>(C::settled(0)), counter.row_bytes);
  });
}

RoundJob Rowless::prepare(const RoundJob& job) {
  const std::size_t row_bytes = job.counter.row_bytes;
  const std::uint64_t written = job.round.number % 2;
  parallel_ranges(
      job.spill ? 0 : unmirrored_.size(), 1024, [&](std::size_t first, std::size_t last, std::size_t) {
        for (std::size_t word = first; word < last; ++word) {
          if ((unmirrored_[word] | job.modified[word]) == 0) continue;
          const std::uint64_t waiting = unmirrored_[word] & job.layout.senders.words[word].members;
          const std::uint64_t elsewhere = waiting & (written != 0 ? job.side[word] : ~job.side[word]);
          unmirrored_[word] = (waiting ^ elsewhere) | job.modified[word];
          for (std::uint64_t left = elsewhere; left != 0; left &= left - 1) {
            const auto sender = static_cast<Node>(word * 64 + static_cast<unsigned>(std::countr_zero(left)));
            std::memcpy(job.row(sender, 1 - written), job.row(sender, written), row_bytes);
          }
        }
      });
  // The ceiling and the floor speak only of the modified rows.
  RoundJob own = job;
  own.ceiling = own.floor = nullptr;
  own.sink_notes = problem_.rowless.notes.data();
  return own;
}

const std::uint8_t* Rowless::starting_row(Node sink, std::uint8_t* space, Worker& worker) const {
  const RowlessSinks& rowless = problem_.rowless;
  const std::size_t row_bytes = problem_.counter.row_bytes;
  const std::uint8_t* empty = &empty_rows_[rowless.notes[rowless.nodes.index(sink)].settled * row_bytes];
  if (rowless.with_items.size == 0 || !rowless.with_items.contains(sink)) return empty;
  std::memcpy(space, empty, row_bytes);
  const Node leader = problem_.twins.leader_of(sink);
  problem_.counter.visit([&]<class C>(const C&) {
    items_.add<C>(items_[leader], space);
    for (const Node node : problem_.twins.predecessors.list(leader, worker.lists))
      items_.add<C>(items_[node], space);
  });
  return space;
}

void Rowless::visit(const RoundJob& job, const ListBatch& batch, Worker& worker) const {
  const std::uint64_t* offsets = batch.lists.offsets;
  const std::size_t row_bytes = job.counter.row_bytes;
  Node* const live = at_least(worker.live, offsets[batch.nodes.size()] - offsets[0] + live_ahead);
  Visit* const visits = at_least(worker.visits, batch.nodes.size() + visits_ahead);
  if (problem_.rowless.with_items.size > 0 && worker.starts.size() < batch.nodes.size() * row_bytes)
    worker.starts = Buffer<std::uint8_t>(2 * batch.nodes.size() * row_bytes);
  std::uint8_t* space = worker.starts.data();
  std::uint8_t* const merged = worker.merged.data();
  Node* end = live;
  std::size_t count = 0;
  for (std::size_t i = 0; i < batch.nodes.size(); ++i) {
    bool changed = false;
    Node* next = end;
    for (std::uint64_t arc = offsets[i]; arc < offsets[i + 1]; ++arc)
      changed |= has_bit(job.modified, *next++ = batch.lists.targets[arc]);
    if (!changed) continue;
    end = next;
    const std::uint8_t* start = starting_row(batch.nodes[i], space, worker);
    space += start == space ? row_bytes : 0;
    visits[count++] = {batch.nodes[i], static_cast<std::uint32_t>(end - live), start, merged};
  }
  std::fill_n(end, live_ahead, 0);
  const std::uint8_t** rows = at_least(worker.rows, static_cast<std::size_t>(end - live) + rows_ahead);
  for (std::size_t i = 0; i < rows_ahead; ++i) rows[i] = job.last_row(live[i]);
  std::fill_n(visits + count, visits_ahead, Visit{0, 0, merged, merged});
  worker.visit_count = count;
  kernels_.visit(job, worker);
}

void Rowless::take_first_row(const RoundJob& job, Node sink, const std::uint8_t* row) const {
  const std::uint32_t sum = kernels_.byte_sum(row, job.counter.row_bytes);
  problem_.rowless.notes[problem_.rowless.nodes.index(sink)] = {sum, 0};
  if (job.scores.scale != nullptr && sum > 0)
    anchor_ball(job.counter, job.scores, job.round, sink, kernels_.count(job.counter, job.tables, row));
}

}  // namespace hyperball::cpu
