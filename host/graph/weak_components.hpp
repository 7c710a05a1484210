// Weak components, by union-find.
#pragma once

#include "hyperball/context.hpp"
#include "kernels/common/buffer.hpp"
#include "kernels/common/lists.hpp"

namespace hyperball {

/// For each node, the first node of its component. `lists` may have either direction.
Buffer<Node> weak_components(const Lists& lists, const Context& context);

}  // namespace hyperball
