// Searches from many sources through a contraction hierarchy: whether that pays, and the threads that make
// them.
#pragma once

#include "host/paths/length_graph.hpp"
#include "host/paths/relay.hpp"
#include "kernels/cpu/paths/phast.hpp"

namespace hyperball {

class Sweeps {
 public:
  template <class Real>
  struct Batch {
    std::size_t first;  ///< The place of its first source.
    std::size_t size;
    cpu::Phast<Real>& sweep;  ///< Ready to descend.
    Relay::Leg& leg;

    /// Before adding to sums that all batches add to: waits until the earlier ones have left this block's
    /// stage.
    void enter(const cpu::SweptNodes<Real>& block) const {
      leg.enter(static_cast<std::uint32_t>(block.first_step / (16 * cpu::Hierarchy::block_steps)));
    }
  };

  /// The arguments must outlive this object.
  Sweeps(const LengthGraph& graph, const Context& context) : graph_(graph), context_(context) {}

  /// Whether sweeps beat Dijkstra's algorithm for these sources, each of which stands for `times` as many.
  /// Those with close numbers should stand together. It builds the hierarchy the first time that this seems
  /// worth a try.
  bool prepare_for(std::span<const Node> sources, cpu::Heading heading, double radius, double times = 1);
  /// Null until then, and where contraction has given up.
  [[nodiscard]] const cpu::Hierarchy* hierarchy() const { return hierarchy_ ? &*hierarchy_ : nullptr; }
  /// Once there is a hierarchy: the nodes that the sweep from a random source takes in.
  [[nodiscard]] double mean_component() const;
  /// Once there is a hierarchy: the stretch of the order that has the whole weak components of these sources.
  [[nodiscard]] cpu::Stretch components_of(std::span<const Node> sources) const;
  /// Lanes of floats hold each distance times this.
  [[nodiscard]] double float_scale() const;

  /// Calls `descend` for each batch, on any thread. `detail` is for the progress.
  template <class Real>
  void run(std::span<const Node> sources, cpu::Heading heading, const std::string& detail,
           const std::function<void(const Batch<Real>&)>& descend) const;

 private:
  void build();

  const LengthGraph& graph_;
  const Context& context_;
  std::vector<Node> component_starts_;  ///< And the number of nodes.
  bool tried_ = false;
  std::optional<cpu::Hierarchy> hierarchy_;
};

}  // namespace hyperball
