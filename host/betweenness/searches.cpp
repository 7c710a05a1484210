#include "host/betweenness/searches.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "host/base/pacer.hpp"
#include "host/base/words.hpp"
#include "host/paths/length_graph.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"
#include "kernels/cpu/simd.hpp"

namespace hyperball {
namespace {

/// A batch rarely takes more steps than this for each arc.
constexpr std::uint64_t trail_steps_per_arc = 4;

/// A power of two that scales `total` to below 1, and so rounds nothing.
double scale_for(double total) { return total > 0 ? std::ldexp(0.5, -std::ilogb(total)) : 1; }

}  // namespace

struct Searches::Worker {
  std::vector<cpu::DependencySums> totals;
  std::optional<cpu::BrandesSpace> lanes;  ///< Absent if memory is short.
  std::optional<cpu::BrandesSpace> wide;   ///< Made when it is first needed.
};

Searches::Searches(const PairGraph& graph, SearchTask task)
    : task_(std::move(task)), simd_(resolve_simd(task_.context.simd)), bytes_(graph.bytes) {
  double targets = 0;
  for (Node node = 0; node < graph.nodes(); ++node) targets += graph.ends(node).target;
  kernel_.usual_weight = graph.trips ? 1 : scale_for(targets);
  kernel_.of_arcs = task_.of_arcs;
  kernel_.radii = task_.radii;
}

double Searches::least_bytes(const PairGraph& graph, const SearchTask& task) {
  cpu::BrandesTask estimate;
  estimate.successors = graph.successors;
  estimate.of_arcs = task.of_arcs;
  estimate.radii = task.radii;
  estimate.credit = cpu::Credit::scaled;
  // The thread's sums, and as much for those of the wave and of earlier waves.
  const double sums = 2 * to_double(task.radii.size()) * cpu::DependencySums::bytes(estimate.items(), true);
  const double by_length = cpu::LaneDistances::bytes(graph.nodes(), cpu::batch_lanes) +
                           LengthGraph::bytes(graph, 0) - to_double(graph.bytes);
  return sums + cpu::BrandesSpace::bytes(estimate, cpu::batch_lanes, 0) +
         cpu::BrandesSpace::bytes(estimate, cpu::wide_lanes, 0) + (graph.lengths ? by_length : 0);
}

void Searches::keep_sources(const PairGraph& graph, std::span<const Node> order) {
  std::ranges::copy_if(order, std::back_inserter(sources_), [&](Node node) {
    return graph.ends(node).source > 0 && graph.successors.degree(node) > 0;
  });
}

cpu::NodeWeights Searches::weights_of(const PairGraph& graph, Node node) const {
  return {graph.ends(node).target * kernel_.usual_weight, graph.copies(node)};
}

void Searches::take_trips(const PairGraph& graph, std::span<const Node> starts, std::span<const Node> ends) {
  if (!graph.trips) return;
  const auto start_of = [&](Node node) { return starts.empty() ? node : starts[node]; };
  const Lists& lists = graph.trips->successors;
  CsrArrays& own = trips_.emplace(kernel_.nodes(), lists.arcs(), true);
  for (Node node = 0; node < graph.nodes(); ++node) {
    own.offsets[start_of(node) + 1] = lists.degree(node);
    if (graph.successors.degree(node) == 0) stuck_ += graph.ends(node).source;
  }
  std::partial_sum(own.offsets.begin(), own.offsets.end(), own.offsets.begin());
  const Csr& given = lists.csr();
  for (Node node = 0; node < graph.nodes(); ++node) {
    // An origin weighs as much as all its trips, so that a sample draws it by that.
    for (std::uint64_t trip = given.offsets[node], place = own.offsets[start_of(node)];
         trip < given.offsets[node + 1]; ++trip, ++place) {
      own.targets[place] = ends.empty() ? given.targets[trip] : ends[given.targets[trip]];
      own.weights[place] = given.weights[trip] / graph.ends(node).source;
    }
  }
  kernel_.trips = {own.offsets.data(), own.targets.data(), own.weights.data()};
  bytes_ += lists.bytes();
}

// When memory is short the trails go first, then threads, then the lanes. Only the last changes any rounding,
// and it does not depend on the number of threads.
std::vector<Searches::Worker> Searches::make_workers(std::size_t sources) const {
  const Context& context = task_.context;
  const bool squares = kernel_.credit != cpu::Credit::whole;
  const double sums = to_double(task_.radii.size()) * cpu::DependencySums::bytes(kernel_.items(), squares);
  // The columns of results come when the lanes have gone.
  const double shared = to_double(bytes_ + sources * sizeof(cpu::Source));
  const double lean = sums + cpu::BrandesSpace::bytes(kernel_, cpu::wide_lanes, 0);
  require_memory(shared + lean, "betweenness", context);

  const double free_bytes = to_double(memory_budget(context)) - shared;
  const double full = lean + cpu::BrandesSpace::bytes(kernel_, cpu::batch_lanes, 0);
  const double wanted =
      to_double(std::clamp<std::size_t>(divide_up(sources, cpu::batch_lanes), 1, thread_count()));
  const bool lanes = free_bytes >= full;
  std::vector<Worker> workers(
      static_cast<std::size_t>(std::clamp(free_bytes / (lanes ? full : lean), 1.0, wanted)));
  const double spare = std::max(0.0, free_bytes / to_double(workers.size()) - full) / 2;
  const std::uint64_t trail_steps =
      std::min(trail_steps_per_arc * kernel_.arcs(),
               static_cast<std::uint64_t>(spare / sizeof(cpu::BrandesSpace::Step)));
  if ((!lanes || to_double(workers.size()) < wanted) && !std::exchange(*task_.told_of_memory, true)) {
    context.notice(fmt::format("memory limits betweenness to {}{}; full speed takes {}",
                               counted(workers.size(), "thread"), lanes ? "" : " and two sources at a time",
                               byte_size(shared + wanted * full)));
  }
  parallel_tasks(workers.size(), [&](std::size_t i, std::size_t) {
    while (workers[i].totals.size() < task_.radii.size())
      workers[i].totals.emplace_back(kernel_.items(), squares);
    if (lanes) workers[i].lanes.emplace(kernel_, cpu::batch_lanes, trail_steps);
  });
  return workers;
}

void Searches::search(std::span<cpu::Source> batch, Worker& worker,
                      const std::function<void()>& progress) const {
  const auto succeeds = [&](std::span<cpu::Source> sources, cpu::BrandesSpace& space) {
    prepare_batch(sources, space);
    return cpu::add_dependencies(kernel_, sources, simd_, space, worker.totals, progress);
  };
  if (worker.lanes && succeeds(batch, *worker.lanes)) return;
  cpu::BrandesSpace& wide = worker.wide ? *worker.wide : worker.wide.emplace(kernel_, cpu::wide_lanes, 0);
  for (std::size_t first = 0; first < batch.size(); first += cpu::wide_lanes)
    succeeds(batch.subspan(first, std::min(cpu::wide_lanes, batch.size() - first)), wide);
}

std::vector<Estimates> Searches::run(std::vector<cpu::Source> sources, cpu::Credit credit, Pace& pace) {
  double total = 0;
  for (const cpu::Source& source : sources) total += std::max(source.weight, std::abs(source.contrast));
  const double scale = scale_for(total);
  for (cpu::Source& source : sources) source = {source.node, 0, source.weight * scale, source.contrast * scale};
  kernel_.credit = credit;
  prepare_run(sources);
  std::vector<Worker> workers = make_workers(sources.size());

  const std::size_t batches = divide_up(sources.size(), cpu::batch_lanes);
  std::atomic<std::uint64_t> finished{0};
  const std::function<void()> keep_quiet = [] {};
  Pacer pacer;
  const std::function<void()> speak = [&] { pacer.goes_on(0, [&] { pace.report(finished); }); };
  pace.restart();
  {
    const ThreadScope team(workers.size());
    parallel_tasks(batches, [&](std::size_t task, std::size_t thread) {
      // In a random order, the time taken so far predicts the rest.
      const std::size_t first = shuffled(task, batches, 0) * cpu::batch_lanes;
      const std::span batch(&sources[first], std::min(cpu::batch_lanes, sources.size() - first));
      const std::function<void()>& progress = thread == 0 ? speak : keep_quiet;
      search(batch, workers[thread], progress);
      finished += batch.size();
      progress();
    });
  }
  pace.earlier += sources.size();
  stranded_ = 0;
  for (Worker& worker : workers) {
    for (std::optional<cpu::BrandesSpace>* space : {&worker.lanes, &worker.wide}) {
      stranded_ += *space ? (*space)->stranded / scale : 0;
      space->reset();
    }
  }

  const double unit = 1 / (scale * kernel_.usual_weight);
  std::vector<Estimates> by_radius;
  for (std::size_t radius = 0; radius < task_.radii.size(); ++radius) {
    Estimates sums(kernel_.items(), credit != cpu::Credit::whole);
    cpu::DependencySums& totals = workers[0].totals[radius];
    parallel_ranges(kernel_.items(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
      for (std::size_t item = first; item < last; ++item) {
        for (std::size_t i = 1; i < workers.size(); ++i) totals.add(item, workers[i].totals[radius]);
        sums.set(item, {totals.sum(item) * unit, sums.errors ? std::sqrt(totals.squares(item)) * unit : 0});
      }
    });
    by_radius.push_back(collect(std::move(sums)));
  }
  return by_radius;
}

}  // namespace hyperball
