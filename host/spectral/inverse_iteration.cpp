// s I - A can be factored with positive pivots just if s is above the spectral radius, so every trial narrows a
// bracket around that for certain. Noda's iteration suggests the trials, and bisection steps in where it is
// slow.
//
// With s only just above the radius, each solve multiplies the dominant eigenvector by far more than any other.
// That needs no knowledge of the graph's components: ties, chains of ties and what lies downstream come out
// right.
#include "host/spectral/inverse_iteration.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace hyperball::spectral {
namespace {

/// How far above the radius the shift lies, and how many solves it gets. At the first distance, rounding does
/// not disturb an exact tie. The second tells closer eigenvalues apart.
constexpr std::pair<double, unsigned> shifts[] = {{1e-18, 8}, {1e-25, 40}};
constexpr double standstill = 1e-12;
constexpr std::string_view out_of_range = "its eigenvector spans more than 4,900 powers of ten";

class InverseIteration {
 public:
  InverseIteration(const Job& job, std::string_view measure, Elimination& matrix)
      : job_(job), measure_(measure), matrix_(matrix), guide_(matrix.size(), 1) {
    QuadVector sums(matrix.size());
    for (const Elimination::Entry& entry : matrix.entries()) {
      sums[entry.row] += entry.weight;
      low_ = std::min<Quad>(low_, entry.weight / 2);
    }
    high_ = 2 * *std::max_element(sums.begin(), sums.end());
  }

  [[nodiscard]] double radius() const { return static_cast<double>(high_); }

  void narrow(Quad width) {
    Quad trial = high_ * (1 - width / 2);
    Quad last_step = high_;
    bool closing = false;
    while (high_ - low_ > width * high_) {
      if (!(trial > low_ && trial < high_)) trial = between(low_, high_);
      if (!factor(trial)) {
        low_ = trial;
        continue;
      }
      high_ = trial;
      const Quad step = noda_step();
      // A step next to nothing means that the radius is reached, unless the trial just below has succeeded.
      closing = step <= width * high_ / 2 && !closing;
      if (closing) {
        trial = high_ * (1 - width * 0.9);
      } else if (step > width * high_ / 2 && step <= last_step / 2) {
        trial = high_ - step + width * high_ / 4;
      } else {
        trial = between(low_, high_ - step);
      }
      last_step = step;
    }
  }

  /// Returns whether x has come to a standstill, with 1 as its largest entry.
  bool settle(QuadVector& x, unsigned solves) const {
    // Entries near the end of the range have lost their digits.
    Quad tiny = 1e-300;
    for (int squaring = 0; squaring < 3; ++squaring) tiny *= tiny;
    while (solves-- > 0) {
      const QuadVector before = x;
      apply(x);
      // However small an entry is, while it grows it may yet come to dominate.
      const auto still = [&](Quad now, Quad then) {
        return now <= then * (1 + standstill) + tiny && then - now <= standstill;
      };
      if (!std::equal(x.begin(), x.end(), before.begin(), still)) continue;
      for (std::size_t i = 0; i < x.size(); ++i) x[i] = x[i] < before[i] / 2 ? 0 : x[i];
      return true;
    }
    return false;
  }

  /// Factors just above the radius. False if numbers have left even this range, so that the bracket is void: a
  /// positive x with A x < s x proves that s is above the radius.
  bool shift(Quad distance) {
    const Quad shift = high_ * (1 + distance);
    if (!factor(shift)) return false;
    QuadVector x(matrix_.size(), 1);
    matrix_.solve(x);
    QuadVector image(x.size());
    for (const Elimination::Entry& entry : matrix_.entries())
      image[entry.row] += entry.weight * x[entry.column];
    const auto below = [&](Quad product, Quad entry) {
      return product - shift * entry < entry * shift * 1e-20;
    };
    return std::equal(image.begin(), image.end(), x.begin(), below);
  }

  /// Where one part leads to another with the same eigenvalue, every other such part is left with a remnant
  /// that shrinks with the shift's distance. Clears those, and returns whether there were any.
  bool clear_remnants(QuadVector& x, Quad distance) {
    narrow(distance / 1000);
    if (!shift(distance / 1000)) return false;
    QuadVector closer = x;
    apply(closer);
    bool found = false;
    for (std::size_t i = 0; i < x.size(); ++i) {
      if (!(closer[i] < x[i] / 10)) continue;
      x[i] = 0;
      found = true;
    }
    return found;
  }

