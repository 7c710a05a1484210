// Arnoldi's method with thick restarts (Stewart's Krylov-Schur form), on a basis of a few vectors.
//
// The dominant eigenvalue of a non-negative matrix is also the rightmost. Looking for that one, and not for the
// largest in modulus, makes bipartite and other periodic graphs no special case. The answer is accepted on a
// residual from a fresh product, never on the method's own estimate.
#include "host/spectral/arnoldi.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

#include "kernels/common/random.hpp"

namespace hyperball::spectral {
namespace {

constexpr unsigned most_attempts = 8;
static_assert(largest_order == most_columns);

/// Orthonormal vectors V and v, with A V = V H + v b'. V has `order()` columns.
class KrylovBasis {
 public:
  KrylovBasis(Vector start, const Product& product) : space_(product.space), product_(product) {
    v_[0] = space_.hold(std::move(start));
    v_[1] = space_.make();
    // One step clears the nodes that have no arcs in this direction, and they then stay exactly 0.
    product_.multiply(v_[0], v_[1]);
    std::swap(v_[0], v_[1]);
    space_.normalize(v_[0]);
  }

  [[nodiscard]] std::size_t order() const { return order_; }
  [[nodiscard]] Schur schur() const { return {h_, order_}; }

  /// The part of A V y that lies outside the basis.
  [[nodiscard]] double leak(const SmallVector& y) const {
    return sum_terms(0, order_, [&](std::size_t j) { return b_[j] * y[j]; });
  }

  /// The residual of the leading Ritz vector. If that is complex, its real part alone may leak nothing.
  [[nodiscard]] double leading_leak(const Schur& schur) const { return schur.along_leading_vector(b_); }

  /// Adds a column, by Gram-Schmidt applied twice. False if the basis already spans an invariant subspace.
  bool extend() {
    const std::size_t last = order_++;
    if (v_[order_].data() == nullptr) v_[order_] = space_.make();
    product_.multiply(v_[last], v_[order_]);
    const Sums along = space_.run(steps::Project{{}, subtraction({}, 1)});
    const Sums again = space_.run(steps::Project{{}, subtraction(along, 1)});
    double square = again.back();
    h_[last] = std::exchange(b_, {});
    for (std::size_t i = 0; i < order_; ++i) {
      h_[i][last] = along[i] + again[i];
      square -= again[i] * again[i];
    }
    if (!(square > residual_floor * residual_floor * along.back())) return false;

    b_[last] = std::sqrt(square);
    space_.run(subtraction(again, 1 / b_[last]));
    return true;
  }

  /// Keeps only the span of V q[0], ..., V q[count - 1], which H must leave invariant.
  void shrink(const SmallMatrix& q, std::size_t count) {
    combine(q, count);
    std::swap(v_[count], v_[order_]);
    SmallMatrix h{};
    SmallVector b{};
    for (std::size_t column = 0; column < count; ++column) {
      b[column] = leak(q[column]);
      for (std::size_t i = 0; i < order_; ++i) {
        const double image = sum_terms(0, order_, [&](std::size_t j) { return h_[i][j] * q[column][j]; });
        for (std::size_t row = 0; row < count; ++row) h[row][column] += q[row][i] * image;
      }
    }
    h_ = h;
    b_ = b;
    order_ = count;
  }

  /// Starts again from the absolute values of V q[0], and measures how good an eigenvector that is.
  void restart(const SmallMatrix& q, Eigenpair& pair) {
    combine(q, 1);
    order_ = 0;
    h_ = {};
    b_ = {};
    judge_eigenvector(product_, v_[0], v_[1], pair);
  }

  Vector take_start() { return space_.release(std::move(v_[0])); }

 private:
  [[nodiscard]] steps::Columns columns() const {
    steps::Columns basis{{}, static_cast<unsigned>(order_)};
    for (std::size_t j = 0; j < order_; ++j) basis.column[j] = v_[j].data();
    return basis;
  }

  /// Takes multiples of the columns of V from v, and scales it.
  [[nodiscard]] steps::Subtract subtraction(const Sums& multiples, double factor) const {
    steps::Subtract step{{}, columns(), v_[order_].data(), {}, factor};
    std::copy_n(multiples.begin(), order_, step.multiples);
    return step;
  }

  /// Replaces column k of V with V q[k], for each k below `count`.
  void combine(const SmallMatrix& q, std::size_t count) {
    steps::Combine step{{}, columns(), static_cast<unsigned>(count), {}};
    for (std::size_t k = 0; k < count; ++k) std::copy_n(q[k].begin(), order_, step.q[k]);
    space_.run(step);
  }

