// Which GPUs a job runs on, and what it does when they let it down.
#pragma once

#include <functional>
#include <future>
#include <limits>

#include "hyperball/devices.hpp"
#include "kernels/cuda/runtime/faults.hpp"

namespace hyperball {

/// Left to choose, a graph with fewer arcs is built and multiplied on the CPU, which is done before a GPU is
/// open.
constexpr std::uint64_t fewest_gpu_arcs = 1U << 22U;

/// Opening a GPU takes time and some of its memory. So the first `count` are opened, and the others only if one
/// of those cannot be used or has less than `bytes` free.
struct GpuNeed {
  std::size_t count = std::numeric_limits<std::size_t>::max();
  std::uint64_t bytes = 0;
};

/// The GPUs that `context` allows and that can run the kernels; in a cluster, this rank's one. Empty means the
/// CPU. With `Device::cuda` that is an `Error` that names the cause instead.
std::vector<GpuInfo> usable_gpus(const Context& context, GpuNeed need = {});

/// The same for a job, which may need none. `free_bytes` is what this process may plan for. Ranks that share a
/// GPU divide it, so all ranks make this call, whatever their device.
std::vector<GpuInfo> allowed_gpus(const Context& context, GpuNeed need = {});

/// The same for the work before a job, without an error or a notice: the job gives those.
std::vector<GpuInfo> gpus_if_any(const Context& context, GpuNeed need);

/// Opens the first GPU on a thread of its own, for which the result waits when it is destroyed.
std::future<void> open_gpu_meanwhile(const Context& context);

/// For work that is not worth a GPU: the CPU, unless `context` insists.
Context unless_asked_on_cpu(Context context);

/// Takes what the job holds on the host from the free memory of integrated GPUs.
std::vector<GpuInfo> beside_host(std::vector<GpuInfo> gpus, std::uint64_t host_bytes);

/// Those of `gpus` with room for `bytes`. If there were some and none is left, `Device::automatic` gives a
/// notice and `Device::cuda` an `Error`. `what` is the subject of "... needs 3 GiB".
std::vector<GpuInfo> gpus_with_memory(const std::vector<GpuInfo>& gpus, std::uint64_t bytes,
                                      const std::string& what, const Context& context);

/// Calls `set_up` with the bytes that each of `gpus` has free. If they turn out to have fewer, it tries with
/// less, down to `least`, and gives a notice. False means the CPU, and with `Device::cuda` is an `Error`
/// instead.
bool set_up_on_gpus(const std::vector<GpuInfo>& gpus, std::uint64_t least, const Context& context,
                    const std::function<void(std::uint64_t bytes)>& set_up);

/// With `Device::automatic` a notice that the CPU takes over; with `Device::cuda` an `Error`.
void give_up_on_gpus(const cuda::GpuFault& fault, const Context& context);

/// Returns `job(context)`, and does it again on the CPU if a GPU fails. The other ranks of a cluster could not
/// be told, so there that is an `Error`.
template <class Job>
auto with_cpu_in_reserve(const Context& context, bool gpu_has_failed, Job job) {
  try {
    if (!gpu_has_failed) return job(context);
  } catch (const cuda::GpuFault& fault) {
    give_up_on_gpus(fault, context);
  }
  return job(unless_asked_on_cpu(context));
}

/// "cpu", "cuda:0" or "cuda:0,1".
std::string device_name(const std::vector<GpuInfo>& gpus);

}  // namespace hyperball
