#include "host/engine/error_goal.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "host/base/words.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball {

constexpr std::uint64_t most_gauged_runs = 10'000;

bool ErrorGoal::is_over(std::uint64_t runs, const std::function<double()>& gauge,
                        const Context& context) const {
  // The gauge may look at every run so far, so from 64 on it is read only 32 times as their number doubles.
  const bool due = runs % std::max<std::uint64_t>(1, std::bit_floor(runs) / 32) == 0;
  if (runs < 2 || !(due || runs == least_runs || runs >= most_gauged_runs)) return false;
  const double error = gauge();
  if (runs < std::max(least_runs, least_gauged_runs)) return false;
  if (error <= wanted) return true;
  const double needed = to_double(runs) * (error / wanted) * (error / wanted);
  // A variance from R runs is seldom too high by over four times its relative deviation, sqrt(2 / (R - 1)).
  const double doubt = 1 + 4 * std::sqrt(2 / to_double(runs - 1));
  if (runs < most_gauged_runs && needed <= doubt * most_gauged_runs) return false;
  context.notice(fmt::format(
      "stopped after {} with an error of {}, since `error` {} would take over {}; use more `registers` or `counter` exact"_msg,
      counted(runs, "run"), percent(error), percent(wanted), grouped(most_gauged_runs)));
  return true;
}

}  // namespace hyperball
