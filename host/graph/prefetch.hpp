// Writing to hundreds of streams at once is more than a processor's own prefetcher follows.
#pragma once

namespace hyperball {

/// Asks for the cache line after the one just written. It may lie past the array, which is harmless.
inline void prefetch_next_line(const void* written) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): pointer arithmetic may not leave the array.
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(written) + 64), 1);
}

}  // namespace hyperball
