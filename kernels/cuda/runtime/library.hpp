// The passes that CUB and Thrust make for us, on our stream and in our memory. library.cu has all calls to
// them.
#pragma once

#include <cstdint>

#include "kernels/common/indexed_set.hpp"
#include "kernels/cuda/runtime/runtime.hpp"

namespace hyperball::cuda {

/// Keys, perhaps with a weight each, and as much room again for sorting them.
struct SortArrays {
  SortArrays(std::uint64_t capacity, bool weighted)
      : keys(capacity), spare_keys(capacity), weights(weighted ? capacity : 0), spare_weights(weights.size()) {}

  DeviceArray<std::uint64_t> keys;
  DeviceArray<std::uint64_t> spare_keys;
  DeviceArray<double> weights;
  DeviceArray<double> spare_weights;
};

/// Pointers are to device memory. Calls are queued on the stream.
class Library {
 public:
  /// Takes `library_bytes(items)`, for calls on up to so many. It takes more if some version of CCCL asks.
  Library(const Stream& stream, std::uint64_t items);

  /// Sorts the first `count` keys by some of their bits, stably. The spare arrays are overwritten, and may
  /// trade places with the others.
  void sort(SortArrays& arrays, std::uint64_t count, unsigned first_bit, unsigned end_bit);
  /// Replaces each value with the sum of those before it.
  void exclusive_sum(std::uint64_t* values, std::uint64_t count);
  /// For each i up to and with `lists`: the number of the sorted `keys` for which `key >> shift` is below i.
  void find_offsets(const std::uint64_t* keys, std::uint64_t count, unsigned shift, std::uint64_t lists,
                    std::uint64_t* offsets);
  /// The members of a set of nodes, by index. It waits for the stream.
  void list_members(IndexedSet set, Node nodes, Node* members);

 private:
  struct Allocator;

  char* take(std::size_t bytes);
  template <class Call>
  void call_cub(const char* action, Call call);
  template <class Call>
  void call_thrust(const char* action, Call call);

  const Stream& stream_;
  DeviceArray<char> storage_;
  std::size_t taken_ = 0;  ///< In this call. The stream's order lets the next one use the same bytes.
};

}  // namespace hyperball::cuda
