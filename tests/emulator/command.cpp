// The hyperball command on the emulated GPU. At its end it says what the GPU was asked to do.
#include <fmt/core.h>

#include <algorithm>

#include "host/cli/run.hpp"
#include "kernels/cuda/runtime/tuning.hpp"
#include "tests/emulator/emulator.hpp"

int main(int argc, char** argv) {
  namespace emulator = hyperball::emulator;
  const hyperball::cli::Outcome outcome = hyperball::cli::run(argc, argv);
  fmt::print(stderr, "{}", outcome.error);
  const emulator::Usage usage = emulator::usage();
  if (usage.launches == 0) return outcome.status;
  const auto kernels_in = [](unsigned blocks) {
    return std::ranges::count_if(emulator::grids(),
                                 [&](const auto& kernel) { return kernel.second.contains(blocks); });
  };
  fmt::print(stderr, "emulated: {} launches, {} clears, {} waits, {} allocations, {} bytes on the bus\n",
             usage.launches, usage.clears, usage.waits, usage.allocations, usage.copied_bytes);
  fmt::print(stderr, "emulated: {} kernels, {} of them in one block and {} in a full grid\n",
             emulator::grids().size(), kernels_in(1), kernels_in(hyperball::cuda::blocks_per_multiprocessor));
  return outcome.status;
}
