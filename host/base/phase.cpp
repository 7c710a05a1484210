#include "host/base/phase.hpp"

#include <algorithm>

namespace hyperball {

static thread_local Phase* innermost_phase = nullptr;

std::size_t PhaseLog::place_of(const std::string& name) {
  const std::lock_guard lock(mutex_);
  const auto place =
      static_cast<std::size_t>(std::ranges::find(entries_, name, &Entry::first) - entries_.begin());
  if (place == entries_.size()) entries_.emplace_back(name, 0);
  return place;
}

void PhaseLog::add(std::size_t place, double seconds) {
  const std::lock_guard lock(mutex_);
  entries_[place].second += seconds;
}

std::vector<PhaseLog::Entry> PhaseLog::entries() const {
  const std::lock_guard lock(mutex_);
  return entries_;
}

Phase::Phase(const std::string& name, const Context& context)
    : range_(name.c_str()),
      log_(context.phases.get()),
      place_(log_ != nullptr ? log_->place_of(name) : 0),
      outer_(std::exchange(innermost_phase, this)) {}

Phase::~Phase() {
  const double seconds = watch_.seconds();
  innermost_phase = outer_;
  if (outer_ != nullptr) outer_->inner_seconds_ += seconds;
  if (log_ != nullptr) log_->add(place_, seconds - inner_seconds_);
}

}  // namespace hyperball
