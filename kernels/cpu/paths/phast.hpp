// PHAST (Delling, Goldberg, Nowatzyk and Werneck): the distances from a batch of sources to every node.
//
// A shortest path climbs the hierarchy, perhaps crosses the core, and descends. The climb and the crossing
// touch few nodes. The descent is one sweep over all of them, with a source in each lane of a row. The result
// does not depend on the instruction set, or on the other sources of the batch.
#pragma once

#include <map>
#include <optional>

#include "hyperball/context.hpp"
#include "kernels/common/buffer.hpp"
#include "kernels/cpu/paths/hierarchy.hpp"

namespace hyperball::cpu {

constexpr std::size_t sweep_lanes = 32;
/// A number for each source of a batch.
using LaneRow = std::array<double, sweep_lanes>;
constexpr std::size_t sweep_pairs = sweep_lanes / 2;
/// Sources 2i and 2i + 1 of a batch have the same place in the two halves of a row, where vectors can compare
/// them.
constexpr std::size_t lane_of(std::size_t source) { return source / 2 + source % 2 * sweep_pairs; }

struct Stretch {
  Node first = 0;
  Node last = 0;
};

/// Some nodes and their distances, which are infinite where there is no path and in a lane without a source.
struct SweptBlock {
  Node first_step;
  std::span<const Node> nodes;  ///< By the network's numbers.
  const Node* slots;
  const LaneRow* rows;

  [[nodiscard]] const LaneRow& row(std::size_t i) const { return rows[slots[i]]; }
};

/// One thread's sweeps.
class alignas(128) Phast {
 public:
  /// What the kernels work on.
  struct State {
    const Hierarchy& hierarchy;
    Buffer<LaneRow> rows;  ///< By slot.
    Heading heading = Heading::forward;
    // The steps that are yet to be given out.
    Stretch core = {};
    Stretch below = {};
    std::map<Node, LaneRow> climbed = {};  ///< By step: what the climb found among the latter.
  };

  /// `hierarchy` must outlive this object. `simd` is one that `resolve_simd` returned.
  Phast(const Hierarchy& hierarchy, Simd simd);
  static double bytes(const Hierarchy& hierarchy);

  /// Climbs and crosses, for up to `sweep_lanes` sources. The closer together they are, the less work that is.
  /// The sweep takes in the `nodes`, which are whole weak components with all the sources.
  void start(std::span<const Node> sources, Heading heading, Stretch nodes);
  /// Descends by a block, which is valid until the next. There is none once all nodes have had their step.
  std::optional<SweptBlock> next();
  [[nodiscard]] Simd simd() const { return simd_; }

 private:
  State state_;
  Simd simd_;
};

}  // namespace hyperball::cpu
