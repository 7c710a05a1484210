// Builds a contraction hierarchy (Geisberger, Sanders, Schultes and Delling), in rounds.
//
// A round takes out every node that has fewer neighbours than each of its neighbours, and puts in the shortcuts
// that keep all other distances. The rounds end when what is left, the core, is dense. Sweeps care only for the
// number of joins, and simulating each node's shortcuts first, as for routing, saves them less than it costs.
// The hierarchy does not depend on the threads.
#pragma once

#include <optional>

#include "host/paths/length_graph.hpp"
#include "kernels/cpu/paths/hierarchy.hpp"

namespace hyperball {

/// Whether a graph has so few arcs that contraction can pay.
bool is_sparse(std::uint64_t nodes, std::uint64_t arcs);

/// Whether the job may take so many bytes in all. If not, a notice says that it goes without a hierarchy.
bool hierarchy_fits(double bytes, const Context& context);

/// Nothing if the graph does not stay sparse; or, with a notice, if this and the sweeps do not fit beside the
/// graph. The graph has no zones.
std::optional<cpu::Hierarchy> contract(const LengthGraph& graph, const Context& context);

}  // namespace hyperball
