#include "kernels/cuda/runtime/discovery.hpp"

#include "kernels/common/random.hpp"
#include "kernels/cuda/runtime/bins.hpp"
#include "kernels/cuda/runtime/runtime.hpp"

namespace hyperball::cuda {
namespace {

std::string cuda_version(int code) {
  return std::to_string(code / 1000) + "." + std::to_string(code % 1000 / 10);
}

std::string why_no_gpu(cudaError_t status, int driver) {
  if (driver == 0) return "no NVIDIA driver is installed; install one";
  if (status == cudaErrorInsufficientDriver) {
    return "the NVIDIA driver supports CUDA " + cuda_version(driver) + " and this build needs " +
           cuda_version(CUDART_VERSION) + "; update the driver";
  }
  if (status == cudaSuccess || status == cudaErrorNoDevice) {
    return "the NVIDIA driver sees no GPU; check nvidia-smi and CUDA_VISIBLE_DEVICES";
  }
  return std::string(cudaGetErrorString(status)) + "; check nvidia-smi";
}

/// Fills in what the runtime tells, and stops at the first call that fails.
cudaError_t inspect(GpuInfo& info) {
  cudaDeviceProp properties = {};
  cudaError_t status = cudaGetDeviceProperties(&properties, info.index);
  if (status != cudaSuccess) return status;
  info.name = properties.name;
  info.capability = properties.major * 10 + properties.minor;
  info.multiprocessors = properties.multiProcessorCount;
  info.total_bytes = properties.totalGlobalMem;
  info.integrated = properties.integrated != 0;
  for (const char byte : properties.uuid.bytes)
    info.identity = mix(info.identity ^ static_cast<unsigned char>(byte)) + 1;
  int kilohertz = 0;
  if (cudaDeviceGetAttribute(&kilohertz, cudaDevAttrMemoryClockRate, info.index) == cudaSuccess) {
    // The bus carries data on both edges of the clock.
    info.peak_bytes_per_second = 2e3 * kilohertz * properties.memoryBusWidth / 8;
  }

  status = cudaSetDevice(info.index);
  if (status == cudaSuccess) status = load_kernels();
  std::size_t free = 0;
  std::size_t total = 0;
  if (status == cudaSuccess) status = cudaMemGetInfo(&free, &total);
  info.free_bytes = free;
  return status;
}

}  // namespace

GpuCount count_gpus() {
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status == cudaSuccess && count > 0) return {count, {}};
  static_cast<void>(cudaGetLastError());
  int driver = 0;
  if (cudaDriverGetVersion(&driver) != cudaSuccess) driver = 0;
  return {0, why_no_gpu(status, driver), driver > 0 && status != cudaSuccess && status != cudaErrorNoDevice};
}

void require_memory_for_code(int gpu) {
  use_gpu(gpu);
  allocate(Space::device, code_bytes);
}

GpuInfo describe_gpu(int gpu) {
  GpuInfo info;
  info.index = gpu;
  const cudaError_t status = inspect(info);
  static_cast<void>(cudaGetLastError());
  if (status == cudaErrorNoKernelImageForDevice || status == cudaErrorInvalidDeviceFunction) {
    info.problem = "this build has no code for compute capability " + std::to_string(info.capability / 10) +
                   "." + std::to_string(info.capability % 10) +
                   (info.capability < 75 ? "; it takes 7.5 or later" : "; add it to CMAKE_CUDA_ARCHITECTURES");
  } else if (status != cudaSuccess) {
    info.problem = cudaGetErrorString(status);
  }
  return info;
}

}  // namespace hyperball::cuda
