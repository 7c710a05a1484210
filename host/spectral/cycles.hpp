// The cycles and strong components of the matrix. Arcs that weigh 0 join nothing.
#pragma once

#include <vector>

#include "host/graph/strong_components.hpp"
#include "host/spectral/job.hpp"

namespace hyperball::spectral {

/// Whether there is a cycle, which may be a kept loop. If there is none, the spectral radius is 0.
bool has_cycle(const Job& job);

/// The members of the strong component of `node`. Much faster than finding all components.
std::vector<bool> component_of(const Job& job, Node node);

}  // namespace hyperball::spectral
