// Large arrays on their way between the host's ordinary memory and the device, through two pinned buffers.
//
// The host's threads fill or empty one buffer while the other crosses the bus. They add up a checksum as they
// go.
#pragma once

#include <array>
#include <functional>

#include "kernels/cuda/runtime/library.hpp"

namespace hyperball::cuda {

class Staging {
 public:
  /// Writes the keys from `first` up to `last`, and their weights unless those are null. Returns the sum of
  /// their hashes. Both bounds are even, but for the end of all keys. Threads call it at once.
  using Fill = std::function<std::uint64_t(std::uint64_t first, std::uint64_t last, std::uint64_t* keys,
                                           double* weights)>;

  /// A buffer holds `words`, rounded up to a multiple of four.
  Staging(const Stream& stream, std::uint64_t words);

  /// Fills all keys and weights of `arrays`, and returns the sum of the hashes.
  std::uint64_t upload(const SortArrays& arrays, const Fill& fill);
  /// Returns when the items have arrived, with their sum as integers. For offsets, entries and weights.
  template <class T>
  std::uint64_t download(T* host, const T* device, std::uint64_t count);

 private:
  struct Slot {
    PinnedArray<std::uint64_t> words;
    Event copied;
  };

  const Stream& stream_;
  std::array<Slot, 2> slots_;
};

}  // namespace hyperball::cuda
