// Ball growth on GPUs. Plain C++ may include this; a build without CUDA finds no GPU to call it for.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "kernels/balls/ball_backend.hpp"
#include "kernels/cuda/balls/ball_memory.hpp"

namespace hyperball::cuda {

/// A back end on each of `gpus`, for `problems` that differ only in where they gather. Each takes no more than
/// `bytes`, which is at least `least_ball_bytes`, and takes all of it here: only this call throws
/// `OutOfGpuMemory`. One thread at a time may use a back end, not always the same one.
std::vector<std::unique_ptr<BallBackend>> make_ball_backends(std::span<const BallProblem> problems,
                                                             std::span<const int> gpus, std::uint64_t bytes,
                                                             const Limits& limits = {});

inline std::unique_ptr<BallBackend> make_ball_backend(const BallProblem& problem, int gpu, std::uint64_t bytes,
                                                      const Limits& limits = {}) {
  return std::move(make_ball_backends({&problem, 1}, {&gpu, 1}, bytes, limits).front());
}

}  // namespace hyperball::cuda
