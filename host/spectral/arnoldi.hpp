// The dominant eigenvector of a non-negative matrix.
#pragma once

#include <cstdint>
#include <string_view>

#include "host/spectral/job.hpp"
#include "host/spectral/schur.hpp"

namespace hyperball::spectral {

/// The vectors that `dominant_eigenpair` holds.
constexpr unsigned arnoldi_vectors = largest_order + 1;

struct Eigenpair {
  Vector vector;  ///< Non-negative, with unit L2 norm.
  double value = 0;
  double residual = 0;  ///< |Ax - value x| / value.
  double gap = 1;       ///< An estimate of the distance to the next eigenvalue, as a share of this one.
  std::uint64_t products = 0;
  bool converged = false;
};

constexpr std::uint64_t long_patience = 10'000;
/// Residuals below this are mostly rounding.
constexpr double residual_floor = 1e-14;

/// Where several eigenvectors share the dominant eigenvalue, this finds the one that power iteration from the
/// all-ones vector would. The entries of the matrix should be about 1 at most. Gives up if the residual has not
/// halved in `patience` products.
Eigenpair dominant_eigenpair(const Job& job, std::string_view measure, const Product& product, double tolerance,
                             std::uint64_t patience = long_patience);

/// Makes `vector` non-negative and of unit norm, and sets the value and residual of `pair` from its `image`.
void judge_eigenvector(const Product& product, Vector& vector, Vector& image, Eigenpair& pair);

}  // namespace hyperball::spectral
