// What a GPU's memory allows, measured with kernels that do nothing else. Their data is random.
#pragma once

#include <functional>

#include "kernels/common/indexed_set.hpp"
#include "kernels/common/lists.hpp"
#include "kernels/cuda/runtime/runtime.hpp"

namespace hyperball::cuda {

/// The median of several timings, each with other data in the cache. Work on another stream must be waited for.
double median_seconds(const Stream& stream, const std::function<void()>& work);

/// The bytes read and written in a second, by a copy of `bytes`.
double copied_bytes_per_second(const Stream& stream, std::uint64_t bytes);

/// The rows fetched in a second, if each arc fetches that of its sender, in the order of the lists.
double gathers_per_second(const Stream& stream, const Lists& predecessors, IndexedSet senders,
                          std::uint32_t row_bytes);

}  // namespace hyperball::cuda
