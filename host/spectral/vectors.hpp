// Work on vectors with an entry for each node. It is cut into stretches of a fixed length, whose sums are added
// in order, so that no result depends on the number of threads.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include "kernels/common/buffer.hpp"
#include "kernels/common/partial_sums.hpp"

namespace hyperball::spectral {

using Vector = Buffer<double>;
/// Sets y to a matrix times x.
using Product = std::function<void(const Vector& x, Vector& y)>;

/// Short enough for a dozen vectors' worth to stay in a core's cache, so a pass can make several loops over it.
constexpr std::size_t stretch_length = 2048;

/// The sums that one pass can take.
using Sums = std::array<double, 10>;

void for_stretches(std::size_t size, const std::function<void(std::size_t first, std::size_t last)>& body);
Sums sum_stretches(std::size_t size, const std::function<Sums(std::size_t first, std::size_t last)>& body);
double max_stretches(std::size_t size, const std::function<double(std::size_t first, std::size_t last)>& body);

inline double dot(const double* x, const double* y, std::size_t first, std::size_t last) {
  return sum_terms(first, last, [=](std::size_t i) { return x[i] * y[i]; });
}

Vector filled(std::size_t size, double value);
void scale(Vector& x, double factor);
/// Gives x unit L2 norm, unless it is zero, and returns the norm that it had.
double normalize(Vector& x);

}  // namespace hyperball::spectral
