// Turns every arc around.
#pragma once

#include "kernels/common/lists.hpp"

namespace hyperball {

/// `lists` must be plain. Beyond the result it needs little memory.
Lists transpose(const Lists& lists);

/// Whether two directions of a graph have the same lists, and if wanted the same weights.
bool are_equal(const Lists& one, const Lists& other, bool with_weights);

}  // namespace hyperball
