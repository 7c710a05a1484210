// The threads or the GPUs that make the searches of one run, as many as memory allows.
#pragma once

#include "host/engine/stages.hpp"
#include "kernels/cpu/brandes/brandes.hpp"
#include "kernels/cuda/brandes/brandes.hpp"

namespace hyperball {

/// What the runs of one job share.
struct SearchJob {
  SearchStages stages;
  std::string device = {};  ///< The GPUs that have searched, if any.
  bool told_of_memory = false;
  bool gpu_checked = false;
  bool on_cpu = false;  ///< Set once the GPUs have turned out to be of no use.
};

class Crew {
 public:
  struct Work {
    const cpu::BrandesTask& kernel;
    Lists predecessors;  ///< By arcs: of the kernel's graph, for a GPU.
    /// By arcs, sets the starts of some sources, and by length the distances in the `space`. A GPU has none.
    std::function<void(std::span<Source> batch, cpu::BrandesSpace* space)> prepare;
    std::uint64_t held_bytes;
  };

  /// For the sources of this rank. All ranks call this. Throws `Error` if the memory budget is too small.
  Crew(Work work, std::span<Source> sources, SearchJob& job);

  /// Searches batch by batch until none is left or it `pauses`, and returns how many sources that were. The
  /// calling thread `reports` that number now and then.
  std::size_t search(std::span<Source> sources, const std::function<void(std::size_t)>& report,
                     const std::function<bool()>& pauses);
  /// For each radius, the sums so far. The caller may change them.
  std::span<DependencySums> totals();
  /// Frees all but those.
  std::vector<DependencySums> take_totals() &&;

 private:
  struct Worker {
    std::vector<DependencySums> totals;
    std::unique_ptr<cuda::PathCounter> gpu;
    std::optional<cpu::BrandesSpace> lanes;  ///< Absent if memory is short, and beside a GPU.
    std::optional<cpu::BrandesSpace> wide;   ///< Made when it is first needed.
  };

  [[nodiscard]] std::vector<DependencySums> zeros() const;
  void hire_gpus(std::size_t sources, double host_bytes, double worker_bytes);
  void check_gpus(std::span<Source> batch);
  void search_on_cpu(std::span<Source> batch, Worker& worker, const std::function<void()>& progress) const;
  void search_on_gpu(std::span<Source> sources, Worker& worker, const std::function<void()>& progress) const;

  Work work_;
  SearchJob& job_;
  const Context& context_;
  Simd simd_;
  std::vector<Worker> workers_;
};

}  // namespace hyperball
