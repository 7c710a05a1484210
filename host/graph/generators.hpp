// The generators in forms that need no memory for the whole graph.
#pragma once

#include "host/graph/arcs.hpp"
#include "host/graph/graph_data.hpp"
#include "hyperball/generate.hpp"

namespace hyperball {

/// Throws `UsageError` for a size of a recipe.
void require_between(std::string_view option, std::uint64_t value, std::uint64_t least, std::uint64_t most);

/// At most so many arcs are drawn.
std::uint64_t arc_draws(const Kronecker& recipe);
std::uint64_t arc_draws(const HostGraph& recipe);

/// Adds every draw to `arcs`, and returns the number of nodes.
Node draw_arcs(const Kronecker& recipe, ArcList& arcs, const Context& context);
Node draw_arcs(const HostGraph& recipe, ArcList& arcs, const Context& context);

/// A grid or barbell whose lists are worked out whenever they are decoded.
GraphData graph_by_rule(const Recipe& recipe);

}  // namespace hyperball
