#include "kernels/cpu/balls/first_round.hpp"

#include <algorithm>
#include <cstring>

#include "kernels/balls/ball_setup.hpp"

namespace hyperball::cpu {
namespace {

/// Gives each sender the row of its replicas, and its size. Returns the highest value.
template <class C>
unsigned start_rows(const RoundJob& job, const C& counter) {
  const BallProblem& problem = *job.problem;
  std::vector<std::uint8_t> tops(thread_count());
  std::memset(job.sink_rows, 0, job.layout.sinks.size * counter.row_bytes);
  parallel_ranges(
      problem.predecessors.nodes(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t thread) {
        std::uint8_t top = tops[thread];
        if (!job.scores.empty()) std::fill(job.scores.size + first, job.scores.size + last, 0);
        problem.layout.senders.for_each(first, last, [&](Node node, std::uint64_t index) {
          const std::span row(job.generation[0] + index * counter.row_bytes, counter.row_bytes);
          std::fill(row.begin(), row.end(), 0);
          counter.add_replicas(job.pass, problem.sender_number(index), problem.node_weights[node], row.data());
          for (const std::uint8_t value : row) top = std::max(top, value);
          if (!job.scores.empty()) job.scores.size[node] = static_cast<double>(problem.node_weights[node]);
        });
        tops[thread] = top;
      });
  return std::ranges::max(tops);
}

/// Returns whether the row is more than the node's own item.
template <class C>
bool fill_row(Item own, std::span<const Item> items, std::uint8_t* row, std::size_t row_bytes) {
  std::memset(row, 0, row_bytes);
  C::add(own, row);
  for (const Item item : items) C::add(item, row);
  return std::any_of(items.begin(), items.end(), [own](Item item) {
    return item_register(item) == item_register(own)
               ? C::merge(item_value(own), item_value(item)) != item_value(own)
               : item != 0;
  });
}

template <class C>
void unite_items(const RoundJob& job, const FirstItems& items, const Rowless* rowless, const ListBatch& batch,
                 Worker& worker) {
  const std::uint64_t* offsets = batch.lists.offsets;
  const std::size_t arcs = offsets[batch.nodes.size()] - offsets[0];
  const Node* predecessors = batch.lists.targets + offsets[0];
  // A loop of its own keeps many of these random reads in flight.
  Item* fetched = at_least(worker.items, arcs);
  for (std::size_t arc = 0; arc < arcs; ++arc) fetched[arc] = items[predecessors[arc]];

  Node* modified = at_least(worker.modified, batch.nodes.size());
  const Twins& twins = job.problem->twins;
  for (std::size_t i = 0; i < batch.nodes.size(); ++i) {
    const Node node = twins.empty() ? batch.nodes[i] : twins.group_of(batch.nodes[i]);
    const Item own = !twins.empty() && twins.is_open(node) ? 0 : items[batch.nodes[i]];
    if (!job.scores.empty())
      job.scores.size[node] = own == 0                            ? 0
                              : job.problem->node_weights.empty() ? 1
                                                                  : to_double(job.problem->node_weights[node]);
    std::span<Item> gained(fetched + (offsets[i] - offsets[0]), offsets[i + 1] - offsets[i]);
    if (gained.empty() && !job.layout.senders.contains(node)) continue;
    // Only the predecessors that have an item are in a batch's ball.
    if constexpr (C::batched) gained = {gained.begin(), std::remove(gained.begin(), gained.end(), 0)};
    const bool dropped = rowless != nullptr && job.problem->rowless.contains(node);
    std::uint8_t* const row = dropped ? worker.merged.data() : job.row(node, 1);
    // A group's successors may not have had its leader's item.
    if (fill_row<C>(own, gained, row, job.counter.row_bytes) || (own != 0 && !twins.empty()))
      modified[worker.modified_count++] = node;
    worker.report.unions += gained.size();
    std::uint64_t weight = C::batched ? 0 : gained.size();
    for (const Item item : gained.first(C::batched ? gained.size() : 0)) {
      if (!worker.arrivals.empty()) ++worker.arrivals[item_register(item)];
      weight += job.problem->node_weights.empty() ? 1 : weigh_gain(job, node, item_register(item), worker);
    }
    if (!gained.empty()) grow_by(job, node, weight, worker);
    if (dropped) rowless->take_first_row(job, node, row);
  }
}

template <class C>
void unite_slots(const RoundJob& job, const FirstItems& items, const Rowless* rowless, const ListBatch& batch,
                 Worker& worker) {
  const std::uint64_t* offsets = batch.lists.offsets;
  const std::span<const std::uint64_t> weights = job.problem->node_weights;
  const std::size_t row_bytes = job.counter.row_bytes;
  Node* modified = at_least(worker.modified, batch.nodes.size());
  const Twins& twins = job.problem->twins;
  for (std::size_t i = 0; i < batch.nodes.size(); ++i) {
    const Node original = batch.nodes[i];
    const Node node = twins.empty() ? original : twins.group_of(original);
    const bool inside =
        job.problem->original_senders().contains(original) && (twins.empty() || !twins.is_open(node));
    if (!job.scores.empty()) job.scores.size[node] = inside ? to_double(weights[original]) : 0;
    const std::span<const Node> list(batch.lists.targets + offsets[i], offsets[i + 1] - offsets[i]);
    if (list.empty() && !job.layout.senders.contains(node)) continue;
    // Most senders have no slot, and a branch on that could not be foreseen.
    Item* const gained = at_least(worker.items, list.size() + 1);
    std::size_t count = 0;
    std::uint64_t weight = 0;
    for (const Node predecessor : list) {
      gained[count] = items[predecessor];
      count += gained[count] != 0 ? 1 : 0;
      weight += weights[predecessor];
    }
    const bool dropped = rowless != nullptr && job.problem->rowless.contains(node);
    std::uint8_t* const row = dropped ? worker.merged.data() : job.row(node, 1);
    const Item own = inside ? items[original] : 0;
    std::memset(row, 0, row_bytes);
    items.add<C>(own, row);
    // A group's successors may not have had its leader's slots.
    const bool compared = own != 0 && twins.empty();
    if (compared) std::memcpy(worker.merged.data(), row, row_bytes);
    for (const Item item : std::span(gained, count)) items.add<C>(item, row);
    if (compared ? std::memcmp(worker.merged.data(), row, row_bytes) != 0 : own != 0 || count > 0)
      modified[worker.modified_count++] = node;
    worker.report.unions += count;
    if (!list.empty()) grow_by(job, node, weight, worker);
    if (dropped) rowless->take_first_row(job, node, row);
  }
}

void weigh_batch(const RoundJob& job, const ListBatch& batch, Worker& worker) {
  const std::uint64_t* offsets = batch.lists.offsets;
  for (std::size_t i = 0; i < batch.nodes.size(); ++i) {
    std::uint64_t weight = 0;
    for (std::uint64_t arc = offsets[i]; arc < offsets[i + 1]; ++arc) {
      weight += job.problem->node_weights[batch.lists.targets[arc]];
    }
    if (offsets[i] < offsets[i + 1]) grow_by(job, batch.nodes[i], weight, worker);
  }
}

}  // namespace

unsigned start_counters(const RoundJob& job, FirstItems& items) {
  return job.counter.visit([&]<class C>(const C& counter) {
    if constexpr (C::weighing == Weighing::replicas) {
      if (items.empty()) return start_rows(job, counter);
    }
    return items.deal(*job.problem, job.pass);
  });
}

void unite_first_round(const RoundJob& job, const FirstItems& items, const Rowless* rowless,
                       const ListBatch& batch, Worker& worker) {
  worker.modified_count = 0;
  worker.spilled_bytes = 0;
  if (items.empty()) return weigh_batch(job, batch, worker);
  job.counter.visit([&]<class C>(const C&) {
    if constexpr (C::weighing == Weighing::slots) {
      if (!job.problem->node_weights.empty()) return unite_slots<C>(job, items, rowless, batch, worker);
    }
    unite_items<C>(job, items, rowless, batch, worker);
  });
}

}  // namespace hyperball::cpu
