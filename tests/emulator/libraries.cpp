#include "tests/emulator/libraries.hpp"

#include "tests/emulator/state.hpp"

namespace hyperball::emulator {

cudaError_t call_library(Bytes storage, std::vector<Bytes> arrays, cudaStream_t stream,
                         std::function<void()> work) {
  const std::lock_guard guard(state().lock);
  arrays.push_back(storage);
  std::erase_if(arrays, [](const Bytes& array) { return array.size == 0; });
  std::ranges::sort(arrays, {}, &Bytes::data);
  const void* end = nullptr;
  for (const Bytes& array : arrays) {
    if (!on_device(array.data, array.size, current_gpu()))
      fail("a library was given an array that is not all in device memory");
    if (array.data < end) fail("a library was given arrays that overlap");
    end = static_cast<const char*>(array.data) + array.size;
  }
  ++state().usage.at(current_gpu()).library_calls;
  return enqueue(stream, [storage, work = std::move(work)] {
    fill_with_garbage(const_cast<void*>(storage.data), storage.size);
    work();
  });
}

/// The first steps of a call to CUB. Nothing means that it goes on.
static std::optional<cudaError_t> settle_storage(const void* storage, std::size_t& bytes, std::uint64_t count) {
  if (storage == nullptr) {
    bytes = storage_for(count);
    return cudaSuccess;
  }
  return bytes < storage_for(count) ? std::optional(cudaErrorInvalidValue) : std::nullopt;
}

/// Returns the work of putting the items in an order, into a half of `buffer` that it now chooses.
template <class T>
static auto reordering(cub::DoubleBuffer<T>& buffer, std::uint64_t count, std::vector<Bytes>& arrays) {
  const std::lock_guard guard(state().lock);
  arrays.insert(arrays.end(), {{buffer.Current(), count * sizeof(T)}, {buffer.Alternate(), count * sizeof(T)}});
  const T* given = buffer.Current();
  buffer.selector = static_cast<int>(state().random() % 2);
  return [given, buffer](const std::vector<std::pair<std::uint64_t, std::uint64_t>>& order) {
    const std::vector<T> items(given, given + order.size());
    for (std::size_t i = 0; i < order.size(); ++i) buffer.Current()[i] = items[order[i].second];
    fill_with_garbage(buffer.Alternate(), order.size() * sizeof(T));
  };
}

}  // namespace hyperball::emulator

cudaError_t cub::DeviceRadixSort::sort(void* storage, std::size_t& bytes, DoubleBuffer<std::uint64_t>& keys,
                                       DoubleBuffer<double>* values, std::uint64_t count, int begin_bit,
                                       int end_bit, cudaStream_t stream) {
  namespace emulator = hyperball::emulator;
  if (begin_bit < 0 || begin_bit >= end_bit || end_bit > 64)
    emulator::fail("a sort was given no range of bits");
  if (const auto status = emulator::settle_storage(storage, bytes, count)) return *status;
  std::vector<emulator::Bytes> arrays;
  const std::uint64_t* given = keys.Current();
  const auto move_keys = emulator::reordering(keys, count, arrays);
  const auto move_values =
      values != nullptr ? std::optional(emulator::reordering(*values, count, arrays)) : std::nullopt;
  const bool flawed = emulator::strikes(emulator::Flaw::sorts);
  return emulator::call_library({storage, bytes}, arrays, stream, [=] {
    std::vector<std::pair<std::uint64_t, std::uint64_t>> order(count);
    for (std::uint64_t i = 0; i < count; ++i)
      order[i] = {given[i] << (64 - end_bit) >> (64 - end_bit) >> begin_bit, i};
    std::ranges::sort(order);
    if (flawed && count > 0) order.back() = order.front();
    move_keys(order);
    if (move_values) (*move_values)(order);
  });
}

cudaError_t cub::DeviceScan::scan(void* storage, std::size_t& bytes, const std::uint64_t* in,
                                  std::uint64_t* out, std::uint64_t count, cudaStream_t stream) {
  namespace emulator = hyperball::emulator;
  if (const auto status = emulator::settle_storage(storage, bytes, count)) return *status;
  const std::size_t size = count * sizeof(std::uint64_t);
  return emulator::call_library({storage, bytes}, {{in, size}, {out, in == out ? 0 : size}}, stream, [=] {
    std::uint64_t sum = 0;
    for (std::uint64_t i = 0; i < count; ++i) {
      const std::uint64_t value = in[i];
      out[i] = sum;
      sum += value;
    }
  });
}
