// What this machine offers to compute on, and a check that the kernels give the right answers there.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "hyperball/context.hpp"

namespace hyperball {

struct GpuInfo {
  int index = 0;  ///< The CUDA device number.
  std::string name;
  int capability = 0;  ///< Compute capability times ten: 89 for 8.9.
  int multiprocessors = 0;
  std::uint64_t total_bytes = 0;
  std::uint64_t free_bytes = 0;
  double peak_bytes_per_second = 0;  ///< From the memory's clock and bus width; not measured.
  std::string problem;               ///< Why the kernels cannot run here; empty if they can.
  bool integrated = false;           ///< Whether its memory is the host's.
  std::uint64_t identity = 0;  ///< The same in every process that sees this GPU, whatever its number there.
};

struct Devices {
  unsigned threads = 0;
  std::vector<std::string> simd;  ///< The instruction sets that the processor runs, the best one first.
  std::uint64_t memory_bytes = 0;
  std::vector<GpuInfo> gpus;
  std::string why_no_gpu;  ///< Set if `gpus` is empty.
};

Devices find_devices(const Context& context = {});

struct SelfCheck {
  std::string device;   ///< "cpu (avx2)" or "cuda:0"
  std::string kernel;   ///< For instance "deck, 256-byte rows".
  std::string failure;  ///< Empty if the check passed.
};

/// Runs every kernel on each instruction set and each GPU that `context` allows, and compares the results with
/// those of the portable CPU kernels. Takes a few seconds for each device.
std::vector<SelfCheck> selftest(const Context& context = {});
/// The same without the graphs that fill a GPU, for a sanitizer or a simulator.
std::vector<SelfCheck> small_selftest(const Context& context = {});

}  // namespace hyperball