 private:
  static Quad between(Quad low, Quad high) {
    if (high < 4 * low) return (low + high) / 2;
    return std::sqrt(static_cast<double>(low)) * std::sqrt(static_cast<double>(high));
  }

  bool factor(Quad shift) {
    job_.context.progress({measure_, 0, {}, {}, "eliminating"});
    return matrix_.factor(QuadVector(matrix_.size(), shift));
  }

  /// Returns the growth of the largest entry.
  Quad apply(QuadVector& x) const {
    matrix_.solve(x);
    const Quad largest = *std::max_element(x.begin(), x.end());
    const Quad factor = 1 / largest;
    for (Quad& entry : x) entry *= factor;
    return largest;
  }

  /// The radius lies at least so far below the shift, by the bound of Collatz and Wielandt.
  Quad noda_step() {
    const QuadVector before = guide_;
    const Quad growth = apply(guide_);
    Quad least = high_ * growth;
    for (std::size_t i = 0; i < guide_.size(); ++i) {
      if (before[i] > 0 && before[i] < least * guide_[i]) least = before[i] / guide_[i];
    }
    return least / growth;
  }

  const Job& job_;
  std::string_view measure_;
  Elimination& matrix_;
  QuadVector guide_;
  Quad low_ = std::numeric_limits<double>::max();
  Quad high_ = 0;
};

}  // namespace

Eigenpair eliminated_radius(const Job& job, std::string_view measure, Elimination& matrix) {
  InverseIteration iteration(job, measure, matrix);
  iteration.narrow(shifts[0].first);
  Eigenpair pair;
  pair.converged = iteration.shift(shifts[0].first);
  pair.value = iteration.radius() / job.largest_weight;
  if (!pair.converged) pair.doubt = out_of_range;
  return pair;
}

Eigenpair eliminated_pair(const Job& job, std::string_view measure, Elimination& matrix,
                          const Product& product) {
  InverseIteration iteration(job, measure, matrix);
  Eigenpair pair;
  pair.eliminated = true;
  pair.doubt = "its two largest eigenvalues agree to 24 digits";
  for (const auto& [distance, solves] : shifts) {
    iteration.narrow(distance);
    QuadVector x(matrix.size());
    std::fill_n(x.begin(), job.nodes(), 1);
    if (!iteration.shift(distance)) {
      pair.doubt = out_of_range;
      break;
    }
    if (!iteration.settle(x, solves)) continue;

    QuadVector other = x;
    for (std::size_t i = 0; i < x.size(); ++i) other[i] *= disturbance(i);
    const auto alike = [](Quad a, Quad b) { return std::abs(static_cast<double>(a - b)) < 1e-9; };
    pair.shared = iteration.settle(other, solves) && !std::equal(x.begin(), x.end(), other.begin(), alike);
    if (job.graph.directed && x.size() == job.nodes() && iteration.clear_remnants(x, distance))
      pair.shared = true;

    pair.vector = Vector(job.nodes());
    for (std::size_t v = 0; v < job.nodes(); ++v) pair.vector[v] = static_cast<double>(x[v]);
    judge_eigenvector(product, pair);
    pair.converged = pair.residual <= job.options.tolerance;
    pair.doubt = {};
    break;
  }
  return pair;
}

Eigenpair by_either_method(const Job& job, const std::function<std::optional<Eigenpair>(Effort)>& eliminate,
                           const std::function<Eigenpair(std::uint64_t)>& iterate) {
  if (job.context.device != Device::cuda) {
    if (std::optional<Eigenpair> exact = eliminate(Effort::slight)) return std::move(*exact);
  }
  Eigenpair pair = iterate(short_patience);
  if (pair.certain(job.options.tolerance)) return pair;
  if (std::optional<Eigenpair> exact = eliminate(Effort::great)) return std::move(*exact);
  if (pair.converged) return pair;
  pair = {};
  return iterate(long_patience);
}

}  // namespace hyperball::spectral
