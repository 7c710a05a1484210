#include "host/betweenness/crew.hpp"

#include <atomic>

#include "host/base/cluster.hpp"
#include "host/base/gpus.hpp"
#include "host/base/pacer.hpp"
#include "host/base/words.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/cpu/simd.hpp"

namespace hyperball {
namespace {

/// A batch rarely takes more steps than this for each arc.
constexpr std::uint64_t trail_steps_per_arc = 4;
/// Left to choose, fewer sources times arcs stay on the CPU. Two cores take about a second for so many.
constexpr double least_gpu_steps = 0x1p31;
/// Each further GPU is opened for so many sources.
constexpr std::size_t sources_per_gpu = 512;

}  // namespace

// When memory is short the trails go first, then threads, then the lanes. Only the last changes any rounding,
// and it does not depend on the number of threads.
Crew::Crew(Work work, std::span<Source> sources, SearchJob& job)
    : work_(std::move(work)), job_(job), context_(job.stages.context()), simd_(resolve_simd(context_.simd)) {
  const cpu::BrandesTask& kernel = work_.kernel;
  const double sums =
      to_double(kernel.radii.size()) * DependencySums::bytes(kernel.items(), kernel.credit != Credit::whole);
  // The columns of results come when the lanes have gone.
  const double shared = to_double(work_.held_bytes);
  const double lean = sums + cpu::BrandesSpace::bytes(kernel, wide_lanes, 0);
  require_memory(shared + lean, "betweenness", context_);

  const double free_bytes = to_double(memory_budget(context_)) - shared;
  const double full = lean + cpu::BrandesSpace::bytes(kernel, batch_lanes, 0);
  const bool lanes = !on_any_rank(context_.cluster, free_bytes < full);
  // The check of a GPU takes a thread's lanes and sums.
  if (kernel.network == nullptr) hire_gpus(sources.size(), shared + full, lean);
  if (!workers_.empty()) {
    if (!std::exchange(job.gpu_checked, true)) check_gpus(sources.first(std::min(batch_lanes, sources.size())));
    return;
  }

  const double wanted =
      to_double(std::clamp<std::size_t>(divide_up(sources.size(), batch_lanes), 1, thread_count()));
  workers_.resize(static_cast<std::size_t>(std::clamp(free_bytes / (lanes ? full : lean), 1.0, wanted)));
  const double spare = std::max(0.0, free_bytes / to_double(workers_.size()) - full) / 2;
  const std::uint64_t trail_steps = std::min(
      trail_steps_per_arc * kernel.arcs(), static_cast<std::uint64_t>(spare / sizeof(cpu::BrandesSpace::Step)));
  if ((!lanes || to_double(workers_.size()) < wanted) && !std::exchange(job.told_of_memory, true)) {
    context_.machine_notice(fmt::format(
        "memory limits betweenness to {}{}; full speed takes {}", counted(workers_.size(), "thread"),
        lanes ? "" : " and two sources at a time", byte_size(shared + wanted * full)));
  }
  parallel_tasks(workers_.size(), [&](std::size_t i, std::size_t) {
    workers_[i].totals = zeros();
    if (lanes) workers_[i].lanes.emplace(kernel, batch_lanes, trail_steps);
  });
}

std::vector<DependencySums> Crew::zeros() const {
  std::vector<DependencySums> totals;
  while (totals.size() < work_.kernel.radii.size())
    totals.emplace_back(work_.kernel.items(), work_.kernel.credit != Credit::whole);
  return totals;
}

/// The host holds `host_bytes`, and `worker_bytes` more for each GPU.
void Crew::hire_gpus(std::size_t sources, double host_bytes, double worker_bytes) {
  const cuda::BrandesSizes sizes(work_.kernel, work_.predecessors);
  const bool asked = context_.device == Device::cuda;
  const bool worth =
      sources > 0 && !job_.on_cpu && (asked || to_double(sources) * to_double(sizes.arcs) >= least_gpu_steps);
  if (worth && asked) require_memory(host_bytes + worker_bytes, "betweenness on a GPU", context_);
  const double affordable = std::max(0.0, to_double(memory_budget(context_)) - host_bytes) / worker_bytes;
  const std::size_t most =
      worth ? std::min(divide_up(sources, sources_per_gpu), static_cast<std::uint64_t>(affordable)) : 0;
  std::vector<GpuInfo> gpus = allowed_gpus(context_, {most, sizes.least_bytes()});
  if (most == 0) return;
  gpus = beside_host(gpus, static_cast<std::uint64_t>(host_bytes + worker_bytes));
  gpus = gpus_with_memory(gpus, sizes.least_bytes(), "betweenness", context_);
  gpus.resize(std::min(gpus.size(), most));
  job_.on_cpu = !set_up_on_gpus(gpus, sizes.least_bytes(), context_, [&](std::uint64_t bytes) {
    const std::uint64_t slots =
        std::min(sizes.slots(bytes), divide_up(sources, cuda::warp_lanes * gpus.size()));
    workers_.clear();
    workers_.resize(gpus.size());
    side_by_side(gpus.size(), thread_count() / gpus.size(), [&](std::size_t i) {
      workers_[i].gpu = cuda::make_path_counter(work_.kernel, work_.predecessors, gpus[i].index, slots);
    });
  });
  if (job_.on_cpu) return workers_.clear();
  job_.device = device_name(gpus);
  for (Worker& worker : workers_) worker.totals = zeros();
}

/// Each GPU repeats a batch that the CPU has searched.
void Crew::check_gpus(std::span<Source> batch) {
  const std::function<void()> silent = [] {};
  Worker reference{zeros(), nullptr, cpu::BrandesSpace(work_.kernel, batch_lanes, 0), std::nullopt};
  search_on_cpu(batch, reference, silent);
  for (Worker& worker : workers_) {
    search_on_gpu(batch, worker, silent);
    worker.gpu->move_sums(worker.totals);
    for (std::size_t radius = 0; radius < worker.totals.size(); ++radius) {
      if (!std::ranges::equal(worker.totals[radius].all(), reference.totals[radius].all()))
        throw cuda::WrongResult("the GPU's betweenness from a batch of sources is not the CPU's");
      std::ranges::fill(worker.totals[radius].all(), 0);
    }
  }
}

void Crew::search_on_cpu(std::span<Source> batch, Worker& worker, const std::function<void()>& progress) const {
  const auto succeeds = [&](std::span<Source> sources, cpu::BrandesSpace& space) {
    work_.prepare(sources, &space);
    return cpu::add_dependencies(work_.kernel, sources, simd_, space, worker.totals, progress);
  };
  if (worker.lanes && succeeds(batch, *worker.lanes)) return;
  cpu::BrandesSpace& wide = worker.wide ? *worker.wide : worker.wide.emplace(work_.kernel, wide_lanes, 0);
  for (std::size_t first = 0; first < batch.size(); first += wide_lanes)
    succeeds(batch.subspan(first, std::min(wide_lanes, batch.size() - first)), wide);
}

void Crew::search_on_gpu(std::span<Source> sources, Worker& worker,
                         const std::function<void()>& progress) const {
  const auto from = [&](std::size_t first, std::size_t count) {
    return sources.subspan(first, std::min(count, sources.size() - first));
  };
  for (std::size_t first = 0; first < sources.size(); first += cuda::warp_lanes)
    work_.prepare(from(first, cuda::warp_lanes), nullptr);
  for (const std::size_t first : worker.gpu->search(sources, progress))
    search_on_cpu(from(first, batch_lanes), worker, progress);
}

std::size_t Crew::search(std::span<Source> sources, const std::function<void(std::size_t)>& report,
                         const std::function<bool()>& pauses) {
  std::atomic<std::size_t> next = 0;
  std::atomic<std::size_t> finished = 0;
  std::atomic<bool> pausing = false;
  Pacer pacer;
  const std::function<void()> keep_quiet = [] {};
  const std::function<void()> speak = [&] {
    pacer.goes_on(0, [&] { report(finished); });
    if (pauses()) pausing = true;
  };
  side_by_side(workers_.size(), 1, [&](std::size_t i) {
    Worker& worker = workers_[i];
    const std::function<void()>& progress = i == 0 ? speak : keep_quiet;
    const std::size_t count = worker.gpu ? worker.gpu->capacity() : batch_lanes;
    const std::exception_ptr failure = thrown_by([&] {
      for (std::size_t first = 0; !pausing && (first = next.fetch_add(count)) < sources.size(); progress()) {
        const std::span<Source> own = sources.subspan(first, std::min(count, sources.size() - first));
        worker.gpu ? search_on_gpu(own, worker, progress) : search_on_cpu(own, worker, progress);
        finished += own.size();
      }
    });
    if (!failure) return;
    pausing = true;
    std::rethrow_exception(failure);
  });
  return finished;
}

std::span<DependencySums> Crew::totals() {
  for (Worker& worker : workers_) {
    if (worker.gpu) worker.gpu->move_sums(worker.totals);
    for (std::size_t radius = 0; &worker != workers_.data() && radius < worker.totals.size(); ++radius) {
      const std::span<FixedSum> all = workers_[0].totals[radius].all();
      const std::span<FixedSum> own = worker.totals[radius].all();
      parallel_ranges(all.size(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
        for (std::size_t i = first; i < last; ++i) all[i] += std::exchange(own[i], 0);
      });
    }
  }
  return workers_[0].totals;
}

std::vector<DependencySums> Crew::take_totals() && {
  totals();
  return std::move(std::exchange(workers_, {})[0].totals);
}

}  // namespace hyperball
