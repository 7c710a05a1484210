// A strict stand-in for a machine with GPUs, on which the sources of kernels/cuda run as plain C++.
//
// Each thread of a block is a fibre. Blocks, warps and lanes run in a seeded random order, and give way to each
// other at every collective, barrier and atomic operation. Device and shared memory start as garbage. Device
// memory is closed to the host, and each allocation ends at a guard page. Work on a stream happens only when
// something waits for it, and then only as much as must.
//
// What the runtime would answer with an error code gets that code. What would be undefined behaviour on a GPU
// ends the process with a line that starts with "emulator:".
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <thread>

namespace hyperball::emulator {

/// What a faulty GPU gets wrong without a word.
enum class Flaw : std::uint8_t {
  none,
  loads,      ///< Rows and vectors read as zeros in kernels.
  sorts,      ///< The last key of a sort becomes a copy of the first.
  downloads,  ///< The lowest bit of a copy to the host is flipped.
};

struct Machine {
  int driver_version = 13000;  ///< 0: no driver.
  int gpus = 1;
  int capability = 89;  ///< There is no code for less than 75.
  std::uint64_t memory_bytes = std::uint64_t{4} << 30U;
  /// What the runtime says is free while nothing is allocated, if that is not the truth.
  std::optional<std::uint64_t> reported_bytes = {};
  bool integrated = false;  ///< Whether the memory is the host's.
  std::uint64_t seed = 0;
  std::uint64_t failing_call = 0;  ///< The runtime call with this number fails, counting from 1.
  Flaw flaw = Flaw::none;
  std::string flawed_range = {};  ///< The flaw strikes the work that is queued within this NVTX range.
};

/// Switches to another machine and forgets all usage. Nothing may be allocated.
void reset(const Machine& machine = {});

struct Usage {
  std::uint64_t bytes = 0;
  std::uint64_t peak_bytes = 0;
  std::uint64_t copied_bytes = 0;  ///< Over the bus, either way.
  std::uint64_t launches = 0;
  std::uint64_t clears = 0;       ///< Calls of `cudaMemsetAsync`.
  std::uint64_t waits = 0;        ///< Of the host, for a stream or an event.
  std::uint64_t allocations = 0;  ///< Of device memory, or of pinned memory while this device is current.
  std::thread::id first_allocator;
  std::thread::id opener;               ///< The thread that first made the device current, if any has.
  std::uint64_t library_calls = 0;      ///< Of CUB and Thrust, without the queries for sizes.
  std::uint64_t most_loaded_bytes = 0;  ///< By one launch, through `__ldg`.
};

Usage usage(int gpu = 0);
/// The runtime calls so far that could have been the failing one.
std::uint64_t calls();
/// For each kernel, the sizes of the grids that it has had.
std::map<void (*)(), std::set<unsigned>> grids();
/// How often each NVTX range was opened.
std::map<std::string, std::uint64_t> ranges();

}  // namespace hyperball::emulator
