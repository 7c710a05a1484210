// Turns every arc around.
#pragma once

#include "kernels/common/csr_arrays.hpp"

namespace hyperball {

/// `lists` must be plain. Beyond the result it needs little memory.
Lists transpose(const Lists& lists);
/// Into arrays of the right sizes.
Lists transpose(const Lists& lists, CsrArrays result);

/// Whether two directions of a graph have the same lists, and if wanted the same weights.
bool are_equal(const Lists& one, const Lists& other, bool with_weights);

}  // namespace hyperball
