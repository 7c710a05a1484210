// What a kernel sees: qualifiers, built-in variables, warp collectives, barriers and atomic operations.
#pragma once

#include <atomic>
#include <bit>
#include <cstdint>
#include <cstring>
#include <type_traits>

#define __global__
#define __device__
#define __forceinline__ inline
#define __grid_constant__
#define __launch_bounds__(...)
// Only `extern __shared__ uint4 shared_memory[]` is emulated, as a pointer to the running block's. On a local
// variable `__shared__` is a compile error.
#define __shared__ __attribute__((weak))
#define shared_memory (*block_shared_memory)

struct alignas(16) uint4 {
  unsigned x, y, z, w;
};

struct dim3 {
  constexpr dim3(unsigned first = 1) : x(first) {}

  unsigned x;
  unsigned y = 1;
  unsigned z = 1;
};

extern dim3 threadIdx, blockIdx, blockDim, gridDim;

namespace hyperball::emulator {

enum class Collective : std::uint8_t { barrier, ballot, shuffle };

/// Waits for the lanes of `mask` to make the same call from the same line.
std::uint64_t meet(Collective kind, unsigned mask, std::uint64_t value, unsigned source, int line);
void meet_block(int line);
/// Lets other threads run first, perhaps.
void hesitate();

// Of the running kernel.
inline bool loads_fail = false;
inline std::atomic<std::uint64_t> loaded_bytes = 0;

template <class T>
T shuffle(unsigned mask, T value, unsigned source, int line) {
  static_assert(std::is_arithmetic_v<T> && (sizeof(T) == 4 || sizeof(T) == 8));
  using Bits = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;
  return std::bit_cast<T>(
      static_cast<Bits>(meet(Collective::shuffle, mask, std::bit_cast<Bits>(value), source, line)));
}

template <class T, class Update>
T update_atomically(T* target, Update update) {
  hesitate();
  // Like CUDA's, they order no other access.
  const std::atomic_ref<T> word(*target);
  const T before = word.load(std::memory_order_relaxed);
  word.store(update(before), std::memory_order_relaxed);
  return before;
}

}  // namespace hyperball::emulator

inline void __syncthreads(int line = __builtin_LINE()) { hyperball::emulator::meet_block(line); }

inline void __syncwarp(unsigned mask = ~0U, int line = __builtin_LINE()) {
  hyperball::emulator::meet(hyperball::emulator::Collective::barrier, mask, 0, 0, line);
}

inline unsigned __ballot_sync(unsigned mask, bool vote, int line = __builtin_LINE()) {
  return static_cast<unsigned>(
      hyperball::emulator::meet(hyperball::emulator::Collective::ballot, mask, vote ? 1 : 0, 0, line));
}

inline bool __any_sync(unsigned mask, bool vote, int line = __builtin_LINE()) {
  return __ballot_sync(mask, vote, line) != 0;
}

template <class T>
T __shfl_sync(unsigned mask, T value, int source, unsigned width = 32, int line = __builtin_LINE()) {
  const unsigned lane = threadIdx.x % 32;
  return hyperball::emulator::shuffle(mask, value, lane - lane % width + static_cast<unsigned>(source) % width,
                                      line);
}

template <class T>
T __shfl_up_sync(unsigned mask, T value, unsigned delta, unsigned width = 32, int line = __builtin_LINE()) {
  const unsigned lane = threadIdx.x % 32;
  return hyperball::emulator::shuffle(mask, value, lane % width < delta ? lane : lane - delta, line);
}

template <class T>
T __shfl_xor_sync(unsigned mask, T value, int flip, unsigned width = 32, int line = __builtin_LINE()) {
  const unsigned lane = threadIdx.x % 32;
  const unsigned source = lane ^ static_cast<unsigned>(flip);
  return hyperball::emulator::shuffle(mask, value, source / width > lane / width ? lane : source, line);
}

inline unsigned atomicAdd(unsigned* target, unsigned value) {
  return hyperball::emulator::update_atomically(target, [=](auto old) { return old + value; });
}
inline unsigned long long atomicAdd(unsigned long long* target, unsigned long long value) {
  return hyperball::emulator::update_atomically(target, [=](auto old) { return old + value; });
}
inline unsigned atomicOr(unsigned* target, unsigned value) {
  return hyperball::emulator::update_atomically(target, [=](auto old) { return old | value; });
}
inline unsigned atomicMin(unsigned* target, unsigned value) {
  return hyperball::emulator::update_atomically(target, [=](auto old) { return value < old ? value : old; });
}
inline unsigned atomicExch(unsigned* target, unsigned value) {
  return hyperball::emulator::update_atomically(target, [=](auto) { return value; });
}
inline unsigned atomicCAS(unsigned* target, unsigned expected, unsigned value) {
  return hyperball::emulator::update_atomically(target,
                                                [=](auto old) { return old == expected ? value : old; });
}

template <class T>
T __ldg(const T* source) {
  namespace emulator = hyperball::emulator;
  // One thread runs at a time.
  emulator::loaded_bytes.store(emulator::loaded_bytes.load(std::memory_order_relaxed) + sizeof(T),
                               std::memory_order_relaxed);
  return emulator::loads_fail && !std::is_integral_v<T> ? T{} : *source;
}

/// It passes the multiprocessor's cache by, so it may watch a word that others update.
inline unsigned __ldcg(const unsigned* source) { return __atomic_load_n(source, __ATOMIC_RELAXED); }

inline unsigned __byte_perm(unsigned low, unsigned high, unsigned selector) {
  const std::uint64_t bytes = std::uint64_t{high} << 32U | low;
  unsigned result = 0;
  for (unsigned i = 0; i < 4; ++i) result |= (bytes >> (8 * (selector >> (4 * i) & 7U)) & 0xffU) << (8 * i);
  return result;
}

inline int __popc(unsigned word) { return std::popcount(word); }
inline int __clz(int word) { return std::countl_zero(static_cast<unsigned>(word)); }
inline int __ffs(int word) { return __builtin_ffs(word); }