  Space space_;
  const Product& product_;
  std::array<Held, arnoldi_vectors> v_;
  SmallMatrix h_{};
  SmallVector b_{};
  std::size_t order_ = 0;
};

/// About half of a full basis, cut where the eigenvalues are furthest apart: never inside a conjugate pair.
std::size_t columns_to_keep(const Schur& schur) {
  const auto gap_after = [&](std::size_t count) {
    return (schur.eigenvalue(count - 1) - schur.eigenvalue(count)).real();
  };
  constexpr std::size_t half = largest_order / 2;
  return std::max({half, half - 1, half + 1},
                  [&](std::size_t a, std::size_t b) { return gap_after(a) < gap_after(b); });
}

/// Grows and shrinks the basis until it stops improving (false) or holds a vector that seems good enough.
bool search(const Job& job, std::string_view measure, KrylovBasis& basis, double tolerance,
            std::uint64_t patience, Eigenpair& pair) {
  double best = std::numeric_limits<double>::infinity();
  std::uint64_t best_at = pair.products;
  while (pair.products - best_at < patience) {
    const bool open = basis.extend();
    const Schur schur = basis.schur();
    const std::complex<double> value = schur.eigenvalue(0);
    if (basis.order() > 1) pair.gap = modulus(value - schur.eigenvalue(1)) / modulus(value);
    if (!open) return true;

    const double estimate = basis.leading_leak(schur) / modulus(value);
    job.progress(measure, pair.products, std::min(best, estimate));
    // The error of the vector is about the residual over the gap, so a narrow gap calls for a smaller residual.
    if (estimate <= std::max(tolerance * std::min(pair.gap, 0.5), residual_floor / 10)) return true;
    if (estimate < best / 2) std::tie(best, best_at) = std::pair(estimate, pair.products);

    if (basis.order() == largest_order) {
      const std::size_t count = columns_to_keep(schur);
      basis.shrink(schur.leading_subspace(count), count);
    }
  }
  return false;
}

}  // namespace

void judge_eigenvector(const Product& product, const Held& vector, const Held& image, Eigenpair& pair) {
  const Space& space = product.space;
  space.run(steps::Absolute{{}, vector.data()});
  space.normalize(vector);
  product.multiply(vector, image);
  pair.value = space.run(steps::Dot{{}, vector.data(), image.data()})[0];
  const double square = space.run(steps::Residual{{}, vector.data(), image.data(), pair.value})[0];
  pair.residual = pair.value > 0 ? std::sqrt(square) : std::numeric_limits<double>::infinity();
}

void judge_eigenvector(const Product& product, Eigenpair& pair) {
  Held vector = product.space.hold(std::move(pair.vector));
  judge_eigenvector(product, vector, product.space.make(), pair);
  pair.vector = product.space.release(std::move(vector));
}

Eigenpair dominant_eigenpair(const Job& job, std::string_view measure, const Product& product, double tolerance,
                             std::uint64_t patience, Vector start) {
  Eigenpair pair;
  const Product counted_product{product.space, [&](const Held& x, const Held& y) {
                                  ++pair.products;
                                  product.multiply(x, y);
                                }};
  KrylovBasis basis(start.empty() ? filled(job.nodes(), 1) : std::move(start), counted_product);
  bool hopeful = true;
  for (unsigned attempt = 0; attempt < most_attempts && hopeful && !pair.converged; ++attempt) {
    hopeful = search(job, measure, basis, tolerance, patience, pair);
    basis.restart(basis.schur().leading_subspace(1), pair);
    pair.converged = pair.residual <= tolerance;
  }
  pair.vector = basis.take_start();
  return pair;
}

double disturbance(std::size_t entry) { return 0.5 + draw_fraction(0, entry); }

void rule_out_mixture(const Job& job, std::string_view measure, const Product& product, std::uint64_t patience,
                      Eigenpair& pair) {
  const auto comes_back = [&](double tolerance, double distance) {
    Vector start(job.nodes());
    for_entries(start.size(), [&](std::size_t v) { start[v] = pair.vector[v] * disturbance(v); });
    Eigenpair other = dominant_eigenpair(job, measure, product, tolerance, patience, std::move(start));
    pair.products += other.products;
    for_entries(job.nodes(), [&](std::size_t v) { other.vector[v] -= pair.vector[v]; });
    return normalize(other.vector) <= distance;
  };
  const double rough = std::max(1e-6, job.options.tolerance);
  if (!pair.converged || comes_back(rough, 20 * rough)) return;

  constexpr double fine = 10 * residual_floor;
  Eigenpair refined = dominant_eigenpair(job, measure, product, fine, patience, std::move(pair.vector));
  refined.products += pair.products;
  refined.gap = std::min(refined.gap, pair.gap);
  if (!refined.converged) refined.doubt = "its two largest eigenvalues are too close to tell apart";
  refined.converged = refined.residual <= job.options.tolerance;
  pair = std::move(refined);
  pair.shared = !comes_back(fine, rough);
}

}  // namespace hyperball::spectral
