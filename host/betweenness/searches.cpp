#include "host/betweenness/searches.hpp"

#include <algorithm>
#include <atomic>

#include "host/base/machine.hpp"
#include "host/base/words.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"
#include "kernels/cpu/simd.hpp"

namespace hyperball {
namespace {

/// A batch rarely takes more steps than this for each arc.
constexpr std::uint64_t trail_steps_per_arc = 4;

struct SearchPlan {
  std::size_t workers = 1;
  bool lanes = true;
  std::uint64_t trail_steps = 0;
};

/// When memory is short the trails go first, then threads, then the lanes. Only the last changes any rounding,
/// and it does not depend on the number of threads.
SearchPlan plan_searches(const GraphData& graph, std::uint64_t sources, bool squares, const Context& context) {
  const Node nodes = graph.out.nodes();
  const auto n = static_cast<double>(nodes);
  const double unpacked =
      (n + 1) * sizeof(std::uint64_t) + static_cast<double>(graph.out.arcs()) * sizeof(Node);
  const double columns = n * sizeof(double) * (squares ? 2 : 1);
  const double shared = static_cast<double>(graph.bytes()) + (graph.out.packed() != nullptr ? unpacked : 0) +
                        Batching::bytes(nodes) + columns;
  const double lean = DependencySums::bytes(nodes, squares) + cpu::WideBrandes::bytes(nodes);
  require_memory(shared + lean, "betweenness", context);

  const double free_bytes = static_cast<double>(memory_budget(context)) - shared;
  const double full = lean + cpu::BrandesSpace::bytes(nodes, 0);
  const std::uint64_t batches = (sources + cpu::batch_lanes - 1) / cpu::batch_lanes;
  const auto wanted = static_cast<double>(std::min<std::uint64_t>(thread_count(), batches));
  SearchPlan plan;
  plan.lanes = free_bytes >= full;
  plan.workers = static_cast<std::size_t>(std::clamp(free_bytes / (plan.lanes ? full : lean), 1.0, wanted));
  const auto workers = static_cast<double>(plan.workers);
  if (plan.lanes) {
    const double spare = std::max(0.0, free_bytes / workers - full) / 2 / sizeof(cpu::BrandesSpace::Step);
    plan.trail_steps = std::min(trail_steps_per_arc * graph.out.arcs(), static_cast<std::uint64_t>(spare));
  }
  if (!plan.lanes || workers < wanted) {
    context.notice(fmt::format("memory limits betweenness to {}{}; full speed takes {}",
                               counted(plan.workers, "thread"), plan.lanes ? "" : " and one source at a time",
                               byte_size(shared + wanted * full)));
  }
  return plan;
}

}  // namespace

LaneSearches::LaneSearches(const GraphData& graph, std::uint64_t sources, std::uint64_t longest, bool squares,
                           const Context& context)
    : simd_(resolve_simd(context.simd)), longest_(longest) {
  const SearchPlan plan = plan_searches(graph, sources, squares, context);
  out_ = graph.out.unpacked();
  batching_.emplace(out_, graph.directed ? graph.in : out_, context);
  for (std::size_t k = 0; k < plan.workers; ++k) {
    workers_.push_back({DependencySums(out_.nodes(), squares), {}, {}});
    if (plan.lanes) workers_.back().lanes.emplace(out_.nodes(), plan.trail_steps);
  }
}

void LaneSearches::search(std::span<const cpu::Source> batch, Worker& worker,
                          const std::function<void()>& progress) const {
  const unsigned left =
      worker.lanes ? cpu::add_dependencies(out_, batch, longest_, simd_, *worker.lanes, worker.totals, progress)
                   : ~0U;
  for (std::size_t lane = 0; lane < batch.size(); ++lane) {
    if ((left >> lane & 1U) == 0) continue;
    if (!worker.wide) worker.wide.emplace(out_, longest_);
    worker.wide->add_dependencies(batch[lane].node, worker.totals, progress);
  }
}

void LaneSearches::add(std::span<const Node> nodes, const Report& report) {
  const std::vector<cpu::Source> sources = batching_->arrange(nodes);
  const std::size_t batches = (sources.size() + cpu::batch_lanes - 1) / cpu::batch_lanes;
  std::atomic<std::uint64_t> finished{finished_};
  const std::function<void()> speak = [&] { report(finished); };
  const std::function<void()> keep_quiet = [] {};

  Context team;
  team.threads = static_cast<unsigned>(workers_.size());
  const ThreadScope threads(team);
  parallel_tasks(batches, [&](std::size_t task, std::size_t thread) {
    // In a random order, the time taken so far predicts the rest.
    const std::size_t first = shuffled(task, batches, 0) * cpu::batch_lanes;
    const std::span batch(&sources[first], std::min(cpu::batch_lanes, sources.size() - first));
    const std::function<void()>& progress = thread == 0 ? speak : keep_quiet;
    search(batch, workers_[thread], progress);
    finished += batch.size();
    progress();
  });
  finished_ = finished;

  parallel_ranges(out_.nodes(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
    for (std::size_t k = 1; k < workers_.size(); ++k) {
      for (std::size_t node = first; node < last; ++node)
        workers_.front().totals.take_one(workers_[k].totals, node, node);
    }
  });
}

}  // namespace hyperball
