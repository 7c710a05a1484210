// Stand-ins for the calls of CUB and Thrust that the project makes. Each of their headers includes this one.
//
// They do the work plainly, and hold the caller to what CCCL's documentation asks:
//   - Without temporary storage, a call to CUB only reports the size that it needs. With less than that it
//   fails.
//   - That storage and all arrays are device memory, and do not overlap. A scan may be in place.
//   - The work is done in the stream's order. Of Thrust's calls under `par_nosync`, only one that returns a
//     count waits.
//   - A sort leaves its result in either half of a `DoubleBuffer`, and overwrites the other.
//   - Offsets have the width of the count's type, so a count must have 64 bits.
#pragma once

#include <cuda_runtime.h>

#include <algorithm>
#include <stdexcept>
#include <system_error>
#include <vector>

namespace hyperball::emulator {

struct Bytes {
  const void* data;
  std::size_t size;
};

/// About what the real calls ask for, at most.
constexpr std::size_t storage_for(std::uint64_t count) { return count / 4 + 767; }

/// Checks the storage and the arrays, and queues the work.
cudaError_t call_library(Bytes storage, std::vector<Bytes> arrays, cudaStream_t stream,
                         std::function<void()> work);

template <class Count>
constexpr std::uint64_t wide_count(Count count) {
  static_assert(sizeof(Count) == 8, "a narrower count gives CUB offsets that overflow");
  return static_cast<std::uint64_t>(count);
}

}  // namespace hyperball::emulator

namespace cub {

template <class T>
struct DoubleBuffer {
  DoubleBuffer(T* current, T* alternate) : d_buffers{current, alternate} {}
  [[nodiscard]] T* Current() const { return d_buffers[selector]; }
  [[nodiscard]] T* Alternate() const { return d_buffers[selector ^ 1]; }

  T* d_buffers[2];
  int selector = 0;
};

struct DeviceRadixSort {
  template <class Count>
  static cudaError_t SortKeys(void* storage, std::size_t& bytes, DoubleBuffer<std::uint64_t>& keys, Count count,
                              int begin_bit, int end_bit, cudaStream_t stream) {
    return sort(storage, bytes, keys, nullptr, hyperball::emulator::wide_count(count), begin_bit, end_bit,
                stream);
  }
  template <class Count>
  static cudaError_t SortPairs(void* storage, std::size_t& bytes, DoubleBuffer<std::uint64_t>& keys,
                               DoubleBuffer<double>& values, Count count, int begin_bit, int end_bit,
                               cudaStream_t stream) {
    return sort(storage, bytes, keys, &values, hyperball::emulator::wide_count(count), begin_bit, end_bit,
                stream);
  }

 private:
  static cudaError_t sort(void* storage, std::size_t& bytes, DoubleBuffer<std::uint64_t>& keys,
                          DoubleBuffer<double>* values, std::uint64_t count, int begin_bit, int end_bit,
                          cudaStream_t stream);
};

struct DeviceScan {
  template <class Count>
  static cudaError_t ExclusiveSum(void* storage, std::size_t& bytes, const std::uint64_t* in,
                                  std::uint64_t* out, Count count, cudaStream_t stream) {
    return scan(storage, bytes, in, out, hyperball::emulator::wide_count(count), stream);
  }

 private:
  static cudaError_t scan(void* storage, std::size_t& bytes, const std::uint64_t* in, std::uint64_t* out,
                          std::uint64_t count, cudaStream_t stream);
};

}  // namespace cub

namespace thrust {

using system_error = std::system_error;

template <class T>
struct counting_iterator {
  explicit counting_iterator(T first) : value(first) {}
  counting_iterator operator+(std::ptrdiff_t steps) const {
    return counting_iterator(static_cast<T>(value + steps));
  }

  T value;
};

template <class Function, class T>
struct transform_iterator {
  transform_iterator operator+(std::ptrdiff_t steps) const { return {base + steps, function}; }

  const T* base;
  Function function;
};

template <class T, class Function>
transform_iterator<Function, T> make_transform_iterator(const T* base, Function function) {
  return {base, function};
}

namespace cuda {

template <class Allocator>
struct Policy {
  [[nodiscard]] Policy on(cudaStream_t own) const { return {allocator, own}; }

  static void require(cudaError_t status) {
    if (status != cudaSuccess) throw system_error(status, std::generic_category());
  }

  Allocator& allocator;
  cudaStream_t stream = nullptr;
};

template <class Allocator>
Policy<Allocator> par_nosync(Allocator& allocator) {
  return {allocator};
}

}  // namespace cuda

template <class Policy, class Function, class T>
void lower_bound(const Policy& policy, transform_iterator<Function, T> first,
                 transform_iterator<Function, T> last, counting_iterator<T> values, counting_iterator<T> end,
                 T* out) {
  hyperball::emulator::reject_host_pointers(first.function);
  const auto count = static_cast<std::size_t>(last.base - first.base);
  Policy::require(hyperball::emulator::call_library(
      {}, {{first.base, count * sizeof(T)}, {out, (end.value - values.value) * sizeof(T)}}, policy.stream, [=] {
        for (T value = values.value; value < end.value; ++value)
          out[value - values.value] = static_cast<T>(
              std::ranges::lower_bound(first.base, last.base, value, {}, first.function) - first.base);
      }));
}

template <class Policy, class T, class Predicate>
void copy_if(const Policy& policy, counting_iterator<T> first, counting_iterator<T> last, T* out,
             Predicate wanted) {
  hyperball::emulator::reject_host_pointers(wanted);
  const std::size_t bytes = hyperball::emulator::storage_for(last.value - first.value);
  char* storage = policy.allocator.allocate(static_cast<std::ptrdiff_t>(bytes));
  Policy::require(hyperball::emulator::call_library({storage, bytes}, {{out, sizeof(T)}}, policy.stream, [=] {
    T* next = out;
    for (T value = first.value; value < last.value; ++value) {
      if (wanted(value)) *next++ = value;
    }
  }));
  Policy::require(cudaStreamSynchronize(policy.stream));
  policy.allocator.deallocate(storage, bytes);
}

}  // namespace thrust
