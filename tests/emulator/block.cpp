// Runs a grid with a fibre for each thread. A few blocks are resident at once, and begin in random order.
//
// The next lane is drawn from the same warp as the last one, until that warp must wait or a rare draw picks
// another. Warps thus drift far apart, as they do on a GPU. With an even draw they would keep in step, and a
// missing barrier would go unseen. Blocks take turns at atomic operations, so they share a queue's work.
#include <array>
#include <optional>

#include "tests/emulator/fibre.hpp"
#include "tests/emulator/races.hpp"
#include "tests/emulator/state.hpp"

dim3 threadIdx, blockIdx, blockDim, gridDim;

namespace hyperball::cuda {
uint4 (*block_shared_memory)[];
}

namespace hyperball::emulator {
namespace {

/// A collective call. Lanes meet only if theirs are equal.
struct Site {
  Collective kind;
  unsigned mask;
  int line;

  bool operator==(const Site&) const = default;
};

struct Lane {
  Site site;
  unsigned source;
  std::uint64_t value;
  std::uint64_t result;
};

struct Warp {
  Lane lanes[32];
  unsigned waiting;  ///< The lanes in a collective.
  unsigned ready_count;
  unsigned ready[32];  ///< The threads that can run.
  Actor actor;
};

/// The place of a resident block.
struct Block {
  bool busy;
  unsigned index;
  Warp warps[32];
  unsigned finished;
  unsigned at_barrier;
  int barrier_line;
  Baton barrier;
  /// A block follows the one that had its place and its shared memory before. They take these in turn.
  Baton ends[2];
  unsigned turn;
  std::array<std::optional<Fibre>, 1024> fibres;
  uint4 shared[most_shared_bytes / sizeof(uint4)];
};

struct Grid {
  const std::function<void()>* kernel;
  unsigned warp_count;
  std::uint64_t dice;
  Baton start;
  Baton end;
  Fibre host_fibre;
  Actor host;
  Actor* acting;
};

Grid grid;
std::array<Block, 4> blocks;
Block* running = nullptr;

unsigned roll(unsigned sides) {
  grid.dice = grid.dice * 6364136223846793005ULL + 1442695040888963407ULL;
  return static_cast<unsigned>(((grid.dice >> 32U) * sides) >> 32U);
}

void make_ready(unsigned thread) {
  Warp& warp = running->warps[thread / 32];
  warp.ready[warp.ready_count++] = thread;
}

[[noreturn]] void report_deadlock() {
  for (unsigned index = 0; index < grid.warp_count; ++index) {
    const Warp& warp = running->warps[index];
    if (warp.waiting == 0) continue;
    fail("a lane in the mask never reaches the collective on line " +
         std::to_string(warp.lanes[std::countr_zero(warp.waiting)].site.line));
  }
  fail("a thread never reaches the barrier on line " + std::to_string(running->barrier_line));
}

Warp* some_ready_warp() {
  const unsigned first = roll(grid.warp_count);
  for (unsigned step = 0; step < grid.warp_count; ++step) {
    Warp& warp = running->warps[(first + step) % grid.warp_count];
    if (warp.ready_count > 0) return &warp;
  }
  return nullptr;
}

Fibre& own_fibre() { return *running->fibres[threadIdx.x]; }

void return_to_host(Fibre& from) {
  (grid.acting = &grid.host)->take_over();
  from.switch_to(grid.host_fibre);
}

/// Leaves `from` for a thread that is ready, or for the host once the block is done.
void run_next(Fibre& from) {
  Warp* warp = &running->warps[threadIdx.x / 32];
  if (warp->ready_count == 0 || roll(1024) == 0) warp = some_ready_warp();
  if (warp == nullptr) {
    if (running->finished < blockDim.x) report_deadlock();
    return return_to_host(from);
  }
  if (&warp->actor != grid.acting) (grid.acting = &warp->actor)->take_over();
  unsigned& chosen = warp->ready[roll(warp->ready_count)];
  threadIdx.x = chosen;
  chosen = warp->ready[--warp->ready_count];
  from.switch_to(own_fibre());
}

void give_way() { run_next(own_fibre()); }

void serve_kernels() {
  for (;;) {
    grid.start.acquire();
    running->ends[running->turn ^ 1U].acquire();
    (*grid.kernel)();
    running->ends[running->turn].release();
    grid.end.release();
    ++running->finished;
    give_way();
  }
}

/// Completes a collective if all of its lanes are there.
void try_to_release(Warp& warp, unsigned first_thread, const Site site) {
  unsigned votes = 0;
  for (unsigned rest = site.mask; rest != 0; rest &= rest - 1) {
    const int lane = std::countr_zero(rest);
    if (warp.lanes[lane].site != site) return;
    votes |= static_cast<unsigned>(warp.lanes[lane].value) << lane;
  }
  warp.waiting &= ~site.mask;
  for (unsigned rest = site.mask; rest != 0; rest &= rest - 1) {
    const int index = std::countr_zero(rest);
    Lane& lane = warp.lanes[index];
    lane.result = site.kind == Collective::shuffle ? warp.lanes[lane.source].value : votes;
    warp.ready[warp.ready_count++] = first_thread + index;
  }
}

void begin_block(Block& block, unsigned index, std::size_t shared_bytes) {
  const Unwatched unwatched;
  fill_with_garbage(block.shared, shared_bytes);
  running = &block;
  block.busy = true;
  block.index = index;
  block.finished = block.at_barrier = 0;
  block.turn ^= 1U;
  for (unsigned thread = 0; thread < blockDim.x; ++thread) {
    if (!block.fibres[thread]) block.fibres[thread].emplace(serve_kernels);
    make_ready(thread);
  }
}

/// Returns when the block is done, or lets another have a turn.
void resume_block(Block& block) {
  running = &block;
  blockIdx.x = block.index;
  cuda::block_shared_memory = reinterpret_cast<uint4(*)[]>(&block.shared);
  threadIdx.x = roll(blockDim.x);
  run_next(grid.host_fibre);
  block.busy = block.finished < blockDim.x;
}

/// What lies beyond a block's shared memory must stay as it is.
class SharedFence {
 public:
  SharedFence(Block& block, std::size_t shared_bytes)
      : beyond_(reinterpret_cast<char*>(block.shared) + shared_bytes),
        bytes_(std::min<std::size_t>(most_shared_bytes - shared_bytes, 4096)) {
    const Unwatched unwatched;
    std::memset(beyond_, 0x5a, bytes_);
    forbid(beyond_, bytes_);
  }
  SharedFence(const SharedFence&) = delete;
  SharedFence& operator=(const SharedFence&) = delete;
  ~SharedFence() {
    allow(beyond_, bytes_);
    if (bytes_ > 0 && (beyond_[0] != 0x5a || std::memcmp(beyond_, beyond_ + 1, bytes_ - 1) != 0))
      fail("a write beyond the end of shared memory");
  }

