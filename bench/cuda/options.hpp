// What the GPU's microbenchmark is asked to time.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "kernels/counters/counters.hpp"

namespace hyperball::cuda {

struct BenchOptions {
  unsigned scale = 0;
  int gpu = 0;
  std::vector<std::string> graphs;
  std::vector<CounterType> counters;
  std::vector<std::uint32_t> row_bytes;
  bool rounds = false;
  bool products = false;
  bool building = false;
  bool betweenness = false;
};

/// Nothing if it has printed the help. Throws `UsageError`.
std::optional<BenchOptions> parse_bench_options(int count, const char* const* arguments);

}  // namespace hyperball::cuda
