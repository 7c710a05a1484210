// Memory is saved in the order that costs least: sinks without rows; narrower rows with more runs, down to 64
// bytes; then one generation with modified rows on disk; and only then rows so narrow that the counter's bias
// begins to show.
#include "host/engine/planner.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "host/base/cluster.hpp"
#include "host/base/machine.hpp"
#include "host/base/words.hpp"
#include "host/engine/error_goal.hpp"
#include "host/engine/rowless_sinks.hpp"
#include "host/engine/sender_order.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/cpu/balls/ball_growth.hpp"
#include "kernels/cuda/balls/ball_growth.hpp"

namespace hyperball {
namespace {

constexpr std::uint32_t default_row = 256;
constexpr std::uint32_t narrow_row = 64;
constexpr std::uint32_t narrowest_row = 16;

/// A small graph stays in one core's cache, so each thread takes whole batches while all of them fit in this.
constexpr std::uint64_t most_runner_bytes = std::uint64_t{24} << 20U;

/// Left to choose, a job whose unions read fewer bytes stays on the CPU. Two cores take a few tenths of a
/// second for so many, which is about what it takes to open a GPU.
constexpr double least_gpu_work = 0x1p33;

class Planner {
 public:
  Planner(const Demand& demand, const BallRequest& request, const Context& context, std::uint64_t version,
          std::optional<JobIdentity> begun = {})
      : demand_(demand),
        request_(request),
        context_(context),
        counter_(traits(request.counter)),
        version_(version),
        begun_(std::move(begun)) {
    if (counter_.batched) {
      const std::uint64_t needed = std::bit_ceil(divide_up(demand.sources, counter_.registers_per_byte));
      wanted_row_ = static_cast<std::uint32_t>(std::clamp<std::uint64_t>(needed, narrowest_row, default_row));
    } else if (request.registers > 0) {
      wanted_row_ = request.registers / counter_.registers_per_byte;
      least_row_ = wanted_row_;
    }
  }

  /// A checkpoint that was begun with narrowed rows can only go on with those.
  [[nodiscard]] Placement choose() const {
    if (request_.spill && context_.device == Device::cuda)
      throw UsageError("`spill` runs on the CPU; leave out `device` cuda"_msg);
    const bool worth_a_gpu = (large() && !begun_rowless()) || context_.device == Device::cuda;
    const GpuNeed need{worth_a_gpu && !request_.spill && !request_.on_cpu ? most_gpus() : 0,
                       cuda::resident_ball_bytes(gpu_sizes(wanted_row_))};
    const std::vector<GpuInfo> gpus = allowed_gpus(context_, need);
    const std::uint32_t earlier_row =
        begun_ ? begun_->registers_of(counter_.type) / counter_.registers_per_byte : demand_.widest_row;
    const bool narrowed =
        std::has_single_bit(earlier_row) && earlier_row >= least_row_ && earlier_row < wanted_row_;
    Placement best = widest_fit(gpus, narrowed ? earlier_row : wanted_row_);
    if (!context_.cluster) return best;
    const auto with_row = [&](std::uint32_t row) {
      return option({row, best.plan.spill, best.plan.sink_rows}, best.gpus);
    };
    std::uint32_t row =
        static_cast<std::uint32_t>(std::ranges::min(context_.cluster->gather(best.plan.registers))) /
        counter_.registers_per_byte;
    // Rows that must be narrowed anyway are narrowed until each rank has a pass.
    while (demand_.split == Split::passes && !begun_ && row < wanted_row_ && row > narrow_row &&
           with_row(row).passes < context_.cluster->size())
      row /= 2;
    return with_row(row);
  }

  /// Whether the job fits in any way on the CPU.
  [[nodiscard]] bool possible() const { return fits(leanest()); }

 private:
  struct Shape {
    std::uint32_t row;
    bool spill = false;
    bool sink_rows = true;
  };

