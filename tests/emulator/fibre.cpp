// A test makes many millions of switches, and `swapcontext` makes a system call for each. So x86-64 has a
// switch of its own, which saves only what the calling convention asks for.
#include "tests/emulator/fibre.hpp"

#include <sys/mman.h>

#include "tests/emulator/state.hpp"

#ifdef HYPERBALL_ASAN
#include <sanitizer/common_interface_defs.h>
#endif

#if defined(__x86_64__)
extern "C" void hyperball_switch_stacks(void** save, void* load);
asm(R"(
  .pushsection .text
  .globl hyperball_switch_stacks
hyperball_switch_stacks:
  .irp name, rbp, rbx, r12, r13, r14, r15
  push %\name
  .endr
  mov %rsp, (%rdi)
  mov %rsi, %rsp
  .irp name, r15, r14, r13, r12, rbx, rbp
  pop %\name
  .endr
  ret
  .popsection
)");
#endif

namespace hyperball::emulator {
namespace {

Fibre* leaving_fibre = nullptr;
Fibre* arriving_fibre = nullptr;

}  // namespace

Fibre::Fibre(void (*body)()) : body_(body) {
  constexpr std::size_t guard_bytes = std::size_t{64} << 10U;
  constexpr std::size_t capacity = std::size_t{128} << 10U;
  auto* memory =
      static_cast<char*>(mmap(nullptr, guard_bytes + capacity, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  if (memory == MAP_FAILED || mprotect(memory + guard_bytes, capacity, PROT_READ | PROT_WRITE) != 0) {
    fail("the host is out of memory");
  }
  // Stacks that began at the same place in a page would all compete for a few sets of the cache.
  static std::size_t made = 0;
  stack_ = memory + guard_bytes;
  stack_bytes_ = capacity - made++ % 64 * 320;
#if defined(__x86_64__)
  // From the top: a return address for `enter` that is never used, `enter` itself, and six registers.
  auto* top = reinterpret_cast<void (**)()>(memory + guard_bytes + stack_bytes_);
  top[-2] = enter;
  stack_pointer_ = top - 8;
#else
  getcontext(&context_);
  context_.uc_stack = {memory + guard_bytes, 0, stack_bytes_};
  makecontext(&context_, enter, 0);
#endif
}

void Fibre::enter() {
  arriving_fibre->arrive();
  arriving_fibre->body_();
}

void Fibre::arrive() {
#ifdef HYPERBALL_ASAN
  __sanitizer_finish_switch_fiber(fake_stack_, &leaving_fibre->stack_, &leaving_fibre->stack_bytes_);
#endif
}

void Fibre::switch_to(Fibre& next) {
  if (&next == this) return;
  leaving_fibre = this;
  arriving_fibre = &next;
#ifdef HYPERBALL_ASAN
  __sanitizer_start_switch_fiber(&fake_stack_, next.stack_, next.stack_bytes_);
#endif
#if defined(__x86_64__)
  hyperball_switch_stacks(&stack_pointer_, next.stack_pointer_);
#else
  swapcontext(&context_, &next.context_);
#endif
  arrive();
}

}  // namespace hyperball::emulator
