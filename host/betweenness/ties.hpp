// When two paths are equally long, and which arcs have no length, for counting shortest paths.
#pragma once

#include "host/graph/graph_data.hpp"
#include "hyperball/context.hpp"

namespace hyperball {

struct Ties {
  /// Gives a notice if some lengths above 0 are void. Throws `Error` for a cycle of three void arcs or more
  /// that passes no zone. Without one, a walk along void arcs that never turns straight back is a path.
  Ties(const GraphData& graph, const Context& context);

  /// Whether the length is 0, or so small that the rounding of a long path would swallow it.
  [[nodiscard]] bool is_void(double length) const { return length <= negligible; }

  double negligible = 0;
  /// Paths tie if their lengths agree to `cpu::tie_factor` and differ by at most this. It is always less than
  /// an arc, and less than 1 if all lengths are whole, so that no real difference is lost in it.
  double slack = 0;
  bool has_void_arcs = false;
  /// Whether lengths that were added up in different orders still tie.
  bool bears_reordering = true;
};

}  // namespace hyperball
