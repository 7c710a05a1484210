#include "host/base/gpus.hpp"

#include <algorithm>
#include <numeric>
#include <system_error>

#include "host/base/cluster.hpp"
#include "host/base/machine.hpp"
#include "host/base/phase.hpp"
#include "host/base/words.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/cuda/runtime/discovery.hpp"

namespace hyperball {
namespace {

/// The device numbers that `context` asks for, each once.
std::vector<int> wanted_gpus(const Context& context, int count) {
  std::vector<int> wanted;
  for (const int gpu : context.gpus) {
    if (gpu < 0 || gpu >= count) {
      throw Error(fmt::format("there is no cuda:{}; this machine has {}, numbered from 0", gpu,
                              counted(static_cast<std::uint64_t>(count), "GPU")));
    }
    if (std::find(wanted.begin(), wanted.end(), gpu) == wanted.end()) wanted.push_back(gpu);
  }
  if (wanted.empty()) {
    wanted.resize(static_cast<std::size_t>(count));
    std::iota(wanted.begin(), wanted.end(), 0);
  }
  if (context.cluster) return {wanted[context.cluster->local_rank() % wanted.size()]};
  return wanted;
}

/// The ranks on one GPU look at its memory when all have opened it, and before any has taken some.
void share_among_ranks(std::vector<GpuInfo>& gpus, Cluster& cluster) {
  const std::vector<std::uint64_t> identities = cluster.gather(gpus.empty() ? 0 : gpus[0].identity);
  const std::vector<std::uint64_t> free =
      cluster.gather(gpus.empty() ? 0 : cuda::describe_gpu(gpus[0].index).free_bytes);
  for (GpuInfo& gpu : gpus)
    gpu.free_bytes =
        free[cluster.rank()] / static_cast<std::uint64_t>(std::ranges::count(identities, gpu.identity));
}

std::vector<GpuInfo> open_gpus(const std::vector<int>& wanted, GpuNeed need) {
  std::vector<GpuInfo> opened;
  const auto open_up_to = [&](std::size_t count) {
    const std::size_t first = opened.size();
    opened.resize(count);
    side_by_side(count - first, 1,
                 [&](std::size_t i) { opened[first + i] = cuda::describe_gpu(wanted[first + i]); });
  };
  open_up_to(std::min(need.count, wanted.size()));
  const auto serves = [&](const GpuInfo& gpu) { return gpu.problem.empty() && gpu.free_bytes >= need.bytes; };
  if (!std::ranges::all_of(opened, serves)) open_up_to(wanted.size());
  return opened;
}

/// The runtime takes the system's file cache for used memory, and knows nothing of the process's limits.
std::vector<GpuInfo> within_budget(std::vector<GpuInfo> gpus, const Context& context) {
  for (GpuInfo& gpu : gpus) {
    if (gpu.integrated) gpu.free_bytes = std::min(gpu.total_bytes, memory_budget(context));
  }
  return gpus;
}

}  // namespace

std::vector<GpuInfo> usable_gpus(const Context& context, GpuNeed need) {
  if (context.device == Device::cpu || need.count == 0) return {};
  const Phase phase("find_gpus", context);
  const bool required = context.device == Device::cuda;
  const cuda::GpuCount found = cuda::count_gpus();
  if (found.count == 0) {
    if (required) throw Error(fmt::format("no usable GPU: {}, or use `device` cpu"_msg, found.why_none));
    if (found.faulty) context.machine_notice(found.why_none + "; running on the CPU");
    return {};
  }

  std::vector<GpuInfo> gpus;
  std::string problem;
  for (const GpuInfo& info : open_gpus(wanted_gpus(context, found.count), need)) {
    if (info.problem.empty()) {
      gpus.push_back(info);
      continue;
    }
    problem = fmt::format("cuda:{} ({}) cannot be used: {}", info.index, info.name, info.problem);
    if (required && !context.gpus.empty()) throw Error(problem);
  }
  if (gpus.empty()) {
    if (required) throw Error(problem);
    context.machine_notice(problem + "; running on the CPU");
  } else if (!problem.empty()) {
    context.machine_notice(problem);
  }
  return gpus;
}

std::vector<GpuInfo> allowed_gpus(const Context& context, GpuNeed need) {
  std::vector<GpuInfo> gpus = usable_gpus(context, need);
  if (context.cluster) share_among_ranks(gpus, *context.cluster);
  return within_budget(std::move(gpus), context);
}

std::vector<GpuInfo> gpus_if_any(const Context& context, GpuNeed need) {
  Context silent = context;
  silent.on_notice = nullptr;
  try {
    return within_budget(usable_gpus(silent, need), context);
  } catch (const Error&) {
    return {};
  }
}

std::future<void> open_gpu_meanwhile(const Context& context) {
  try {
    // A GPU that is open stays so for all threads.
    if (context.device != Device::cpu)
      return std::async(std::launch::async, [&context] { gpus_if_any(context, {1}); });
  } catch (const std::system_error&) {
    return {};  // Without a thread, whoever needs the GPU opens it.
  }
  return {};
}

Context unless_asked_on_cpu(Context context) {
  if (context.device == Device::automatic) context.device = Device::cpu;
  return context;
}

std::vector<GpuInfo> beside_host(std::vector<GpuInfo> gpus, std::uint64_t host_bytes) {
  for (GpuInfo& gpu : gpus) gpu.free_bytes -= gpu.integrated ? std::min(gpu.free_bytes, host_bytes) : 0;
  return gpus;
}

std::vector<GpuInfo> gpus_with_memory(const std::vector<GpuInfo>& gpus, std::uint64_t bytes,
                                      const std::string& what, const Context& context) {
  std::vector<GpuInfo> fitting;
  const GpuInfo* largest = nullptr;
  for (const GpuInfo& gpu : gpus) {
    if (gpu.free_bytes >= bytes) fitting.push_back(gpu);
    if (largest == nullptr || gpu.free_bytes > largest->free_bytes) largest = &gpu;
  }
  if (largest == nullptr || !fitting.empty()) return fitting;

  const std::string cause =
      fmt::format("{} needs {} of GPU memory, and cuda:{} ({}) has {} free", what, byte_size(bytes),
                  largest->index, largest->name, byte_size(largest->free_bytes));
  if (context.device == Device::cuda) throw Error(cause + "; use `device` cpu"_msg);
  context.machine_notice(cause + "; running on the CPU");
  return {};
}

bool set_up_on_gpus(const std::vector<GpuInfo>& gpus, std::uint64_t least, const Context& context,
                    const std::function<void(std::uint64_t)>& set_up) {
  if (gpus.empty()) return false;
  const std::uint64_t free = std::ranges::min(gpus, {}, &GpuInfo::free_bytes).free_bytes;
  const std::string cause =
      fmt::format("{} has less free memory than the {} that it reported", device_name(gpus), byte_size(free));
  for (std::uint64_t spare = free - least;; spare = spare >= least / 1024 ? spare / 4 : 0) {
    try {
      set_up(least + spare);
      for (const GpuInfo& gpu : gpus) cuda::require_memory_for_code(gpu.index);
      if (least + spare < free)
        context.machine_notice(fmt::format("{}; going on with {}", cause, byte_size(least + spare)));
      return true;
    } catch (const cuda::OutOfGpuMemory&) {
      if (spare == 0) break;
    }
  }
  if (context.device == Device::cuda) throw Error(cause + "; use `device` cpu"_msg);
  context.machine_notice(cause + "; running on the CPU");
  return false;
}

void give_up_on_gpus(const cuda::GpuFault& fault, const Context& context) {
  if (context.device == Device::cuda || context.cluster)
    throw Error(
        fmt::format("{}; `device` cpu runs without it, and 'make gpu-check' tests it"_msg, fault.what()));
  context.machine_notice(fmt::format("{}; running on the CPU. 'make gpu-check' tests the GPU", fault.what()));
}

std::string device_name(const std::vector<GpuInfo>& gpus) {
  std::string name;
  for (const GpuInfo& gpu : gpus) name += (name.empty() ? "cuda:" : ",") + std::to_string(gpu.index);
  return name.empty() ? "cpu" : name;
}

}  // namespace hyperball
