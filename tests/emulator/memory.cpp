// Emulated device memory. Each allocation is a mapping of its own that ends at a guard page, and is closed
// except while its device works.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

#include "tests/emulator/state.hpp"

#ifdef HYPERBALL_ASAN
#include <sanitizer/asan_interface.h>
#endif

namespace hyperball::emulator {
namespace {

constexpr int pinned = -1;

struct Allocation {
  char* pages;
  std::size_t page_bytes;  ///< Without the guard page.
  std::size_t bytes;
  int gpu;

  [[nodiscard]] char* end() const { return pages + page_bytes; }
  [[nodiscard]] char* begin() const { return end() - bytes; }
};

std::vector<Allocation> allocations;
std::map<int, int> openings;
struct sigaction earlier_handler;

std::size_t page_size() { return static_cast<std::size_t>(sysconf(_SC_PAGESIZE)); }

const Allocation* allocation_at(const void* address) {
  for (const Allocation& allocation : allocations) {
    if (address >= allocation.pages && address < allocation.end() + page_size()) return &allocation;
  }
  return nullptr;
}

void explain_fault(int signal, siginfo_t* info, void* /*context*/) {
  if (const Allocation* allocation = allocation_at(info->si_addr)) {
    if (info->si_addr >= allocation->end()) fail("access beyond the end of an allocation");
    fail("device memory was touched by the host, or by another device");
  }
  // The instruction faults again, into the handler that was there before.
  sigaction(signal, &earlier_handler, nullptr);
}

/// Test frameworks set handlers of their own for each test, so this is repeated.
void catch_faults() {
  struct sigaction action = {};
  action.sa_sigaction = explain_fault;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK;
  struct sigaction before = {};
  sigaction(SIGSEGV, &action, &before);
  if (before.sa_sigaction != explain_fault) earlier_handler = before;
}

void protect(const Allocation& allocation, bool open) {
  if (mprotect(allocation.pages, allocation.page_bytes, open ? PROT_READ | PROT_WRITE : PROT_NONE) != 0) {
    fail("mprotect failed");
  }
}

void protect_device(int gpu, bool open) {
  for (const Allocation& allocation : allocations) {
    if (allocation.gpu == gpu) protect(allocation, open);
  }
}

/// Since it ends on a page, an array is aligned as its elements need, which is less than CUDA promises.
void* map_allocation(std::size_t bytes, int gpu) {
  catch_faults();
  Usage& used = state().usage.at(current_gpu());
  if (used.allocations++ == 0) used.first_allocator = std::this_thread::get_id();
  const std::size_t page_bytes = divide_up(bytes, page_size()) * page_size();
  void* pages = mmap(nullptr, page_bytes + page_size(), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) fail("the host is out of memory");
  const Allocation& allocation =
      allocations.emplace_back(Allocation{static_cast<char*>(pages), page_bytes, bytes, gpu});
  protect(allocation, true);
  fill_with_garbage(pages, page_bytes);
  forbid(pages, page_bytes - bytes);
  protect(allocation, gpu == pinned || openings[gpu] > 0);
  return allocation.begin();
}

/// Like the runtime's, it waits for the work that may still use the memory.
cudaError_t unmap_allocation(void* memory, bool is_pinned) {
  const std::lock_guard guard(state().lock);
  finish_all_streams();
  const auto found = std::find_if(allocations.begin(), allocations.end(), [&](const Allocation& allocation) {
    return allocation.begin() == memory && (allocation.gpu == pinned) == is_pinned;
  });
  if (found == allocations.end()) fail("memory was freed that is not allocated");
  if (!is_pinned) state().usage[found->gpu].bytes -= found->bytes;
  allow(found->pages, found->page_bytes);
  munmap(found->pages, found->page_bytes + page_size());
  allocations.erase(found);
  return cudaSuccess;
}

}  // namespace

OpenMemory::OpenMemory(int gpu) : gpu_(gpu) {
  if (openings[gpu]++ == 0) protect_device(gpu, true);
}

OpenMemory::~OpenMemory() {
  if (--openings[gpu_] == 0) protect_device(gpu_, false);
}

bool on_device(const void* memory, std::size_t bytes, int gpu) {
  const Allocation* allocation = allocation_at(memory);
  return allocation != nullptr && allocation->gpu == gpu && memory >= allocation->begin() &&
         static_cast<const char*>(memory) + bytes <= allocation->end();
}

void reject_host_pointer(std::uintptr_t word) {
  const std::lock_guard guard(state().lock);
  // Heaps and stacks lie higher. Below, the sanitizer's own mappings would make counts look like addresses.
  if (word >> 46U == 0) return;
  auto* page = std::bit_cast<void*>(word - word % page_size());
  if (allocation_at(page) == nullptr && msync(page, 1, MS_ASYNC) == 0) {
    fail("a kernel was given a pointer to host memory");
  }
}

void fill_with_garbage(void* memory, std::size_t bytes) {
  std::uint64_t block[61];
  for (std::uint64_t& word : block) word = state().random();
  for (std::size_t at = 0; at < bytes; at += sizeof block) {
    std::memcpy(static_cast<char*>(memory) + at, block, std::min(sizeof block, bytes - at));
  }
}

#ifdef HYPERBALL_ASAN
void forbid(const void* memory, std::size_t bytes) { __asan_poison_memory_region(memory, bytes); }
void allow(const void* memory, std::size_t bytes) { __asan_unpoison_memory_region(memory, bytes); }
#else
void forbid(const void* /*memory*/, std::size_t /*bytes*/) {}
void allow(const void* /*memory*/, std::size_t /*bytes*/) {}
#endif

}  // namespace hyperball::emulator

namespace emulator = hyperball::emulator;

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
  const emulator::Call call;
  if (call.fails()) return cudaErrorUnknown;
  *total = emulator::state().machine.memory_bytes;
  const std::uint64_t reported = emulator::state().machine.reported_bytes.value_or(*total);
  *free = reported - std::min(reported, emulator::usage(emulator::current_gpu()).bytes);
  return cudaSuccess;
}

cudaError_t cudaMalloc(void** memory, std::size_t bytes) {
  const emulator::Call call;
  if (call.fails()) return cudaErrorUnknown;
  emulator::Usage& usage = emulator::state().usage.at(emulator::current_gpu());
  if (bytes > emulator::state().machine.memory_bytes - usage.bytes)
    return emulator::refuse(cudaErrorMemoryAllocation);
  usage.bytes += bytes;
  usage.peak_bytes = std::max(usage.peak_bytes, usage.bytes);
  *memory = emulator::map_allocation(bytes, emulator::current_gpu());
  return cudaSuccess;
}

cudaError_t cudaMallocHost(void** memory, std::size_t bytes) {
  const emulator::Call call;
  if (call.fails()) return cudaErrorUnknown;
  *memory = emulator::map_allocation(bytes, emulator::pinned);
  return cudaSuccess;
}

cudaError_t cudaFree(void* memory) { return emulator::unmap_allocation(memory, false); }
cudaError_t cudaFreeHost(void* memory) { return emulator::unmap_allocation(memory, true); }
