// The emulated machine: its driver, its devices, its errors and its NVTX ranges.
#include <nvtx3/nvToolsExt.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <utility>

#include "tests/emulator/state.hpp"

namespace hyperball::emulator {
namespace {

thread_local int selected_gpu = 0;
thread_local cudaError_t last_error = cudaSuccess;
thread_local std::vector<std::string> open_ranges;

cudaError_t find_gpu(int gpu) {
  const Machine& machine = state().machine;
  if (machine.driver_version < CUDART_VERSION) return refuse(cudaErrorInsufficientDriver);
  if (machine.gpus == 0) return refuse(cudaErrorNoDevice);
  return gpu >= 0 && gpu < machine.gpus ? cudaSuccess : refuse(cudaErrorInvalidDevice);
}

}  // namespace

State& state() {
  static State instance;
  return instance;
}

int current_gpu() { return selected_gpu; }

bool strikes(Flaw flaw) {
  return state().machine.flaw == flaw && std::ranges::count(open_ranges, state().machine.flawed_range) > 0;
}

void fail(const std::string& what) {
  std::fprintf(stderr, "emulator: %s\n", what.c_str());
  std::_Exit(1);
}

cudaError_t refuse(cudaError_t status) { return last_error = status; }

Call::Call() : guard_(state().lock), fails_(++state().calls == state().machine.failing_call) {
  if (fails_) refuse(cudaErrorUnknown);
}

void reset(const Machine& machine) {
  const std::lock_guard guard(state().lock);
  for (const Usage& gpu : state().usage) {
    if (gpu.bytes != 0) fail("device memory was not freed");
  }
  if (!open_ranges.empty()) fail("an NVTX range was left open");
  state().machine = machine;
  state().usage.assign(static_cast<std::size_t>(machine.gpus), {});
  state().ranges.clear();
  state().grids.clear();
  state().calls = state().draws = 0;
  selected_gpu = 0;
}

Usage usage(int gpu) { return state().usage.at(static_cast<std::size_t>(gpu)); }
std::uint64_t calls() { return state().calls; }
std::map<void (*)(), std::set<unsigned>> grids() { return state().grids; }
std::map<std::string, std::uint64_t> ranges() { return state().ranges; }

cudaError_t load_kernel() {
  return state().machine.capability < 75 ? refuse(cudaErrorNoKernelImageForDevice) : cudaSuccess;
}

}  // namespace hyperball::emulator

namespace emulator = hyperball::emulator;

const char* cudaGetErrorString(cudaError_t status) {
  switch (status) {
    case cudaErrorMemoryAllocation:
      return "out of memory";
    case cudaErrorInvalidConfiguration:
      return "invalid configuration argument";
    case cudaErrorInvalidValue:
      return "invalid argument";
    default:
      return "emulated error";
  }
}

cudaError_t cudaGetLastError() { return std::exchange(emulator::last_error, cudaSuccess); }

cudaError_t cudaDriverGetVersion(int* version) {
  *version = emulator::state().machine.driver_version;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
  const cudaError_t status = emulator::find_gpu(0);
  if (status == cudaSuccess) *count = emulator::state().machine.gpus;
  return status;
}

cudaError_t cudaSetDevice(int gpu) {
  const emulator::Call call;
  const cudaError_t status = call.fails() ? cudaErrorUnknown : emulator::find_gpu(gpu);
  if (status != cudaSuccess) return status;
  emulator::selected_gpu = gpu;
  std::thread::id& opener = emulator::state().usage.at(static_cast<std::size_t>(gpu)).opener;
  if (opener == std::thread::id()) opener = std::this_thread::get_id();
  return status;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int gpu) {
  const emulator::Machine& machine = emulator::state().machine;
  *properties = {"Emulated GPU",
                 {{static_cast<char>(gpu + 1)}},
                 machine.memory_bytes,
                 machine.capability / 10,
                 machine.capability % 10,
                 1,
                 256,
                 machine.integrated ? 1 : 0};
  return emulator::find_gpu(gpu);
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int gpu) {
  const emulator::Call call;
  if (call.fails()) return cudaErrorUnknown;
  *value = attribute == cudaDevAttrMultiProcessorCount ? 1 : 1'000'000;
  return emulator::find_gpu(gpu);
}

int nvtxRangePushA(const char* name) {
  const std::lock_guard guard(emulator::state().lock);
  ++emulator::state().ranges[name];
  emulator::open_ranges.emplace_back(name);
  return static_cast<int>(emulator::open_ranges.size() - 1);
}

int nvtxRangePop() {
  if (emulator::open_ranges.empty()) emulator::fail("an NVTX range was closed twice");
  emulator::open_ranges.pop_back();
  return static_cast<int>(emulator::open_ranges.size());
}