 private:
  char* beyond_;
  std::size_t bytes_;
};

}  // namespace

std::uint64_t meet(Collective kind, unsigned mask, std::uint64_t value, unsigned source, int line) {
  const unsigned index = threadIdx.x % 32;
  if (((mask >> index) & 1U) == 0) fail("a lane is not in its own mask on line " + std::to_string(line));
  if (kind == Collective::shuffle && ((mask >> source) & 1U) == 0) {
    fail("a shuffle reads a lane outside its mask on line " + std::to_string(line));
  }
  Warp& warp = running->warps[threadIdx.x / 32];
  Lane& lane = warp.lanes[index];
  lane = {{kind, mask, line}, source, value, 0};
  warp.waiting |= 1U << index;
  if ((warp.waiting & mask) == mask) try_to_release(warp, threadIdx.x - index, lane.site);
  give_way();
  return lane.result;
}

void meet_block(int line) {
  if (running->at_barrier > 0 && line != running->barrier_line) {
    fail("threads wait at different barriers, one on line " + std::to_string(line));
  }
  running->barrier_line = line;
  running->barrier.release();
  if (++running->at_barrier == blockDim.x) {
    running->at_barrier = 0;
    for (unsigned thread = 0; thread < blockDim.x; ++thread) make_ready(thread);
  }
  give_way();
  running->barrier.acquire();
}

void hesitate() {
  Fibre& self = own_fibre();
  make_ready(threadIdx.x);
  // Atomic operations are where warps race, so another one is far more likely to come next.
  const unsigned draw = roll(32);
  if (draw == 0) return return_to_host(self);
  if (draw < 4) threadIdx.x = roll(blockDim.x);
  run_next(self);
}

void run_grid(const cudaLaunchConfig_t& config, const std::function<void()>& thread) {
  gridDim = config.gridDim;
  blockDim = config.blockDim;
  grid.kernel = &thread;
  grid.warp_count = static_cast<unsigned>(divide_up(blockDim.x, 32));
  grid.dice = state().random();
  grid.host = Actor::current();
  const auto resident = static_cast<unsigned>(std::min<std::size_t>(blocks.size(), gridDim.x));
  std::array<std::optional<SharedFence>, std::tuple_size_v<decltype(blocks)>> fences;
  for (unsigned place = 0; place < resident; ++place)
    fences[place].emplace(blocks[place], config.dynamicSmemBytes);

  const std::uint64_t order = state().random();
  grid.start.release();
  for (unsigned begun = 0, done = 0; done < gridDim.x;) {
    Block& block = blocks[roll(resident)];
    if (!block.busy && begun < gridDim.x)
      begin_block(block, static_cast<unsigned>(shuffled(begun++, gridDim.x, order)), config.dynamicSmemBytes);
    if (!block.busy) continue;
    resume_block(block);
    done += block.busy ? 0 : 1;
  }
  grid.end.acquire();
}

}  // namespace hyperball::emulator
