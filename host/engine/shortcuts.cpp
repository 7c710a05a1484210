#include "host/engine/shortcuts.hpp"

#include "host/base/cluster.hpp"
#include "host/base/phase.hpp"

namespace hyperball {
namespace {

constexpr std::string_view twins_words = ", merged twins";
constexpr std::string_view sources_words = ", renumbered sources";
constexpr std::string_view weighted_words = ", only weighted sources";
constexpr std::string_view small_balls_words = ", exact small balls";

/// Components share the items of an estimate if they have at most so many times the nodes that exact rows hold.
constexpr Node largest_component_in_rows = 4;
/// With no more rounds than this, merging twins takes longer than it saves.
constexpr std::uint64_t few_rounds = 3;
/// Nor does it pay for a batch of no more sources than this.
constexpr std::uint64_t unmerged_sources = 512;

/// What the options and any checkpoint leave open.
struct Allowed {
  bool twins = false;
  bool sources = false;
  bool small_balls = false;
  bool only_weighted = false;
};

Allowed allowed_shortcuts(const BallRequest& request, CounterType counter, const Context& context) {
  const std::optional<JobIdentity> begun = begun_as(request.checkpoint, context);
  const auto began_with = [&](std::string_view words) {
    return !on_any_rank(context.cluster, begun && !begun->says(words));
  };
  const auto has_rounds = [&](std::uint64_t rounds) {
    return request.stop.max_distance.value_or(rounds) >= rounds;
  };
  const bool weighted = !request.node_weights.empty();
  const bool whole = !request.stop.threshold;
  const bool replaceable =
      request.automatic && !traits(counter).batched && counter != request.stand_in && whole && has_rounds(2);
  return {began_with(twins_words) && has_rounds(few_rounds + 1),
          began_with(sources_words) && (traits(counter).batched ? whole : replaceable && !weighted),
          began_with(small_balls_words) && replaceable,
          began_with(weighted_words) && traits(counter).batched && skips_weightless(request)};
}

void number_sources(const BallGraph& graph, IndexedSet senders, const BallRequest& request, const Plan& plan,
                    const Storage& storage, Shortcuts& found) {
  const CounterTraits& counter = traits(plan.counter);
  if (counter.batched) {
    if (senders.size > most_unordered_sources)
      found.sources = number_for_batches(graph, senders, !request.node_weights.empty(), storage);
    return;
  }
  const Phase phase("small_balls", storage.context);
  const Node row_bits = 8 * (plan.registers / counter.registers_per_byte) * (plan.runs / request.runs);
  const Node most = std::max(row_bits, static_cast<Node>(std::min<std::uint64_t>(
                                           largest_component_in_rows * row_bits, senders.size / 2)));
  found.sources = number_in_small_components(graph, senders, most, row_bits, storage);
  if (!found.sources || found.sources->count > row_bits) return;
  found.counter = CounterType::exact;
  found.small_balls = false;
}

/// A group's row can take the weights of slots, and those that bits alone tell.
bool may_merge(const BallRequest& request, const Shortcuts& found) {
  if (found.only_weighted) return found.equal_weights && found.sources->count > unmerged_sources;
  return request.node_weights.empty() || traits(found.counter).weighing == Weighing::slots;
}

}  // namespace

bool skips_weightless(const BallRequest& request) {
  return request.only_weighted && !request.node_weights.empty() && traits(request.counter).batched &&
         !request.stop.threshold;
}

std::string Shortcuts::words() const {
  return std::string(groups ? twins_words : "")
      .append(sources ? sources_words : "")
      .append(only_weighted ? weighted_words : "")
      .append(small_balls ? small_balls_words : "");
}

Shortcuts find_shortcuts(const BallGraph& graph, IndexedSet senders, const BallRequest& request,
                         const Placement& plain, const Context& context) {
  const Plan& plan = plain.plan;
  const Allowed allowed = allowed_shortcuts(request, plan.counter, context);
  const Storage storage{context, plan.narrowed || plan.spill ||
                                     plan.memory_bytes + TwinGroups::peak_bytes(graph) > plan.budget_bytes};
  Shortcuts found{.counter = plan.counter, .small_balls = allowed.small_balls};
  std::optional<std::string> failure;
  try {
    if (allowed.only_weighted) {
      found.sources = number_weighted(graph, senders, request.node_weights, storage);
      found.only_weighted = true;
      found.equal_weights = std::ranges::max(request.node_weights) <= 1;
    } else if (allowed.sources) {
      number_sources(graph, senders, request, plan, storage, found);
    }
    if (allowed.twins && may_merge(request, found) && merging_pays(graph)) {
      const Phase phase("merge_twins", context);
      found.groups = std::make_unique<TwinGroups>(graph, senders, storage);
    }
  } catch (const ScratchFailure& problem) {
    if (plan.spill) throw;
    failure = problem.message(context.spelling);
  }
  if (!on_any_rank(context.cluster, failure.has_value())) return found;
  context.machine_notice(
      failure.value_or("a rank cannot write a temporary file") +
      "; going on without merging twins or renumbering sources, which takes longer and can change "
      "the estimates");
  return {.counter = plan.counter, .small_balls = allowed.small_balls};
}

}  // namespace hyperball
