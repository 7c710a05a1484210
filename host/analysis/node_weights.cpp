// Integers add up to the same bytes in any order, on any device. Real weights become such, in a unit that makes
// them add up to about 2^61. That rounds each by less than a double rounds their total.
#include "host/analysis/node_weights.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/weights.hpp"
#include "host/base/words.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball {

void require_one_each(std::size_t values, Node nodes, std::string_view noun) {
  if (values != nodes)
    throw UsageError(fmt::format("there are {} for {}", counted(values, noun), counted(nodes, "node")));
}

WholeWeights::WholeWeights(Node nodes, const BallOptions& options, const std::vector<double>* listed) {
  const std::vector<double>& reals = options.real_node_weights;
  const std::vector<std::uint64_t>& wholes = options.node_weights;
  if (!reals.empty() || !wholes.empty()) require_one_each(reals.size() + wholes.size(), nodes, "node weight");
  if (reals.empty() && listed == nullptr) {
    units = wholes;
    return;
  }
  const auto weight = [&](Node node) {
    return (!reals.empty()    ? reals[node]
            : !wholes.empty() ? to_double(wholes[node])
                              : 1) *
           (listed != nullptr ? (*listed)[node] : 1);
  };
  double total = 0;
  double least = HUGE_VAL;
  double most = 0;
  bool whole = true;
  for (Node node = 0; node < nodes; ++node) {
    const double own = weight(node);
    total += own;
    least = own > 0 ? std::min(least, own) : least;
    most = std::max(most, own);
    whole = whole && own == std::floor(own);
  }
  if (least == most) {
    unit = most;
  } else if (!whole || most > most_whole_weight || total >= 0x1p61) {
    unit = std::ldexp(1.0, std::ilogb(total) - 60);
  }
  units.resize(nodes);
  for (Node node = 0; node < nodes; ++node)
    units[node] = static_cast<std::uint64_t>(std::llround(weight(node) / unit));
  // A ball's weight is a double, and holds the node's own.
  if (least < 0x1p-33 * most)
    doubt = fmt::format(
        "the weights run from {:.3g} to {:.3g}, and distance measures keep about 15 digits of the largest, so "
        "the lightest are rounded",
        least, most);
}

}  // namespace hyperball
