// How much of one thing a file may hold. docs/formats.md lists the same figures.
#pragma once

#include <cstddef>
#include <cstdint>

namespace hyperball::limits {

constexpr std::size_t line_bytes = std::size_t{16} << 20U;
/// For formats in which one line holds all neighbours of a node.
constexpr std::size_t list_line_bytes = std::size_t{1} << 30U;
constexpr std::size_t id_bytes = std::size_t{64} << 10U;
constexpr std::size_t columns = std::size_t{1} << 16U;
constexpr std::size_t nesting = 256;
constexpr std::size_t members = std::size_t{1} << 16U;  ///< Of an archive.

/// A header may declare this many nodes, and `nodes_per_arc` more for each arc that follows.
constexpr std::uint64_t free_nodes = 5'000'000;
constexpr std::uint64_t nodes_per_arc = 100;

/// With a smaller budget, a conversion may take more than it was given.
constexpr std::uint64_t least_convert_budget = std::uint64_t{32} << 20U;

}  // namespace hyperball::limits
