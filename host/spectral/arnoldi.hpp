// The dominant eigenvector of a non-negative matrix.
#pragma once

#include <cstdint>
#include <string>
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
  bool eliminated = false;  ///< Whether it comes from elimination, and not from products.
  bool shared = false;      ///< Whether another eigenvector has the same eigenvalue, as far as can be told.
  std::string doubt;        ///< Why a small residual would prove nothing here.

  /// Whether the vector's error, about the residual over the gap, is in keeping with the tolerance.
  [[nodiscard]] bool accurate(double tolerance) const { return residual <= 100 * tolerance * gap; }
  [[nodiscard]] bool certain(double tolerance) const {
    return converged && !shared && doubt.empty() && accurate(tolerance);
  }
};

/// How long a search may stall while there is another way, and when there is none.
constexpr std::uint64_t short_patience = 500;
constexpr std::uint64_t long_patience = 10'000;
/// Residuals below this are mostly rounding.
constexpr double residual_floor = 1e-14;

/// Where several eigenvectors share the dominant eigenvalue, this finds the one that power iteration from
/// `start` would, or from all ones. The entries of the matrix should be about 1 at most. Gives up if the
/// residual has not halved in `patience` products.
Eigenpair dominant_eigenpair(const Job& job, std::string_view measure, const Product& product, double tolerance,
                             std::uint64_t patience, Vector start = {});

/// A mixture of two eigenvectors with nearly the same eigenvalue has a small residual too, but it does not come
/// back after a disturbance. If a converged `pair` does not, it is refined as far as rounding allows, and is
/// then either lone or `shared`. This holds one more vector.
void rule_out_mixture(const Job& job, std::string_view measure, const Product& product, std::uint64_t patience,
                      Eigenpair& pair);
/// A fixed random factor for each entry, from 0.5 to 1.5.
double disturbance(std::size_t entry);

/// Makes `vector` non-negative and of unit norm, and sets the value and residual of `pair` from its `image`.
void judge_eigenvector(const Product& product, const Held& vector, const Held& image, Eigenpair& pair);
/// The same for `pair.vector`.
void judge_eigenvector(const Product& product, Eigenpair& pair);

}  // namespace hyperball::spectral
