// The host's side of the real CUB and Thrust, on a runtime that runs nothing and notes what it is asked.
//
// This holds the plan's memory, and what the emulator's stand-ins assume, to the library that is built in.
#include "kernels/cuda/runtime/footprint.hpp"
#include "kernels/cuda/runtime/library.hpp"
#include "tests/support/catch.hpp"

namespace {

struct Asked {
  std::uint64_t allocations = 0;
  std::uint64_t waits = 0;
  std::uint64_t threads = 0;  ///< Of all launches.
  std::uint64_t on_other_streams = 0;
} asked;

char only_stream;
std::uintptr_t next_address = 1U << 20U;

cudaError_t note_stream(const void* stream) {
  asked.on_other_streams += stream != &only_stream ? 1 : 0;
  return cudaSuccess;
}

template <class T, class Value>
cudaError_t answer(T* place, Value value) {
  *place = value;
  return cudaSuccess;
}

}  // namespace

#define WRAP(name, parameters, result) \
  extern "C" cudaError_t __wrap_##name parameters { return result; }
// clang-format off
WRAP(cudaGetLastError, (), cudaSuccess)
WRAP(cudaPeekAtLastError, (), cudaSuccess)
WRAP(cudaSetDevice, (int), cudaSuccess)
WRAP(cudaGetDevice, (int* gpu), answer(gpu, 0))
WRAP(cudaGetDeviceCount, (int* count), answer(count, 1))
WRAP(cudaStreamCreateWithFlags, (void** stream, unsigned), answer(stream, &only_stream))
WRAP(cudaStreamDestroy, (void*), cudaSuccess)
WRAP(cudaStreamSynchronize, (void* stream), (++asked.waits, note_stream(stream)))
WRAP(cudaMemsetAsync, (void*, int, std::size_t, void* stream), note_stream(stream))
WRAP(cudaMemcpyAsync, (void*, const void*, std::size_t, int, void* stream), note_stream(stream))
WRAP(cudaFree, (void*), cudaSuccess)
WRAP(cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags, (int* blocks, void*, int, std::size_t, unsigned), answer(blocks, 4))
WRAP(__cudaGetKernel, (void**, const void*), cudaSuccess)
WRAP(__cudaPopCallConfiguration, (dim3*, dim3*, std::size_t*, void*), cudaSuccess)
WRAP(__cudaLaunchKernel, (void*, dim3, dim3, void**, std::size_t, void*), cudaSuccess)
// clang-format on

extern "C" cudaError_t __wrap_cudaMalloc(std::uintptr_t* memory, std::size_t bytes) {
  ++asked.allocations;
  *memory = std::exchange(next_address, next_address + bytes / 256 * 256 + 256);
  return cudaSuccess;
}

extern "C" cudaError_t __wrap_cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int /*gpu*/) {
  if (attribute == cudaDevAttrMaxGridDimX) return answer(value, INT32_MAX);
  return answer(value, attribute == cudaDevAttrMultiProcessorCount ? 132 : 48 << 10);
}

extern "C" cudaError_t __wrap_cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* /*kernel*/) {
  *attributes = {};
  return answer(&attributes->ptxVersion, 75);
}

extern "C" unsigned __wrap___cudaPushCallConfiguration(dim3 grid, dim3 block, std::size_t /*shared*/,
                                                       void* stream) {
  asked.threads += std::uint64_t{grid.x} * grid.y * block.x;
  return note_stream(stream);
}

namespace hyperball::test {

TEST_CASE("the libraries keep to our stream and the planned memory, also past 2^32 items") {
  const cuda::Stream stream(0);
  for (const std::uint64_t count :
       {1ULL, 5000ULL, 100'000ULL, 1ULL << 28U, (1ULL << 31U) + 5, (1ULL << 32U) + 5}) {
    cuda::Library library(stream, count);
    cuda::SortArrays plain(count, false);
    cuda::SortArrays weighted(count, true);
    const auto expect = [&](const char* call, bool waits, const auto& work) {
      CAPTURE(call, count);
      asked = {};
      work();
      CHECK(asked.allocations == 0);
      CHECK(asked.on_other_streams == 0);
      CHECK((asked.waits > 0) == waits);
      // No thread of theirs takes this many items, so a count that was cut to 32 bits would show.
      CHECK(asked.threads * 64 >= count);
    };
    std::uint64_t* keys = plain.keys.data();
    const auto nodes = static_cast<Node>(smaller<std::uint64_t>(count, UINT32_MAX - 1));
    expect("sort keys", false, [&] { library.sort(plain, count, 0, 64); });
    expect("sort pairs", false, [&] { library.sort(weighted, count, 20, 40); });
    expect("exclusive_sum", false, [&] { library.exclusive_sum(keys, count); });
    expect("find_offsets", false, [&] { library.find_offsets(keys, count, 20, count, weighted.keys.data()); });
    expect("list_members", true, [&] { library.list_members({}, nodes, reinterpret_cast<Node*>(keys)); });
  }
}

}  // namespace hyperball::test