  [[nodiscard]] bool begun_rowless() const { return begun_ && begun_->says(rowless_words); }
  [[nodiscard]] bool may_drop_sink_rows() const {
    return version_ >= 4 && demand_.score_columns > 0 && sinks() > 0 &&
           (request_.node_weights.empty() || counter_.weighing == Weighing::slots);
  }
  /// A checkpoint goes on with the rows that it has.
  [[nodiscard]] std::optional<Placement> on_cpu(std::uint32_t row, bool spill) const {
    for (const bool sink_rows : {true, false}) {
      if (sink_rows ? begun_rowless() && may_drop_sink_rows()
                    : !may_drop_sink_rows() || (begun_ && !begun_rowless()))
        continue;
      if (Placement placement = option({row, spill, sink_rows}); fits(placement)) return placement;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::uint64_t senders() const { return demand_.held.nodes - demand_.held.sinks; }
  [[nodiscard]] std::uint64_t sinks() const { return demand_.held.sinks - demand_.held.isolated; }

  /// Those that the job can keep busy, if its rows need not be narrowed.
  [[nodiscard]] std::size_t most_gpus() const {
    if (!demand_.side_by_side) return 1;
    if (!counter_.batched) return request_.error ? GpuNeed().count : request_.runs;
    return std::max<std::size_t>(1, divide_up(demand_.sources, wanted_row_ * counter_.registers_per_byte));
  }

  /// All ranks get the same answer.
  [[nodiscard]] bool large() const {
    std::uint64_t sizes[] = {demand_.held.nodes, demand_.held.arcs, demand_.held.sinks};
    if (context_.cluster) context_.cluster->add(sizes);
    const double nodes = to_double(sizes[0]);
    const double arcs = to_double(sizes[1]);
    // Roads and meshes have long diameters. Other graphs that are as sparse have many sinks.
    const bool mesh = arcs <= 4 * nodes && sizes[2] <= sizes[0] / 16;
    const double rounds = std::min(mesh ? std::sqrt(nodes) : std::log2(nodes),
                                   static_cast<double>(request_.stop.max_distance.value_or(sizes[0])));
    const double bytes =
        counter_.batched
            ? std::max<double>(wanted_row_, to_double(demand_.sources / counter_.registers_per_byte))
            : to_double(wanted_row_) * std::max(request_.runs, request_.error ? 5U : 1U);
    return on_any_rank(context_.cluster, (nodes + arcs) * rounds * bytes >= least_gpu_work);
  }

  [[nodiscard]] bool anchored(std::uint32_t row) const {
    return version_ >= 2 && !counter_.batched && (request_.runs > 1 || request_.error || row < wanted_row_);
  }
  [[nodiscard]] unsigned score_columns(std::uint32_t row) const {
    return demand_.score_columns + (anchored(row) ? 1 : 0);
  }

  [[nodiscard]] cuda::BallSizes gpu_sizes(std::uint32_t row) const {
    return {demand_.held.nodes,
            demand_.held.arcs,
            senders(),
            sinks(),
            row,
            score_columns(row),
            demand_.original_nodes > 0,
            demand_.members,
            !request_.node_weights.empty()};
  }

  [[nodiscard]] Placement widest_fit(std::vector<GpuInfo> gpus, std::uint32_t widest) const {
    const std::uint32_t fair = std::min(widest, std::max(least_row_, narrow_row));
    if (!gpus.empty()) gpus = beside_host(gpus, option({fair}, gpus).plan.memory_bytes);
    gpus = gpus_with_memory(gpus, cuda::least_ball_bytes(gpu_sizes(fair)), "ball growth", context_);
    // Streamed arcs cross the bus in every dense round, which costs far more than further runs do.
    for (const auto gpu_bytes : {cuda::resident_ball_bytes, cuda::least_ball_bytes}) {
      for (std::uint32_t row = widest; row >= fair && !gpus.empty(); row /= 2) {
        std::vector<GpuInfo> fitting = gpus;
        std::erase_if(fitting, [&](const GpuInfo& gpu) { return gpu.free_bytes < gpu_bytes(gpu_sizes(row)); });
        if (Placement placement = option({row}, fitting); !fitting.empty() && fits(placement)) return placement;
      }
    }
    if (context_.device == Device::cuda) return fitting_or_fail(option({fair}, gpus));
    for (std::uint32_t row = widest; row >= fair && !request_.spill; row /= 2) {
      if (const std::optional<Placement> placement = on_cpu(row, false)) return *placement;
    }
    for (std::uint32_t row = widest; row >= least_row_; row /= 2) {
      if (const std::optional<Placement> placement = on_cpu(row, true)) return *placement;
    }
    return fitting_or_fail(leanest());
  }

  /// On a small graph the buffers for spilling take more than a second generation would.
  [[nodiscard]] Placement leanest() const {
    std::vector<Placement> all;
    for (const bool spill : {true, request_.spill}) {
      for (const bool sink_rows : {true, !may_drop_sink_rows()})
        all.push_back(option({least_row_, spill, sink_rows}));
    }
    return std::ranges::min(all, {}, [](const Placement& one) { return one.plan.memory_bytes; });
  }

  static bool fits(const Placement& placement) {
    return placement.plan.memory_bytes <= placement.plan.budget_bytes;
  }

  [[nodiscard]] Placement fitting_or_fail(Placement placement) const {
    if (fits(placement) || demand_.has_fitted) return placement;
    std::string advice = request_.registers > 0 && !counter_.batched ? "leave out `registers` or "_msg : "";
    if (demand_.held.bytes > placement.plan.budget_bytes / 4)
      advice += "convert the graph to .hbg with these input options, so that it is mapped, or ";
    if (thread_count() > 4) advice += "use fewer `threads` or "_msg;
    throw Error(fmt::format("the job needs at least {} of memory, but {} {}; {}allow more",
                            byte_size(placement.plan.memory_bytes),
                            context_.memory > 0 ? "`memory` allows"_msg : "this process may use",
                            byte_size(placement.plan.budget_bytes), advice));
  }

  [[nodiscard]] std::uint64_t total_bytes(const Placement& placement) const {
    if (placement.passes == placement.parts && !request_.error) return demand_.total_bytes;
    return demand_.total_bytes * (placement.parts > 1 ? 2 : 1) + demand_.spread_bytes;
  }

  [[nodiscard]] Placement option(Shape shape, const std::vector<GpuInfo>& gpus = {}) const {
    const std::uint32_t row = shape.row;
    const bool spill = shape.spill;
    Placement placement;
    Plan& plan = placement.plan;
    plan.counter = counter_.type;
    plan.registers = row * counter_.registers_per_byte;
    plan.narrowed = row < wanted_row_;
    plan.runs = counter_.batched ? 1 : request_.runs * (wanted_row_ / row);
    plan.spill = spill;
    plan.sink_rows = shape.sink_rows;
    placement.version = version_;
    placement.parts = counter_.ordered && version_ >= 4 ? wanted_row_ / row : 1;
    plan.budget_bytes = memory_budget(context_);
    plan.expected_error = counter_.deviation(plan.registers, plan.runs);
    placement.passes =
        counter_.batched ? std::max<std::uint64_t>(1, divide_up(demand_.sources, plan.registers)) : plan.runs;

    const std::uint64_t nodes = demand_.held.nodes;
    const bool many = placement.passes > 1 || (request_.error && !counter_.batched);
    const std::uint64_t entries = nodes + demand_.members;
    const std::uint64_t all_nodes = std::max(nodes, demand_.original_nodes);
    const std::uint64_t scores = entries * 8 * score_columns(row);
    const std::uint64_t own_totals = many ? entries * total_bytes(placement) : 0;
    // Each rank then has the totals of some entries, and takes in their scores from one pass at a time.
    const std::uint64_t totals =
        demand_.split == Split::passes ? (own_totals + scores) / context_.cluster->size() : own_totals;
    placement.anchored = anchored(row);
    const std::uint64_t threads = thread_count();
    const std::uint64_t fixed =
        demand_.held.bytes + program_bytes + (threads - 1) * charged_stack_bytes() + all_nodes / 2 +
        all_nodes * demand_.kept_bytes +
        request_.node_weights.size() * (counter_.weighing == Weighing::slots ? 16 + 4 * slots_per_sender : 16);
    const auto rows = [&](std::uint64_t sharing) {
      if (gpus.empty())
        return cpu::ball_bytes(nodes, senders(), shape.sink_rows ? sinks() : SinkChoice::kept_rows(sinks()),
                               row, spill, sharing) +
               (shape.sink_rows ? 0 : SinkChoice::bytes(nodes, sinks())) + (all_nodes - nodes) * sizeof(Item) +
               (counter_.batched && !request_.node_weights.empty() ? 2048 * std::uint64_t{row} : 0);
      return cuda::ball_host_bytes(gpu_sizes(row)) + request_.node_weights.size() * 8 +
             demand_.original_nodes * sizeof(Item);
    };
    const bool side_by_side = many && demand_.side_by_side && !context_.cluster;
    if (side_by_side && !gpus.empty()) {
      placement.runners = request_.error ? gpus.size() : std::min<std::size_t>(gpus.size(), placement.passes);
    } else if (side_by_side && counter_.batched && !spill && shape.sink_rows && placement.passes >= threads &&
               rows(1) + scores <= most_runner_bytes &&
               fixed + totals + threads * (rows(1) + scores) <= plan.budget_bytes) {
      placement.runners = threads;
    }
    placement.gpus.assign(gpus.data(), gpus.data() + std::min(gpus.size(), placement.runners));
    plan.device = device_name(placement.gpus);
    plan.split = placement.gpus.size() > 1 ? Split::passes : demand_.split;

    const std::uint64_t growing =
        placement.runners * (rows(placement.runners > 1 ? 1 : threads) + (spill ? 0 : scores));
    const std::uint64_t result = all_nodes * demand_.result_bytes + (spill || many ? 0 : scores);
    // The order is found before the CPU has any rows, or while GPUs are set up. Its numbers are kept.
    const std::uint64_t ordered = counter_.ordered ? demand_.sources : 0;
    const auto peak = [&](std::uint64_t more) {
      return fixed + (spill ? 0 : totals) +
             std::max({ordering_bytes(ordered) + (gpus.empty() ? 0 : growing),
                       ordered * sizeof(Node) + growing + more, result});
    };
    // A schedule only saves time, so it is made only where it adds little and there is memory to spare.
    const std::uint64_t schedules =
        placement.runners * cpu::schedule_bytes(nodes, senders() + sinks(), demand_.held.arcs, row);
    placement.scheduled = gpus.empty() && !spill && shape.sink_rows && demand_.score_columns > 0 &&
                          3 * schedules <= peak(0) && peak(schedules) <= plan.budget_bytes / 2;
    plan.memory_bytes = peak(placement.scheduled ? schedules : 0);
    if (!gpus.empty()) {
      placement.least_gpu_bytes = cuda::least_ball_bytes(gpu_sizes(row));
      placement.gpu_searches = cuda::searching_ball_bytes(gpu_sizes(row), true) <= gpus[0].free_bytes;
    }
    if (spill) plan.scratch_bytes = totals + scores + senders() * (row + sizeof(Node));
    return placement;
  }

  const Demand& demand_;
  const BallRequest& request_;
  const Context& context_;
  const CounterTraits& counter_;
  std::uint64_t version_;
  std::optional<JobIdentity> begun_;
  std::uint32_t wanted_row_ = default_row;
  std::uint32_t least_row_ = narrowest_row;
};

}  // namespace

Demand demand_of_job(const GraphSize& held, std::uint64_t senders, const BallRequest& request) {
  const SumSet& sums = request.sums;
  const std::uint64_t spreads =
      traits(request.counter).batched ? 0 : sums.sums.size() + (sums.paired() ? 1 : 0);
  return {held,
          senders,
          true,
          1 + sums.columns(),
          8 * sums.columns(),
          8 * spreads,
          8 * sums.other_columns,
          8 * sums.result_columns};
}

Placement place(const Demand& demand, const BallRequest& request, const Context& context) {
  BallRequest settled = request;
  const std::optional<JobIdentity> begun = begun_as(request.checkpoint, context);
  const bool stands_in =
      request.stand_in && (!Planner(demand, request, context, newest_checkpoint_version).possible() ||
                           (begun && begun->registers_of(*request.stand_in) > 0));
  if (on_any_rank(context.cluster, stands_in)) settled.counter = request.stand_in.value_or(request.counter);
  std::uint64_t version = begun ? begun->version : newest_checkpoint_version;
  if (context.cluster) version = std::ranges::min(context.cluster->gather(version));
  return Planner(demand, settled, context, version, begun).choose();
}

Split choose_split(const Demand& whole, const GraphSize& share, const BallRequest& request,
                   const Context& context) {
  if (!context.cluster || context.cluster->size() == 1) return Split::none;
  Cluster& cluster = *context.cluster;
  const std::optional<JobIdentity> begun = begun_as(request.checkpoint, context);
  if (on_any_rank(context.cluster, begun.has_value()))
    return on_any_rank(context.cluster, begun && begun->says(passes_words)) ? Split::passes : Split::nodes;

  Context trying = context;
  trying.on_notice = nullptr;
  if (trying.device == Device::cuda) trying.device = Device::automatic;
  const auto trial = [&](Split split, const GraphSize& held) {
    Demand demand = whole;
    demand.split = split;
    demand.held = held;
    demand.has_fitted = true;
    const Placement placement = place(demand, request, trying);
    const Plan& plan = placement.plan;
    const std::uint64_t loss = plan.memory_bytes > plan.budget_bytes ? 4
                               : plan.counter != request.counter     ? 3
                               : plan.spill                          ? 2
                               : placement.gpus.empty()              ? 1
                                                                     : 0;
    return std::pair(placement, std::ranges::max(cluster.gather(loss)));
  };
  const auto [by_passes, passes_loss] = trial(Split::passes, whole.held);
  const auto [by_nodes, nodes_loss] = trial(Split::nodes, share);
  if (passes_loss != nodes_loss) return passes_loss < nodes_loss ? Split::passes : Split::nodes;
  // Rows of the full width give the bytes of one process.
  if (by_passes.plan.narrowed != by_nodes.plan.narrowed)
    return by_nodes.plan.narrowed ? Split::passes : Split::nodes;
  const bool gauged = request.error && !traits(request.counter).batched;
  const std::uint64_t passes = std::max(by_passes.passes, gauged ? least_gauged_runs * by_passes.parts : 0);
  const bool mostly_busy = 2 * passes > divide_up(passes, cluster.size()) * cluster.size();
  return mostly_busy ? Split::passes : Split::nodes;
}

}  // namespace hyperball
