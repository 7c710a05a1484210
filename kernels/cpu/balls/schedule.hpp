// The lists of a sparse graph, laid out once for all the rounds in which most rows change.
//
// With few arcs to a node, a round spends more on finding its way than on unions. So the schedule names rows
// instead of nodes. For narrow rows it also sorts each block of nodes by degree, so
// that the processor can foresee the length of every loop; wide rows gain more by being read in order.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/cpu/balls/round_job.hpp"

namespace hyperball::cpu {

class Schedule {
 public:
  static constexpr std::size_t block_nodes = 512;
  static constexpr std::size_t steps_ahead = 16;
  /// A longer list is left out, for the threads to share.
  static constexpr std::uint64_t longest_list = 0xffff;

  struct Step {
    std::uint32_t row = 0;  ///< From the start of generation 0. A sink's lies beyond generation 1.
    std::uint16_t degree = 0;
    std::uint16_t place = 0;  ///< The node's, in its block.
  };
  struct Block {
    Node first = 0;
    Node nodes = 0;
    std::span<const Step> steps;  ///< For the nodes that have a predecessor. `steps_ahead` more can be read.
    /// The rows of each step's predecessors within a generation. `rows_ahead` more can be read.
    std::span<const std::uint32_t> sources;
  };

  static constexpr std::size_t widest_row = 256;

  /// With more arcs to a node, or wider rows, the unions outweigh all else, and leaving some out is what
  /// counts.
  static bool suits(std::uint64_t holders, std::uint64_t arcs, std::size_t row_bytes) {
    return arcs <= 16 * holders && row_bytes <= widest_row && holders < 1U << 30U;
  }
  /// At most.
  static std::uint64_t bytes(std::uint64_t nodes, std::uint64_t arcs) {
    return (nodes + block_nodes) * (sizeof(Step) + 1) + arcs * sizeof(std::uint32_t);
  }

  Schedule(const Lists& predecessors, RowLayout layout, std::size_t row_bytes);

  std::vector<Block> blocks;
  std::vector<Node> hubs;  ///< The nodes that were left out.

 private:
  Buffer<Step> steps_;
  Buffer<std::uint32_t> sources_;
};

}  // namespace hyperball::cpu
