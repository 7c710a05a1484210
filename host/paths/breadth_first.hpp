// One search by arcs.
#pragma once

#include <vector>

#include "kernels/common/lists.hpp"

namespace hyperball {

struct Reached {
  Node node;
  double distance;
};

/// Sets `reached` to the source and all that it reaches along `lists`, the nearest first. `reversed` has the
/// same arcs the other way.
void breadth_first(const Lists& lists, const Lists& reversed, Node source, std::vector<Reached>& reached);

}  // namespace hyperball
