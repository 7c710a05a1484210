// Orders the nodes so that any stretch of the order is a compact part of the graph.
#pragma once

#include <vector>

#include "kernels/common/lists.hpp"

namespace hyperball {

/// `in` has the same arcs as `out`, reversed. With `lengths`, short arcs bind more.
std::vector<Node> nearby_order(const Lists& out, const Lists& in, bool lengths);

}  // namespace hyperball
