// Eccentricities for an analysis: how many searches they get, and what is said when those do not suffice.
#pragma once

#include "host/paths/eccentricities.hpp"
#include "host/paths/length_sums.hpp"
#include "hyperball/distances.hpp"

namespace hyperball {

struct Diameter {
  double length = 0;
  bool exact = false;
  double radius = std::numeric_limits<double>::quiet_NaN();
  bool radius_exact = false;

  void copy_to(DistancesResult& result) const {
    result.diameter_length = length;
    result.diameter_exact = exact;
    result.radius = radius;
    result.radius_exact = radius_exact;
  }
};

class Extremes {
 public:
  /// `lengths` is null where counters find the distances. The arguments must outlive this object.
  Extremes(const BallGraph& graph, const BallRequest& request, const LengthSums* lengths,
           const BallOptions& options, const Context& context);

  /// No distance that counts is greater. Takes the searches of `diameter`.
  double distance_bound();
  [[nodiscard]] std::vector<Node> core() const { return bounds_.value().core(); }
  /// Improves on what the caller's own method has `seen`.
  Diameter diameter(Diameter seen, RunRecord& record);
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
