// Tells the graphs on which counters would take hundreds of rounds, in little time for those on which they do
// not.
#pragma once

#include "kernels/common/lists.hpp"

namespace hyperball {

/// Whether sweeps through a contraction hierarchy are likely to beat the counters. It takes no seed.
bool is_long(const Lists& predecessors);

}  // namespace hyperball
