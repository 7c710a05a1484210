// Katz centrality: the solution of x = 1 + a A x.
//
// While the series converges, the inverse of I - a A is non-negative and sends the all-ones vector to the
// answer. So if no entry of a step moves by more than d, every score has a relative error of at most d.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/spectral/cycles.hpp"
#include "host/spectral/elimination.hpp"
#include "host/spectral/fixed_point.hpp"
#include "host/spectral/job.hpp"
#include "host/spectral/perron.hpp"
#include "kernels/common/messages.hpp"

namespace hyperball::spectral {
namespace {

[[noreturn]] void refuse_attenuation(double attenuation) {
  throw Error(fmt::format("katz does not converge with attenuation {}; lower `attenuation`"_msg, attenuation));
}

class KatzStep final : public AffineMap {
 public:
  KatzStep(const Job& job, Matrix& matrix, double attenuation)
      : job_(job), matrix_(matrix), attenuation_(attenuation) {}

  [[nodiscard]] Space space() const override { return matrix_.space(); }
  void restart(const Held& /*x*/) override {}

  double step(const Held& x, const Held& y) override {
    matrix_.multiply(x, y);
    const double bound = space().run(steps::Katz{{}, x.data(), y.data(), attenuation_})[0];
    if (std::isinf(bound)) overflow();
    return bound;
  }

  [[nodiscard]] bool contracts() const override { return false; }

  std::optional<Vector> solve() override {
    auto plan = Elimination::plan(job_, "katz", Elimination::Shape::incoming, Effort::great);
    if (!plan) return std::nullopt;
    QuadVector scores(plan->size(), 1 / Quad{attenuation_});
    if (!plan->factor(scores)) refuse_attenuation(attenuation_);
    plan->solve(scores);
    Vector x(scores.size());
    for (std::size_t v = 0; v < x.size(); ++v) {
      x[v] = static_cast<double>(scores[v]);
      if (!std::isfinite(x[v])) overflow();
    }
    return x;
  }

 private:
  [[noreturn]] void overflow() const {
    throw Error(
        fmt::format("katz scores overflow with attenuation {:.9g}; lower `attenuation`"_msg, attenuation_));
  }

  const Job& job_;
  Matrix& matrix_;
  double attenuation_;
};

double default_attenuation(const Job& job, Matrix& matrix) {
  if (!has_cycle(job)) return 0.5;
  // The tolerance must not change which series is summed, and walks can multiply this residual by a million.
  const Eigenpair pair = spectral_radius(job, "katz", matrix, 1e-13);
  if (!pair.doubt.empty()) {
    throw Error(fmt::format("katz: the spectral radius cannot be certified, since {}; give `attenuation`"_msg,
                            pair.doubt));
  }
  if (!pair.converged) {
    throw Error(fmt::format("katz: the spectral radius, about {:.3g}, did not converge; give `attenuation`"_msg,
                            pair.value));
  }
  return 0.85 / pair.value;
}

/// Throws if the series is known to diverge.
void check_attenuation(const Job& job, Matrix& matrix, double attenuation) {
  constexpr double limit = 1 - 1e-9;
  // The largest row sum is a cheap upper bound on the spectral radius.
  if (attenuation * std::ranges::max(matrix.row_sums()) < limit || !has_cycle(job)) return;
  const Eigenpair pair = spectral_radius(job, "katz", matrix, 1e-10);
  if (pair.converged && pair.doubt.empty() && attenuation * pair.value >= limit) {
    throw Error(
        fmt::format("katz does not converge with attenuation {}; `attenuation` must be below {:.9g}, 1 over "
                    "the spectral radius"_msg,
                    attenuation, 1 / pair.value));
  }
}

}  // namespace

Vector katz(Job& job) {
  Matrix matrix(job, {job.graph.in}, perron_vectors);
  const std::optional<double> given = job.options.attenuation;
  if (given && !job.options.iterations) check_attenuation(job, matrix, *given);
  const double attenuation = given ? *given : default_attenuation(job, matrix);

  KatzStep map(job, matrix, attenuation);
  FixedPoint found = find_fixed_point(job, "katz", map, filled(job.nodes(), 1), "lower `attenuation`"_msg);
  // The equation has a solution even where the series diverges, but not a positive one.
  if (std::ranges::min(found.x) <= 0) refuse_attenuation(attenuation);
  job.record.details.push_back(fmt::format("katz: attenuation {:.9g}, {}", attenuation, found.summary));
  return std::move(found.x);
}

}  // namespace hyperball::spectral
