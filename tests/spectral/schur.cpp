// The Schur form of tiny matrices whose eigenvalues and invariant subspaces are known by construction.
#include "host/spectral/schur.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

#include "kernels/common/random.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {
namespace {

using spectral::Schur;
using spectral::SmallMatrix;
using spectral::SmallVector;

double inner(const SmallVector& a, const SmallVector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// A matrix Q T Q' with T block upper triangular. So the first k rows of `basis` span an invariant subspace,
/// unless k parts a block.
struct Planted {
  Planted(std::size_t order, std::uint64_t seed) {
    std::uint64_t draws = 0;
    const auto uniform = [&] { return static_cast<double>(draw(seed, draws++)) * 0x1p-63 - 1; };
    for (std::size_t i = 0; i < order; ++i) {
      basis[i][i] = 1;
      for (std::size_t j = i + 1; j < order; ++j) matrix[i][j] = uniform();
    }
    for (std::size_t i = 0; i < order; i = values.size()) {
      const double real = matrix[i][i] = 2 - to_double(i) + uniform() / 4;
      const double imaginary = i + 1 < order && uniform() > 0 ? 2 + uniform() : 0;
      values.emplace_back(real, imaginary);
      if (imaginary > 0) {
        matrix[i + 1][i + 1] = real;
        matrix[i][i + 1] = 2 * imaginary;
        matrix[i + 1][i] = -imaginary / 2;
        values.emplace_back(real, imaginary);
      }
      whole_blocks.push_back(values.size());
    }
    for (std::size_t turn = 0; turn < 3 * (order - 1); ++turn) rotate(turn % (order - 1), 3 * uniform());
  }

  void rotate(std::size_t k, double angle) {
    const auto turn = [c = std::cos(angle), s = std::sin(angle)](double& a, double& b) {
      std::tie(a, b) = std::pair(c * a - s * b, s * a + c * b);
    };
    for (std::size_t j = 0; j < spectral::largest_order; ++j) turn(matrix[k][j], matrix[k + 1][j]);
    for (SmallMatrix* rows : {&matrix, &basis}) {
      for (SmallVector& row : *rows) turn(row[k], row[k + 1]);
    }
  }

  SmallMatrix matrix{};
  SmallMatrix basis{};
  std::vector<std::complex<double>> values;  ///< Both of a conjugate pair have the positive imaginary part.
  std::vector<std::size_t> whole_blocks;
};

}  // namespace

TEST_CASE("the Schur form finds planted eigenvalues in order, and their invariant subspaces") {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const std::size_t order = 1 + seed % spectral::largest_order;
    const Planted planted(order, seed);
    const Schur schur(planted.matrix, order);
    CAPTURE(seed);
    // Eigenvalues are at least a half apart, so rounding is magnified by a few hundred at most.
    for (std::size_t k = 0; k < order; ++k) {
      const std::complex<double> found = schur.eigenvalue(k);
      CHECK(std::abs(std::complex(found.real(), std::abs(found.imag())) - planted.values[k]) < 1e-11);
    }
    for (const std::size_t count : planted.whole_blocks) {
      const SmallMatrix found = schur.leading_subspace(count);
      for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t j = 0; j <= i; ++j)
          CHECK(inner(found[i], found[j]) == Approx(i == j ? 1 : 0).margin(1e-12));
        for (std::size_t j = count; j < order; ++j) CHECK(std::abs(inner(found[i], planted.basis[j])) < 1e-11);
      }
    }
    if (planted.whole_blocks[0] == 1)
      CHECK(schur.along_leading_vector(planted.basis[0]) == Approx(1).margin(1e-11));
    CHECK(schur.along_leading_vector(planted.basis[order - 1]) <=
          (planted.whole_blocks[0] < order ? 1e-11 : 1 + 1e-11));
  }
}

TEST_CASE("the Schur form copes with a ring, a Jordan block and zeros") {
  for (std::size_t order = 2; order <= spectral::largest_order; ++order) {
    SmallMatrix ring{};
    SmallMatrix jordan{};
    for (std::size_t i = 0; i < order; ++i) {
      ring[i][(i + 1) % order] = 1;
      jordan[i][i] = 3;
      if (i > 0) jordan[i][i - 1] = 1;
    }
    const Schur of_ring(ring, order);
    for (std::size_t k = 0; k < order; ++k) {
      // Plain shifts stall here: the roots of unity all have one modulus.
      const std::size_t turns = (k + 1) / 2;
      CHECK(of_ring.eigenvalue(k).real() ==
            Approx(std::cos(2 * std::numbers::pi * to_double(turns) / to_double(order))).margin(1e-13));
      CHECK(spectral::modulus(of_ring.eigenvalue(k)) == Approx(1).margin(1e-13));
      // A perturbation e moves these by its order-th root.
      CHECK(std::abs(Schur(jordan, order).eigenvalue(k) - 3.0) <= std::pow(1e-14, 1 / to_double(order)));
      CHECK(Schur({}, order).eigenvalue(k) == 0.0);
    }
    CHECK(std::abs(of_ring.leading_subspace(1)[0][0]) == Approx(1 / std::sqrt(to_double(order))).margin(1e-13));
  }
}

}  // namespace hyperball::test
