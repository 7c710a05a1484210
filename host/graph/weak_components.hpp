// Weak components, by union-find.
#pragma once

#include <limits>

#include "hyperball/context.hpp"
#include "kernels/common/buffer.hpp"
#include "kernels/common/lists.hpp"

namespace hyperball {

/// For each node, the first node of its component. `lists` may have either direction. It gives up, and returns
/// nothing, as soon as it finds a component of more than `most` nodes.
Buffer<Node> weak_components(const Lists& lists, const Context& context,
                             Node most = std::numeric_limits<Node>::max());

}  // namespace hyperball
