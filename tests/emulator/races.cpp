#include "tests/emulator/races.hpp"

// Weak, so that the same object serves programs with the sanitizer and without.
extern "C" {
[[gnu::weak]] void* __tsan_get_current_fiber();
[[gnu::weak]] void* __tsan_create_fiber(unsigned flags);
[[gnu::weak]] void __tsan_switch_to_fiber(void* fibre, unsigned flags);
[[gnu::weak]] void __tsan_release(void* address);
[[gnu::weak]] void __tsan_acquire(void* address);
[[gnu::weak]] void AnnotateIgnoreWritesBegin(const char* file, int line);
[[gnu::weak]] void AnnotateIgnoreWritesEnd(const char* file, int line);
}

namespace hyperball::emulator {
namespace {

constexpr unsigned switch_without_order = 1;

bool watching() { return __tsan_create_fiber != nullptr; }

}  // namespace

Actor Actor::current() {
  Actor actor;
  if (watching()) actor.fibre_ = __tsan_get_current_fiber();
  return actor;
}

void Actor::take_over() {
  if (!watching()) return;
  if (fibre_ == nullptr) fibre_ = __tsan_create_fiber(0);
  if (fibre_ != __tsan_get_current_fiber()) __tsan_switch_to_fiber(fibre_, switch_without_order);
}

void Baton::release() {
  if (watching()) __tsan_release(this);
}

void Baton::acquire() {
  if (watching()) __tsan_acquire(this);
}

Unwatched::Unwatched() {
  if (watching()) AnnotateIgnoreWritesBegin(__FILE__, __LINE__);
}

Unwatched::~Unwatched() {
  if (watching()) AnnotateIgnoreWritesEnd(__FILE__, __LINE__);
}

}  // namespace hyperball::emulator
