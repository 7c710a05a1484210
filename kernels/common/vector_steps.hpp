// The passes over vectors that the spectral measures make between two products, for the CPU and the GPU alike.
//
// A step is called for each entry i. It may write entry i of its vectors, and it sets `terms` numbers, each of
// which is then folded over all entries: added up, or with `largest` taken at its maximum, which is at least 0.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <variant>

#include "kernels/common/portable.hpp"

namespace hyperball {

constexpr unsigned most_columns = 8;
/// What the terms of a step fold to.
using Sums = std::array<double, most_columns + 1>;

namespace steps {

template <unsigned count, bool by_maximum = false>
struct Folds {
  static constexpr unsigned terms = count;
  static constexpr bool largest = by_maximum;
};

struct Scale : Folds<0> {
  double* x;
  double factor;
  HYPERBALL_SHARED void operator()(std::size_t i, double* /*term*/) const { x[i] *= factor; }
};

struct Absolute : Folds<0> {
  double* x;
  HYPERBALL_SHARED void operator()(std::size_t i, double* /*term*/) const { x[i] = std::fabs(x[i]); }
};

/// Adds the product with a diagonal matrix.
struct AddDiagonal : Folds<0> {
  const double* diagonal;
  const double* x;
  double* y;
  HYPERBALL_SHARED void operator()(std::size_t i, double* /*term*/) const {
    if (diagonal[i] != 0) y[i] += diagonal[i] * x[i];
  }
};

struct Dot : Folds<1> {
  const double* x;
  const double* y;
  HYPERBALL_SHARED void operator()(std::size_t i, double* term) const { term[0] = x[i] * y[i]; }
};

/// The square of the distance from x to its image over the eigenvalue.
struct Residual : Folds<1> {
  const double* x;
  const double* image;
  double value;
  HYPERBALL_SHARED void operator()(std::size_t i, double* term) const {
    term[0] = (image[i] / value - x[i]) * (image[i] / value - x[i]);
  }
};

/// Scales x, clears it where `members` is 0, and finds its largest entry.
struct Confine : Folds<1, true> {
  double* x;
  double factor;
  const double* members;
  HYPERBALL_SHARED void operator()(std::size_t i, double* term) const {
    term[0] = x[i] = members[i] != 0 ? x[i] * factor : 0;
  }
};

// A walk's iterate holds each node's mass over its `outgoing` weight, which is -1 for a sink.

/// The mass outside sinks.
struct MovingMass : Folds<1> {
  const double* x;
  const double* outgoing;
  HYPERBALL_SHARED void operator()(std::size_t i, double* term) const {
    term[0] = x[i] * larger(0.0, outgoing[i]);
  }
};

/// Turns the product into the next iterate. The terms are its mass outside sinks, and its movement.
struct Walk : Folds<2> {
  const double* before;
  double* after;
  const double* outgoing;
  const double* preference;  ///< If null, each entry is `uniform`.
  double uniform;
  double damping;
  double jumping;
  [[nodiscard]] HYPERBALL_SHARED double mass(std::size_t i, double product) const {
    return damping * product + jumping * (preference != nullptr ? preference[i] : uniform);
  }
  HYPERBALL_SHARED void operator()(std::size_t i, double* term) const {
    const double weight = outgoing[i];
    const double next = mass(i, after[i]);
    term[0] = weight != -1 ? next : 0;
    term[1] = std::fabs(next - before[i] * weight);
    after[i] = next / weight;
  }
};

/// False for NaN.
HYPERBALL_SHARED bool is_finite(double value) { return std::fabs(value) < HUGE_VAL; }

/// Turns the product into Katz's next iterate. The term is its movement, and infinite after an overflow.
struct Katz : Folds<1, true> {
  const double* before;
  double* after;
  double attenuation;
  HYPERBALL_SHARED void operator()(std::size_t i, double* term) const {
    // A large score cannot stand still to within the tolerance, so this share of it does not count as movement.
    constexpr double rounding = 0x1p-44;
    const double score = after[i] = 1 + attenuation * after[i];
    term[0] = is_finite(score) ? std::fabs(score - before[i]) - rounding * score : HUGE_VAL;
  }
};

/// Divides the product by the radius, except at `held` nodes. The term is the relative movement, likewise.
struct Downstream : Folds<1, true> {
  const double* before;
  double* after;
  const double* held;
  double radius;
  HYPERBALL_SHARED void operator()(std::size_t i, double* term) const {
    const double score = after[i] = held[i] != 0 ? before[i] : after[i] / radius;
    term[0] = is_finite(score) ? std::fabs(score - before[i]) / larger(std::fabs(score), 1e-290) : HUGE_VAL;
  }
};

/// Four iterates in a row: r is the last difference, and p and q are the two before it, less r.
struct Iterates {
  double* x[4];
  [[nodiscard]] HYPERBALL_SHARED double r(std::size_t i) const { return x[3][i] - x[2][i]; }
  [[nodiscard]] HYPERBALL_SHARED double p(std::size_t i) const { return x[1][i] - x[0][i] - r(i); }
  [[nodiscard]] HYPERBALL_SHARED double q(std::size_t i) const { return x[2][i] - x[1][i] - r(i); }
};

/// pp, pq, qq, pr, qr and |r|.
struct Differences : Folds<6> {
  Iterates last;
  HYPERBALL_SHARED void operator()(std::size_t i, double* term) const {
    const double p = last.p(i);
    const double q = last.q(i);
    const double r = last.r(i);
    term[0] = p * p;
    term[1] = p * q;
    term[2] = q * q;
    term[3] = p * r;
    term[4] = q * r;
    term[5] = std::fabs(r);
  }
};

/// What |r| would be after the jump.
struct JumpResidual : Folds<1> {
  Iterates last;
  double a;
  double b;
  HYPERBALL_SHARED void operator()(std::size_t i, double* term) const {
    term[0] = std::fabs(last.r(i) + a * last.p(i) + b * last.q(i));
  }
};

struct Jump : Folds<0> {
  Iterates last;
  double a;
  double b;
  HYPERBALL_SHARED void operator()(std::size_t i, double* /*term*/) const {
    last.x[3][i] += a * (last.x[1][i] - last.x[3][i]) + b * (last.x[2][i] - last.x[3][i]);
  }
};

// The loops below have fixed bounds, so that a GPU keeps their arrays in registers.

struct Columns {
  double* column[most_columns];
  unsigned count;
};

/// Takes multiples of the columns from w, and scales what is left.
struct Subtract : Folds<0> {
  Columns basis;
  double* w;
  double multiples[most_columns];
  double factor;
  HYPERBALL_SHARED void operator()(std::size_t i, double* /*term*/) const {
    double rest = w[i];
    for (unsigned j = 0; j < most_columns; ++j) {
      if (j < basis.count) rest -= multiples[j] * basis.column[j][i];
    }
    w[i] = rest * factor;
  }
};

/// After that, the inner products of w with each column, and in the last place with itself.
struct Project : Folds<most_columns + 1> {
  Subtract first;
  HYPERBALL_SHARED void operator()(std::size_t i, double* term) const {
    first(i, nullptr);
    const double rest = first.w[i];
    for (unsigned j = 0; j < most_columns; ++j)
      term[j] = j < first.basis.count ? first.basis.column[j][i] * rest : 0;
    term[most_columns] = rest * rest;
  }
};

/// Replaces column k with the sum over j of `q[k][j]` times column j, for each k below `kept`.
struct Combine : Folds<0> {
  Columns basis;
  unsigned kept;
  double q[most_columns][most_columns];
  HYPERBALL_SHARED void operator()(std::size_t i, double* /*term*/) const {
    double old[most_columns];
    for (unsigned j = 0; j < most_columns; ++j) old[j] = j < basis.count ? basis.column[j][i] : 0;
    for (unsigned k = 0; k < kept; ++k) {
      double sum = 0;
      for (unsigned j = 0; j < most_columns; ++j) sum += q[k][j] * old[j];
      basis.column[k][i] = sum;
    }
  }
};

}  // namespace steps

using VectorStep =
    std::variant<steps::Scale, steps::Absolute, steps::AddDiagonal, steps::Dot, steps::Residual, steps::Confine,
                 steps::MovingMass, steps::Walk, steps::Katz, steps::Downstream, steps::Differences,
                 steps::JumpResidual, steps::Jump, steps::Subtract, steps::Project, steps::Combine>;

}  // namespace hyperball
