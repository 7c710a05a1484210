// The only file that includes CUB and Thrust. Each kind of call costs seconds to compile, so there are few.
//
// Counts have 64 bits. Merge sort and transform are avoided: CCCL launches their kernels so that they overlap
// the one before, which code from compute_75 PTX cannot wait for (NVIDIA/cccl 9134).
#include "kernels/cuda/runtime/library.hpp"

// Otherwise Thrust compiles a second set of kernels for small counts.
#define THRUST_FORCE_64_BIT_OFFSET_TYPE
#include <thrust/binary_search.h>
#include <thrust/copy.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/transform_iterator.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/system_error.h>

#include <cub/device/device_radix_sort.cuh>
#include <cub/device/device_scan.cuh>
#include <utility>

#include "kernels/cuda/runtime/footprint.hpp"

namespace hyperball::cuda {
namespace {

struct HighBits {
  unsigned shift;
  HYPERBALL_SHARED std::uint64_t operator()(std::uint64_t key) const { return key >> shift; }
};

struct IsMember {
  IndexedSet set;
  HYPERBALL_SHARED bool operator()(Node node) const { return set.contains(node); }
};

}  // namespace

struct Library::Allocator {
  using value_type = char;

  Library* library;

  char* allocate(std::ptrdiff_t bytes) const { return library->take(static_cast<std::size_t>(bytes)); }
  void deallocate(char* /*memory*/, std::size_t /*bytes*/) const {}
};

Library::Library(const Stream& stream, std::uint64_t items) : stream_(stream), storage_(library_bytes(items)) {}

char* Library::take(std::size_t bytes) {
  bytes = divide_up(bytes, 256) * 256;
  if (taken_ == 0 && bytes > storage_.size()) storage_ = DeviceArray<char>(bytes);
  if (bytes > storage_.size() - taken_)
    throw OutOfGpuMemory("Thrust asks for more GPU memory than was planned");
  return storage_.data() + std::exchange(taken_, taken_ + bytes);
}

/// Without storage, a call to CUB only says how much it needs.
template <class Call>
void Library::call_cub(const char* action, Call call) {
  std::size_t bytes = 0;
  check(call(nullptr, bytes), action);
  taken_ = 0;
  check(call(take(bytes), bytes), action);
}

template <class Call>
void Library::call_thrust(const char* action, Call call) {
  taken_ = 0;
  Allocator allocator{this};
  try {
    call(thrust::cuda::par_nosync(allocator).on(stream_.get()));
  } catch (const thrust::system_error& failure) {
    check(static_cast<cudaError_t>(failure.code().value()), action);
    throw;
  }
}

void Library::sort(SortArrays& arrays, std::uint64_t count, unsigned first_bit, unsigned end_bit) {
  if (count == 0) return;
  cub::DoubleBuffer<std::uint64_t> keys(arrays.keys.data(), arrays.spare_keys.data());
  cub::DoubleBuffer<double> weights(arrays.weights.data(), arrays.spare_weights.data());
  const auto first = static_cast<int>(first_bit);
  const auto end = static_cast<int>(end_bit);
  call_cub("sort", [&](void* storage, std::size_t& bytes) {
    return arrays.weights.size() > 0
               ? cub::DeviceRadixSort::SortPairs(storage, bytes, keys, weights, count, first, end,
                                                 stream_.get())
               : cub::DeviceRadixSort::SortKeys(storage, bytes, keys, count, first, end, stream_.get());
  });
  if (keys.Current() != arrays.keys.data()) std::swap(arrays.keys, arrays.spare_keys);
  if (weights.Current() != arrays.weights.data()) std::swap(arrays.weights, arrays.spare_weights);
}

void Library::exclusive_sum(std::uint64_t* values, std::uint64_t count) {
  call_cub("add up", [&](void* storage, std::size_t& bytes) {
    return cub::DeviceScan::ExclusiveSum(storage, bytes, values, values, count, stream_.get());
  });
}

void Library::find_offsets(const std::uint64_t* keys, std::uint64_t count, unsigned shift, std::uint64_t lists,
                           std::uint64_t* offsets) {
  const auto owners = thrust::make_transform_iterator(keys, HighBits{shift});
  const thrust::counting_iterator<std::uint64_t> numbers(0);
  call_thrust("find the lists", [&](const auto& policy) {
    thrust::lower_bound(policy, owners, owners + static_cast<std::ptrdiff_t>(count), numbers,
                        numbers + static_cast<std::ptrdiff_t>(lists + 1), offsets);
  });
}

void Library::list_members(IndexedSet set, Node nodes, Node* members) {
  const thrust::counting_iterator<Node> numbers(0);
  call_thrust("number the senders", [&](const auto& policy) {
    thrust::copy_if(policy, numbers, numbers + static_cast<std::ptrdiff_t>(nodes), members, IsMember{set});
  });
}

}  // namespace hyperball::cuda
