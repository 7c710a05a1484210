// Tells the graphs on which counters would take hundreds of rounds, in little time for those on which they do
// not.
#pragma once

#include "kernels/common/lists.hpp"

namespace hyperball {

/// Whether the graph is sparse enough to contract, and most balls grow slowly up to `long_radius`. It takes no
/// seed.
bool is_long(const Lists& predecessors, Node long_radius);

}  // namespace hyperball
