#include "host/betweenness/pace.hpp"

#include "host/base/words.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball {

void Pace::report(std::uint64_t finished) {
  constexpr double settled_seconds = 1;
  constexpr double long_seconds = 600;
  constexpr std::uint64_t suggested = 1000;
  const double seconds = watch_.seconds();
  const double done = to_double(earlier + finished) / to_double(sources_);
  const double expected = seconds * to_double(sources_ - earlier) / to_double(finished);
  if (may_warn_ && finished > 0 && seconds > settled_seconds && expected > long_seconds &&
      sources_ > suggested) {
    may_warn_ = false;
    context_.machine_notice(
        fmt::format("exact betweenness will take about {}; `samples` {} would estimate it in about {}"_msg,
                    duration(expected), suggested, duration(seconds * suggested / to_double(finished))));
  }
  context_.progress({"betweenness",
                     0,
                     {},
                     done,
                     fmt::format("{} of {}", grouped(earlier + finished), counted(sources_, "source"))});
}

}  // namespace hyperball
