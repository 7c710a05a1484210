// The spectral radius of a symmetric matrix, by Lanczos's method.
//
// Without the vector, three vectors of memory serve for any number of steps, and no restart loses what has been
// learnt. A mesh then takes about as many products as it is wide.
#pragma once

#include "host/spectral/arnoldi.hpp"
#include "host/spectral/matrix.hpp"

namespace hyperball::spectral {

/// Whether each arc has a reverse of the same weight.
bool is_symmetric(const Job& job);

/// Of the scaled matrix, to about the last digits. The result has no vector.
Eigenpair lanczos_radius(const Job& job, std::string_view measure, Matrix& matrix, std::uint64_t most_products);

}  // namespace hyperball::spectral
