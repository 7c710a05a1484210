#include "host/analysis/spot_check.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/words.hpp"
#include "host/engine/random_nodes.hpp"

namespace hyperball {

void spot_check(const DistanceMeasures& measures, MeasureColumns& estimates, std::uint64_t count,
                bool names_radius, const NodeSearch& search, RunRecord& record) {
  const std::vector<Node> nodes =
      random_reached_nodes(measures.graph.predecessors, count, measures.request.seed);
  const std::vector<NodeSums> sums = search(nodes);
  for (const Measure measure : measures.task.measures) {
    const std::vector<double>& column = find_column(estimates, measure, measures.radius).values;
    const std::string title = column_name(measure, names_radius ? measures.radius : HUGE_VAL);
    double sum = 0;
    double worst = 0;
    std::uint64_t compared = 0;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      // A score of 0, as from weights or discounts of 0, has no relative error.
      const double exact = measures.evaluate(measure, nodes[i], sums[i]).value;
      if (exact == 0) continue;
      // The two add their terms in different orders, which is no error.
      const double difference = std::abs(column[nodes[i]] / exact - 1);
      const double error = difference < 1e-12 ? 0 : difference;
      sum += error;
      worst = std::max(worst, error);
      ++compared;
    }
    if (compared == 0) {
      record.details.push_back(fmt::format("{}: nothing to check, since no node drawn scores above 0", title));
      continue;
    }
    const double mean = sum / to_double(compared);
    // Eccentricity can be a lower bound, and would hide the errors of the estimates.
    if (measure != Measure::eccentricity || measures.task.measures.size() == 1) {
      record.check_mean_error = std::max(record.check_mean_error.value_or(0), mean);
      record.check_worst_error = std::max(record.check_worst_error.value_or(0), worst);
    }
    record.details.push_back(fmt::format("{}: mean error {}, worst {}, against exact searches from {}", title,
                                         percent(mean), percent(worst), counted(compared, "random node")));
  }
}

}  // namespace hyperball
