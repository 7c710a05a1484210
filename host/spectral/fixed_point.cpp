// Plain steps, and now and then a jump by reduced-rank extrapolation.
//
// The differences between the last four iterates are combined, with coefficients that sum to 1, into the
// shortest vector. The same combination of iterates is free of the two slowest modes of the error. The jump is
// made only if it halves the residual, and is tried less often after each failure, so it costs little on graphs
// that have many slow modes. The bound always comes from a plain step and owes nothing to the jumps.
#include "host/spectral/fixed_point.hpp"

#include <algorithm>
#include <limits>
#include <tuple>
#include <utility>

#include "host/base/words.hpp"

namespace hyperball::spectral {
namespace {

constexpr std::uint64_t most_steps = 100'000;
constexpr std::uint64_t steps_before_solving = 1000;
constexpr std::uint64_t most_idle_steps = 100;
constexpr std::uint64_t shortest_wait = fixed_point_vectors - 1;

/// The newest last.
using Iterates = std::array<Held, fixed_point_vectors>;

/// The coefficients a and b that minimise |r + a p + b q|, from the inner products of p, q and r.
std::pair<double, double> least_squares(double pp, double pq, double qq, double pr, double qr) {
  const double determinant = pp * qq - pq * pq;
  if (determinant > 1e-12 * pp * qq)
    return {(pq * qr - qq * pr) / determinant, (pq * pr - pp * qr) / determinant};
  return {0, qq > 0 ? -qr / qq : 0};
}

/// Replaces the newest iterate with a much better point, if there is one.
bool extrapolate(const Space& space, const Iterates& x) {
  const steps::Iterates last{{x[0].data(), x[1].data(), x[2].data(), x[3].data()}};
  const Sums products = space.run(steps::Differences{{}, last});
  const auto [a, b] = least_squares(products[0], products[1], products[2], products[3], products[4]);
  if (!(space.run(steps::JumpResidual{{}, last, a, b})[0] < products[5] / 2)) return false;
  space.run(steps::Jump{{}, last, a, b});
  return true;
}

[[noreturn]] void fail_to_converge(const Job& job, std::string_view measure, std::uint64_t steps, double bound,
                                   std::string_view advice) {
  throw Error(fmt::format("{} did not converge: after {} its error bound is {:.1e}, above the tolerance {}; {}",
                          measure, counted(steps, "iteration"), bound, job.options.tolerance, advice));
}

FixedPoint take_plain_steps(const Job& job, std::string_view measure, AffineMap& map, Held x,
                            std::uint64_t steps) {
  Held y = map.space().make();
  for (std::uint64_t step = 1; step <= steps; ++step) {
    map.step(x, y);
    std::swap(x, y);
    job.plain_progress(measure, step);
  }
  return {map.space().release(std::move(x)), counted(steps, "plain iteration")};
}

}  // namespace

FixedPoint find_fixed_point(const Job& job, std::string_view measure, AffineMap& map, Vector start,
                            std::string_view advice) {
  const Space space = map.space();
  Iterates x;
  x[3] = space.hold(std::move(start));
  map.restart(x[3]);
  if (job.options.iterations)
    return take_plain_steps(job, measure, map, std::move(x[3]), *job.options.iterations);

  for (std::size_t k = 0; k < 3; ++k) x[k] = space.make();
  std::uint64_t wait = shortest_wait;
  std::uint64_t next_jump = wait + 1;
  double bound_at_jump = std::numeric_limits<double>::infinity();
  double best = bound_at_jump;
  std::uint64_t best_step = 0;
  // No vector of doubles keeps a smaller tolerance.
  bool tried = job.options.tolerance < std::numeric_limits<double>::epsilon();

  for (std::uint64_t step = 1;; ++step) {
    // Until a jump is near, two vectors take turns and the others stay out of the cache.
    const auto oldest = next_jump - step < shortest_wait ? x.begin() : x.end() - 2;
    std::rotate(oldest, oldest + 1, x.end());
    const double bound = map.step(x[2], x[3]);
    job.progress(measure, step, bound);
    if (bound < best) std::tie(best, best_step) = std::pair(bound, step);
    const bool reached = bound <= job.options.tolerance;
    const bool idle = map.contracts() && step - best_step > most_idle_steps;
    if ((reached ? map.can_stall() : idle || step == steps_before_solving) && !std::exchange(tried, true)) {
      if (std::optional<Vector> solved = map.solve()) {
        x = {};
        map.restart(space.view(*solved));
        return {std::move(*solved), "elimination"};
      }
    }
    if (reached)
      return {space.release(std::move(x[3])),
              fmt::format("{}, error bound {:.1e}", counted(step, "iteration"), bound)};
    if (idle) fail_to_converge(job, measure, step, best, "rounding allows no better, so raise `tolerance`"_msg);
    if (step == most_steps) fail_to_converge(job, measure, step, bound, advice);

    if (step < next_jump) continue;
    const bool jumped = bound < bound_at_jump && extrapolate(space, x);
    if (jumped) {
      map.restart(x[3]);
      bound_at_jump = bound;
      best = std::numeric_limits<double>::infinity();
    }
    wait = jumped ? std::max(shortest_wait, wait / 2) : wait * 2;
    next_jump = step + wait;
  }
}

}  // namespace hyperball::spectral
