// When two paths are equally long, and which arcs have no length, for counting shortest paths.
#pragma once

#include <algorithm>
#include <vector>

#include "kernels/cpu/paths/network.hpp"

namespace hyperball::cpu {

class Ties {
 public:
  /// `network` must outlive this object.
  explicit Ties(const Network& network);

  /// Whether a path of this `length` is as short as the `shortest`. The slack for rounding is always less than
  /// an arc, and less than 1 if all lengths are whole, so that no real difference is lost in it.
  [[nodiscard]] bool tie(double length, double shortest) const {
    return length <= std::min(shortest * tie_factor, shortest + slack_);
  }
  /// Whether the length is 0, or so small that the rounding of a long path would swallow it.
  [[nodiscard]] bool is_void(const Link& link) const { return link.length <= negligible_; }

  /// The nodes of a cycle of three void arcs or more that passes no zone; empty if there is none. Without one,
  /// a walk along void arcs that never turns straight back is a path.
  [[nodiscard]] std::vector<Node> void_cycle() const;

  std::uint64_t void_links = 0;
  std::uint64_t negligible_links = 0;  ///< Those of them whose length is above 0.

 private:
  const Network& network_;
  double negligible_ = 0;
  double slack_ = 0;
};

}  // namespace hyperball::cpu
