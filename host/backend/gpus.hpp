// Which GPUs a job runs on.
#pragma once

#include <functional>

#include "hyperball/devices.hpp"

namespace hyperball {

/// The GPUs that `context` allows and that can run the kernels; in a cluster, this rank's one. Empty means the
/// CPU. With `Device::cuda` that is an `Error` that names the cause instead.
std::vector<GpuInfo> usable_gpus(const Context& context);

/// The same for a job, or none unless they are `wanted`. `free_bytes` is what this process may plan for. Ranks
/// that share a GPU divide it, so all ranks make this call, whatever their device.
std::vector<GpuInfo> allowed_gpus(const Context& context, bool wanted = true);

/// Takes what the job holds on the host from the free memory of integrated GPUs.
std::vector<GpuInfo> beside_host(std::vector<GpuInfo> gpus, std::uint64_t host_bytes);

/// Those of `gpus` with room for `bytes`. If there were some and none is left, `Device::automatic` gives a
/// notice and `Device::cuda` an `Error`. `what` is the subject of "... needs 3 GiB".
std::vector<GpuInfo> gpus_with_room(const std::vector<GpuInfo>& gpus, std::uint64_t bytes,
                                    const std::string& what, const Context& context);

/// Calls `set_up` with the bytes that each of `gpus` has free. If they turn out to have fewer, it tries with
/// less, down to `least`, and gives a notice. False means the CPU, and with `Device::cuda` is an `Error`
/// instead.
bool set_up_on_gpus(const std::vector<GpuInfo>& gpus, std::uint64_t least, const Context& context,
                    const std::function<void(std::uint64_t bytes)>& set_up);

/// "cpu", "cuda:0" or "cuda:0,1".
std::string device_name(const std::vector<GpuInfo>& gpus);

}  // namespace hyperball
