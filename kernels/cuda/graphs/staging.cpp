#include "kernels/cuda/graphs/staging.hpp"

#include <atomic>
#include <bit>
#include <type_traits>

#include "kernels/common/parallel.hpp"

namespace hyperball::cuda {

constexpr std::size_t staging_grain = 1U << 15U;

Staging::Staging(const Stream& stream, std::uint64_t words) : stream_(stream) {
  for (Slot& slot : slots_) slot.words = PinnedArray<std::uint64_t>(words / 4 * 4 + 4);
}

std::uint64_t Staging::upload(const SortArrays& arrays, const Fill& fill) {
  const Range range("upload arcs");
  const bool weighted = arrays.weights.size() > 0;
  const std::uint64_t piece = slots_[0].words.size() / (weighted ? 2 : 1);
  std::atomic<std::uint64_t> hashes = 0;
  for (std::uint64_t first = 0; first < arrays.keys.size(); first += piece) {
    const Slot& slot = slots_[first / piece % 2];
    const std::uint64_t count = smaller(piece, arrays.keys.size() - first);
    std::uint64_t* keys = slot.words.data();
    auto* weights = reinterpret_cast<double*>(keys + piece);
    slot.copied.wait_on_host();
    parallel_ranges(count, staging_grain, [&](std::size_t begin, std::size_t end, std::size_t) {
      hashes += fill(first + begin, first + end, keys + begin, weighted ? weights + begin : nullptr);
    });
    stream_.upload(arrays.keys.data() + first, keys, count);
    if (weighted) stream_.upload(arrays.weights.data() + first, weights, count);
    slot.copied.record(stream_);
  }
  return hashes;
}

template <class T>
std::uint64_t Staging::download(T* host, const T* device, std::uint64_t count) {
  using Bits = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;
  const std::uint64_t piece = slots_[0].words.size() * sizeof(std::uint64_t) / sizeof(T);
  const auto buffer = [&](std::uint64_t first) {
    return reinterpret_cast<T*>(slots_[first / piece % 2].words.data());
  };
  const auto ask_for = [&](std::uint64_t first) {
    if (first >= count) return;
    stream_.download(buffer(first), device + first, smaller(piece, count - first));
    slots_[first / piece % 2].copied.record(stream_);
  };
  std::atomic<std::uint64_t> total = 0;
  ask_for(0);
  for (std::uint64_t first = 0; first < count; first += piece) {
    ask_for(first + piece);
    slots_[first / piece % 2].copied.wait_on_host();
    parallel_ranges(smaller(piece, count - first), staging_grain,
                    [&](std::size_t begin, std::size_t end, std::size_t) {
                      const T* from = buffer(first);
                      T* to = host + first;
                      std::uint64_t sum = 0;
                      for (std::size_t i = begin; i < end; ++i) sum += std::bit_cast<Bits>(to[i] = from[i]);
                      total += sum;
                    });
  }
  return total;
}

template std::uint64_t Staging::download(std::uint32_t*, const std::uint32_t*, std::uint64_t);
template std::uint64_t Staging::download(std::uint64_t*, const std::uint64_t*, std::uint64_t);
template std::uint64_t Staging::download(double*, const double*, std::uint64_t);

}  // namespace hyperball::cuda
