// Eccentricities for an analysis: how many searches they get, and what is said when those do not suffice.
#pragma once

#include "host/paths/eccentricities.hpp"
#include "host/paths/length_sums.hpp"
#include "hyperball/distances.hpp"

namespace hyperball {

class Extremes {
 public:
  /// `lengths` is null for distances by arcs. The arguments must outlive this object.
  Extremes(const BallGraph& graph, const BallRequest& request, const LengthSums* lengths,
           const BallOptions& options, const Context& context);

  /// No distance that counts is greater. Takes the searches of `set_diameter`.
  double distance_bound();
  [[nodiscard]] std::vector<Node> core() const { return bounds_.value().core(); }
  /// `result` has the longest distance that its own method saw.
  void set_diameter(DistancesResult& result);
  /// Raises lower bounds to the eccentricities. `in_passing` is for a caller that did not ask for them: it
  /// takes no more searches than the diameter does, and gives no notice.
  void complete(std::vector<double>& bounds, bool in_passing, RunRecord& record);

 private:
  [[nodiscard]] std::uint64_t budget(bool all) const;
  [[nodiscard]] std::string remedy() const;

  const BallGraph& graph_;
  const BallRequest& request_;
  const BallOptions& options_;
  const Context& context_;
  std::optional<Eccentricities> bounds_;  ///< Absent if memory is short.
};

}  // namespace hyperball
