// PHAST (Delling, Goldberg, Nowatzyk and Werneck): the distances from a batch of sources to every node.
//
// A shortest path climbs the hierarchy, perhaps crosses the core, and descends. The climb and the crossing
// touch few nodes. The descent is one sweep over all of them, with a source in each lane of a row. The result
// does not depend on the instruction set, or on the other sources of the batch.
//
// Lanes are doubles where distances must be exact. Floats, of which a row has twice as many, serve estimates.
#pragma once

#include <map>
#include <optional>

#include "hyperball/context.hpp"
#include "kernels/common/buffer.hpp"
#include "kernels/cpu/paths/hierarchy.hpp"

namespace hyperball::cpu {

constexpr std::size_t sweep_row_bytes = 256;
template <class Real>
constexpr std::size_t sweep_lanes = sweep_row_bytes / sizeof(Real);
/// A number for each source of a batch.
template <class Real>
using LaneRow = std::array<Real, sweep_lanes<Real>>;

/// Sources 2i and 2i + 1 of a batch have the same place in the two halves of a row, where vectors can compare
/// them.
template <class Real>
constexpr std::size_t lane_of(std::size_t source) {
  return source / 2 + source % 2 * (sweep_lanes<Real> / 2);
}

struct Stretch {
  Node first = 0;
  Node last = 0;
};

/// Some nodes and their distances, which are infinite where there is no path and in a lane without a source.
template <class Real>
struct SweptNodes {
  Node first_step;
  std::span<const Node> nodes;  ///< By the network's numbers.
  const Node* slots;
  const LaneRow<Real>* rows;

  [[nodiscard]] const LaneRow<Real>& row(std::size_t i) const { return rows[slots[i]]; }
};

/// What the kernels work on.
template <class Real>
struct SweepState {
  const Hierarchy& hierarchy;
  double scale;
  Buffer<LaneRow<Real>> rows;  ///< By slot.
  Heading heading = Heading::forward;
  // The steps that are yet to be given out.
  Stretch core = {};
  Stretch below = {};
  std::map<Node, LaneRow<Real>> climbed = {};  ///< By step: what the climb found among the latter.
  std::int64_t passes_left =
      std::numeric_limits<std::int64_t>::max();  ///< Over a join of the core, for a trial.

  [[nodiscard]] Real scaled(double length) const {
    return static_cast<Real>(sizeof(Real) < sizeof(double) ? length * scale : length);
  }
};

/// One thread's sweeps.
template <class Real>
class alignas(128) Phast {
 public:
  /// `hierarchy` must outlive this object. Floats hold each distance times `scale`, which is to keep them in
  /// their range. `simd` is one that `resolve_simd` returned.
  Phast(const Hierarchy& hierarchy, double scale, Simd simd)
      : state_{hierarchy, scale, Buffer<LaneRow<Real>>(hierarchy.slot_count)}, simd_(simd) {}

  /// Climbs and crosses, for up to `sweep_lanes` sources. The closer together they are, the less work that is.
  /// The sweep takes in the `nodes`, which are whole weak components with all the sources.
  void start(std::span<const Node> sources, Heading heading, Stretch nodes);
  /// Descends by a block, which is valid until the next. There is none once all nodes have had their step.
  std::optional<SweptNodes<Real>> next();
  [[nodiscard]] Simd simd() const { return simd_; }

 private:
  SweepState<Real> state_;
  Simd simd_;
};

/// The time that a sweep and its sums take at a node, in joins below the core. It tries a batch in the core,
/// where lanes can go their own ways, and returns infinity as soon as that passes `most`.
double sweep_work(const Hierarchy& hierarchy, double scale, Simd simd, double most);
/// Of one `Phast`.
double sweep_bytes(const Hierarchy& hierarchy);

}  // namespace hyperball::cpu
