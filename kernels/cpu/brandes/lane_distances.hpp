// The distances from a batch of sources, as a row of lanes for each node.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernels/brandes/sources.hpp"
#include "kernels/common/portable.hpp"
#include "kernels/cpu/paths/dijkstra.hpp"
#include "kernels/cpu/paths/phast.hpp"

namespace hyperball::cpu {

class LaneDistances {
 public:
  LaneDistances(Node nodes, std::size_t lanes);
  static double bytes(Node nodes, std::size_t lanes);

  /// By a search for each source.
  void fill(const Network& network, std::span<const Source> sources, double radius);
  /// By one sweep over these `nodes`, which are the whole weak components of the sources.
  void fill(const Hierarchy& hierarchy, Stretch nodes, Simd simd, std::span<const Source> sources,
            double radius);

  /// A lane that does not reach the node within the radius holds NaN, for which no comparison is true.
  [[nodiscard]] const double* row(Node node) const { return &rows_[node * lanes_]; }
  /// All nodes that some lane reaches, and perhaps others.
  [[nodiscard]] std::span<const Node> reached() const { return reached_; }

 private:
  void clear();

  std::size_t lanes_;
  Buffer<double> rows_;
  std::vector<Node> reached_;
  std::vector<bool> is_reached_;
  std::optional<Dijkstra> dijkstra_;
  std::optional<Phast<double>> sweep_;
};

}  // namespace hyperball::cpu
