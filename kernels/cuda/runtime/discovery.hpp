// The GPUs that the CUDA runtime sees. A missing driver or a broken device is an answer here, not an error.
#pragma once

#include <string>

#include "hyperball/devices.hpp"

namespace hyperball::cuda {

struct GpuCount {
  int count = 0;
  std::string why_none;
  bool faulty = false;  ///< A driver is installed and does not work, so there is probably a GPU.
};

GpuCount count_gpus();

/// Opens the device, which takes some of its memory: ask only about those that the job may use.
GpuInfo describe_gpu(int gpu);

/// A kernel is loaded at its first launch. Throws `OutOfGpuMemory` now if that might fail.
void require_memory_for_code(int gpu);

}  // namespace hyperball::cuda
