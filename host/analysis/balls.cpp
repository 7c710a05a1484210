#include "host/analysis/balls.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "host/base/words.hpp"
#include "host/graph/graph_data.hpp"
#include "kernels/cpu/simd.hpp"

namespace hyperball {

static std::uint32_t least_registers(const CounterTraits& counter) { return 16 * counter.registers_per_byte; }

std::string_view name(Direction direction) { return direction == Direction::in ? "in" : "out"; }

void check_ball_options(const BallOptions& options) {
  const bool weighted = !options.node_weights.empty();
  const CounterTraits& estimator = traits(default_counter(HUGE_VAL, 0, weighted));
  const CounterTraits& counter =
      options.counter == CounterType::automatic ? estimator : traits(options.counter);
  // Batches choose their own width, and take what the usual counter would.
  const std::uint32_t least =
      least_registers(counter.batched ? traits(default_counter(HUGE_VAL, 0, false)) : counter);
  if (options.registers != 0 &&
      (!std::has_single_bit(options.registers) || options.registers < least || options.registers > 65536)) {
    std::map<std::uint32_t, std::vector<std::string_view>> names;
    for (const CounterTraits& other : all_counters) {
      if (!other.batched) names[least_registers(other)].push_back(other.name);
    }
    std::vector<std::string> bounds;
    bounds.reserve(names.size());
    for (const auto& [bound, with] : names)
      bounds.push_back(fmt::format("{} ({})", bound, fmt::join(with, ", ")));
    throw UsageError(fmt::format("`registers` must be a power of two from {} to 65536, not {}"_msg,
                                 fmt::join(bounds, " or "), options.registers));
  }
  if (options.runs == 0 || options.runs > 1U << 20U) throw UsageError("`runs` must be from 1 to 1048576"_msg);
  if (options.error && !(*options.error > 0 && *options.error < 1)) {
    throw UsageError("`error` must lie between 0 and 1, as in 0.01 or 1%"_msg);
  }
  if (options.threshold && !(*options.threshold > 0 && *options.threshold < 1)) {
    throw UsageError("`threshold` must lie between 0 and 1, as in 0.001"_msg);
  }
  if (!(options.checkpoint_seconds >= 0)) throw UsageError("`checkpoint-every` must not be negative"_msg);
  if (options.max_length && !(options.lengths && *options.max_length >= 0))
    throw UsageError(fmt::format(
        "`max-distance` must be a whole number from 0, or with `lengths` any number from 0, not {}"_msg,
        *options.max_length));
  if (weighted && counter.weighing == Weighing::none && !options.lengths) {
    std::vector<std::string_view> able;
    for (const CounterTraits& other : all_counters) {
      if (other.weighing != Weighing::none) able.push_back(other.name);
    }
    throw UsageError(fmt::format("the {} counter cannot weigh nodes; use `counter` {} with `node-weights`"_msg,
                                 counter.name, fmt::join(able, " or ")));
  }
  std::uint64_t room = std::uint64_t{1} << 62U;
  for (const std::uint64_t weight : options.node_weights) {
    // A batch of exact must add up within a double's 53 bits.
    if (weight > std::uint64_t{1} << 42U) throw Error("a node weight is above 2^42; scale the weights down");
    if (weight > room) throw Error("the node weights add up to more than 2^62; scale them down");
    room -= weight;
  }
}

BallGraph ball_graph(const Graph& graph, Direction direction) {
  const BallGraph inward{graph.data().in, graph.data().out, graph.data().bytes(), graph.data().zones};
  return direction == Direction::in ? inward : inward.reversed();
}

BallRequest ball_request(std::uint64_t nodes, std::uint64_t arcs, const BallOptions& options, SumSet sums) {
  // By length, `registers` asks for the sample that a large graph gets.
  const double size = options.lengths && options.registers > 0 ? HUGE_VAL : to_double(nodes);
  const CounterType usual = default_counter(size, to_double(arcs), !options.node_weights.empty());
  const Stop stop{options.max_distance, options.threshold};
  return {std::move(sums),
          options.counter == CounterType::automatic ? usual : options.counter,
          options.registers,
          options.runs,
          options.error,
          options.seed,
          stop,
          options.node_weights,
          options.checkpoint,
          options.checkpoint_seconds,
          options.spill,
          options.counter == CounterType::automatic ? stand_in(usual) : std::nullopt};
}

void notice_limits(const Plan& plan, const BallOptions& options, const Context& context) {
  const CounterTraits& counter = traits(plan.counter);
  if ((plan.narrowed || plan.spill) && !(options.spill && !plan.narrowed))
    context.notice("to fit in memory: " + plan.describe());
  if (counter.batched && options.counter != CounterType::automatic && options.registers > 0)
    context.notice(fmt::format("`registers` has no effect on the {} counter"_msg, counter.name));
  if (options.threshold) {
    context.notice(
        "`threshold` is unsafe: growth can pause and then resume, and the results can then be far off"_msg);
  }
  const std::vector<std::uint64_t>& weights = options.node_weights;
  if (counter.weighing == Weighing::replicas && !weights.empty() &&
      static_cast<double>(*std::max_element(weights.begin(), weights.end())) >
          0.1 * std::accumulate(weights.begin(), weights.end(), 0.0)) {
    context.notice(
        "a node with over a tenth of all weight hides the growth of its own ball; get its scores with `nodes`"_msg);
  }
  const double bias = counter.bias(plan.registers);
  if (options.error && *options.error < bias) {
    context.notice(
        fmt::format("`error` {} is below the counter's bias of up to {}, which more runs do not remove; "
                    "use more `registers` or `counter` exact"_msg,
                    percent(*options.error), percent(bias)));
  }
}

RunRecord begin_record(const BallOptions& options, const Context& context) {
  if (context.device == Device::cuda) usable_gpus(context, {1});
  RunRecord record;
  record.simd = name(resolve_simd(context.simd));
  record.threads = static_cast<unsigned>(thread_count());
  record.seed = options.seed;
  return record;
}

void record_balls(const BallResult& result, RunRecord& record) {
  if (result.runs == 0) return;
  record.device = result.device;
  record.counter = name(result.counter);
  record.registers = result.registers;
  record.runs = result.runs;
  record.rounds = result.rounds;
  record.unions = result.unions;
  record.spilled = result.spilled;
  record.sent_bytes = result.sent_bytes;
  record.expected_error = result.deviation();
  record.measured_error = result.measured_error;
  record.checked = result.searched;
}

}  // namespace hyperball
