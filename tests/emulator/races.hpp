// Tells ThreadSanitizer which warp runs, and what orders one warp after another. In a program without it, these
// do nothing.
//
// Each warp of each resident block is one of its fibres. A switch between them orders nothing, so two warps
// that touch one place without a barrier, an atomic operation or a kernel's end between them are reported,
// whichever came first.
#pragma once

namespace hyperball::emulator {

/// A warp, or the thread that runs a grid, as ThreadSanitizer knows it.
class Actor {
 public:
  static Actor current();
  /// What follows is done by this one. The first call makes it, and it lasts as long as the process.
  void take_over();

 private:
  void* fibre_ = nullptr;
};

/// What an actor did before `release` comes before what another does after `acquire`.
class Baton {
 public:
  void release();
  void acquire();
};

/// The emulator's own accesses are not watched while this lives.
struct Unwatched {
  Unwatched();
  Unwatched(const Unwatched&) = delete;
  Unwatched& operator=(const Unwatched&) = delete;
  ~Unwatched();
};

}  // namespace hyperball::emulator
