// Brandes's algorithm by arcs on a GPU. Plain C++ may include this, in a build without CUDA too.
//
// A warp has a source in each lane, which makes two of the CPU's batches. Many such pairs are searched at once,
// each in a slot with arrays of its own. Every sum is taken in the CPU's order, so the bytes are the same.
#pragma once

#include <functional>
#include <memory>

#include "kernels/brandes/task.hpp"
#include "kernels/cuda/runtime/footprint.hpp"

namespace hyperball::cuda {

/// One thread at a time may use it, not always the same one.
class PathCounter : public Interface {
 public:
  /// The sources that one call of `search` takes at most.
  [[nodiscard]] virtual std::size_t capacity() const = 0;
  /// Adds to the sums on the device as `cpu::add_dependencies` would, batch by batch. Returns where the batches
  /// begin that it left out, because a count of paths left the range of a double.
  virtual std::vector<std::size_t> search(std::span<const Source> sources,
                                          const std::function<void()>& progress) = 0;
  /// Adds the device's sums to these, one for each radius, and clears them there.
  virtual void move_sums(std::span<DependencySums> totals) = 0;
};

/// The sizes of the device's arrays.
struct BrandesSizes {
  BrandesSizes(const DependencyTask& task, const Lists& predecessors)
      : nodes(task.successors.nodes()),
        arcs(task.successors.arcs()),
        directed(!predecessors.same_as(task.successors)),
        trips(task.trips.offsets != nullptr ? task.trips.offsets[nodes] : 0),
        items(task.of_arcs ? arcs : nodes),
        sums(DependencySums::count(items, task.credit != Credit::whole)),
        radii(task.radii.size()),
        weights(task.weights.size()),
        onward(radii > 1 ? nodes * warp_lanes : 0),
        amounts(task.trips.offsets != nullptr ? nodes * warp_lanes : 0),
        contrasts(task.credit == Credit::scaled ? items * warp_lanes / 2 : 0) {}

  /// A source starts within so many levels as there are nodes, and searches as many.
  [[nodiscard]] std::uint64_t levels() const { return 2 * nodes + 2 * most_batch_rounds; }
  [[nodiscard]] std::uint64_t slot_bytes() const {
    // A row of counts and a visit for each lane, two sets of lanes, and two marks.
    return nodes * (warp_lanes * 16 + 24) + (onward + amounts) * sizeof(double) + contrasts * sizeof(float) +
           warp_lanes * sizeof(Source) + sizeof(unsigned);
  }
  /// With one slot, `reserved_bytes` included.
  [[nodiscard]] std::uint64_t least_bytes() const {
    const auto lists = [&](std::uint64_t count, std::uint64_t each) {
      return (nodes + 1) * word_bytes + count * each;
    };
    return reserved_bytes + (directed ? 2 : 1) * lists(arcs, sizeof(Node)) +
           (amounts > 0 ? lists(trips, sizeof(Node) + sizeof(double)) : 0) + weights * sizeof(NodeWeights) +
           radii * sums * sizeof(FixedSum) + levels() * word_bytes + slot_bytes();
  }
  /// Enough that a level fills the device and a hub's list holds up little, as far as `bytes` allow.
  [[nodiscard]] std::uint64_t slots(std::uint64_t bytes) const {
    const std::uint64_t useful = smaller<std::uint64_t>(256, larger<std::uint64_t>(16, (1U << 26U) / nodes));
    return smaller(smaller(useful, UINT32_MAX / nodes), 1 + (bytes - least_bytes()) / slot_bytes());
  }

  std::uint64_t nodes;
  std::uint64_t arcs;
  bool directed;
  std::uint64_t trips;
  std::uint64_t items;
  std::uint64_t sums;  ///< For one radius.
  std::uint64_t radii;
  std::uint64_t weights;
  // In one slot.
  std::uint64_t onward;
  std::uint64_t amounts;
  std::uint64_t contrasts;
};

/// With room for `slots` warps of sources. The task must outlive the result.
std::unique_ptr<PathCounter> make_path_counter(const DependencyTask& task, const Lists& predecessors, int gpu,
                                               std::uint64_t slots, const Limits& limits = {});

}  // namespace hyperball::cuda
