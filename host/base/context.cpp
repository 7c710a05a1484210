#include "hyperball/context.hpp"

#include "kernels/common/messages.hpp"

namespace hyperball {

void Context::progress(const Progress& state) const {
  if (on_progress) on_progress(state);
  if (should_stop && should_stop()) throw Interrupted("interrupted");
}

void Context::notice(std::string_view line) const {
  if (on_notice) on_notice(spelled(line, spelling));
}

void Context::machine_notice(std::string_view line) const {
  if (on_notice) (on_machine_notice ? on_machine_notice : on_notice)(spelled(line, spelling));
}

std::string_view version() { return HYPERBALL_VERSION; }

}  // namespace hyperball
