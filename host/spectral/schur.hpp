// The eigenvalues and invariant subspaces of a tiny real matrix, for Arnoldi's method.
//
// LAPACK or Eigen would do, but their rounding changes with the processor, and the scores must not. Eigen's
// ComplexSchur calls the C library's cabs, whose last bit differs between x86-64 and aarch64.
#pragma once

#include <array>
#include <complex>
#include <cstddef>

namespace hyperball::spectral {

constexpr std::size_t largest_order = 8;

using SmallVector = std::array<double, largest_order>;
using SmallMatrix = std::array<SmallVector, largest_order>;

/// A = Z T Z*, with Z unitary and T upper triangular. The eigenvalues are in falling order of their real parts.
class Schur {
 public:
  /// Of the first `order` rows and columns of `matrix`, which is a list of rows.
  Schur(const SmallMatrix& matrix, std::size_t order);

  [[nodiscard]] std::complex<double> eigenvalue(std::size_t k) const { return t_[k][k]; }

  /// The modulus of the inner product of `x` with the first unit eigenvector, which may be complex.
  [[nodiscard]] double along_leading_vector(const SmallVector& x) const;

  /// `count` real orthonormal vectors that span the invariant subspace of the first `count` eigenvalues. If
  /// that parts a conjugate pair, no real vectors do, and these are merely close.
  [[nodiscard]] SmallMatrix leading_subspace(std::size_t count) const;

 private:
  using Complex = std::complex<double>;

  void rotate(std::size_t k, Complex upper, Complex lower);
  void make_triangular();
  [[nodiscard]] Complex shift(std::size_t last) const;
  void sort();

  std::size_t order_;
  Complex t_[largest_order][largest_order];
  Complex z_[largest_order][largest_order];
};

/// Like std::abs, from operations that round in the same way everywhere.
double modulus(std::complex<double> z);

}  // namespace hyperball::spectral
