// Names a stretch of work for profilers, through NVTX. Plain C++ may include this; without CUDA it does
// nothing.
#pragma once

#include <cstdint>

#include "kernels/common/no_copy.hpp"

namespace hyperball::cuda {

class Range : NoCopy {
 public:
  explicit Range(const char* name);
  Range(const char* name, std::uint64_t number);
  ~Range();  // NOLINT(performance-trivially-destructible): only in a build without CUDA
};

}  // namespace hyperball::cuda
