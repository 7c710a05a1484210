#include "host/engine/shortcuts.hpp"

#include "host/base/cluster.hpp"
#include "host/base/phase.hpp"

namespace hyperball {
namespace {

/// Exact rows are merged and counted faster than an estimate's, so they may be twice as wide.
constexpr Node component_nodes_per_row_byte = 16;
/// The senders that one batch of the default width holds.
constexpr std::uint64_t one_batch = 2048;
/// With no more rounds than this, merging twins takes longer than it saves.
constexpr std::uint64_t few_rounds = 3;

Shortcuts choose_shortcuts(const BallGraph& graph, IndexedSet senders, const BallRequest& request,
                           const Placement& plain, const Storage& storage) {
  Shortcuts found;
  const bool weighted = !request.node_weights.empty();
  const CounterTraits& counter = traits(plain.plan.counter);
  if (counter.batched && senders.size > one_batch && !request.stop.threshold) {
    found.sources = number_for_batches(graph, senders, weighted, storage);
  } else if (may_turn_exact(request, plain) && !weighted) {
    const Phase phase("small_balls", storage.context);
    const Node wanted_row =
        plain.plan.registers / counter.registers_per_byte * (plain.plan.runs / request.runs);
    found.sources =
        number_in_small_components(graph, senders, component_nodes_per_row_byte * wanted_row, storage);
  }
  const bool many_rounds = request.stop.max_distance.value_or(few_rounds + 1) > few_rounds;
  if (!weighted && many_rounds && merging_pays(graph)) {
    const Phase phase("merge_twins", storage.context);
    found.groups = std::make_unique<TwinGroups>(graph, senders, storage);
  }
  return found;
}

}  // namespace

bool may_turn_exact(const BallRequest& request, const Placement& placement) {
  return request.automatic && placement.version >= 3 && !traits(placement.plan.counter).batched &&
         placement.plan.counter != request.stand_in && !request.stop.threshold &&
         request.stop.max_distance.value_or(2) > 1;
}

Shortcuts find_shortcuts(const BallGraph& graph, IndexedSet senders, const BallRequest& request,
                         const Placement& plain, const Context& context) {
  if (plain.version < 3) return {};
  const Plan& plan = plain.plan;
  const bool on_disk =
      plan.narrowed || plan.spill || plan.memory_bytes + TwinGroups::peak_bytes(graph) > plan.budget_bytes;
  Shortcuts found;
  std::optional<std::string> failure;
  try {
    found = choose_shortcuts(graph, senders, request, plain, {context, on_disk});
  } catch (const ScratchFailure& problem) {
    failure = problem.what();
  }
  if (!on_any_rank(context.cluster, failure.has_value())) return found;
  context.notice(failure.value_or("a rank cannot write a temporary file") +
                 "; going on without merging twins or sharing exact rows, which takes longer and can change "
                 "the estimates");
  return {};
}

}  // namespace hyperball
