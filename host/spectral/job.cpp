#include "host/spectral/job.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/structural/degrees.hpp"

namespace hyperball::spectral {

void Job::progress(std::string_view measure, std::uint64_t steps, double bound) const {
  // The bound falls geometrically, so its logarithm is the measure of progress.
  const double done = bound < 1 ? std::min(1.0, std::log(bound) / std::log(options.tolerance)) : 0;
  context.progress({measure, steps, {}, done, fmt::format("bound {:.1e}", bound)});
}

void Job::plain_progress(std::string_view measure, std::uint64_t step) const {
  const double done = static_cast<double>(step) / static_cast<double>(options.iterations.value_or(step));
  context.progress({measure, step, {}, done, {}});
}

Vector degrees(const Job& job, const Lists& lists) {
  return structural::degrees<Vector>(job.graph, lists, job.options.keep_loops);
}

}  // namespace hyperball::spectral
