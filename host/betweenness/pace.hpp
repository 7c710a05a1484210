// Reports the progress of searches, and says once, as soon as their pace is known, if they will take long.
#pragma once

#include <cstdint>

#include "host/base/machine.hpp"

namespace hyperball {

class Pace {
 public:
  Pace(const Context& context, std::uint64_t sources, bool exact)
      : context_(context), sources_(sources), may_warn_(exact) {}

  /// Starts the clock again, once all is ready for the searches.
  void restart() { watch_ = Stopwatch(); }
  /// `finished` sources are beside the `earlier` ones.
  void report(std::uint64_t finished);

  std::uint64_t earlier = 0;

 private:
  const Context& context_;
  std::uint64_t sources_;
  bool may_warn_;
  Stopwatch watch_;
};

}  // namespace hyperball
