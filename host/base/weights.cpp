#include "host/base/weights.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"

namespace hyperball {

std::string weight_fault(std::string_view what, double value, std::string_view shown) {
  return fmt::format(
      "{} must be {}, not {}", what,
      value > 0 && std::isfinite(value) ? "0, or between 1e-100 and 1e100" : "a number from 0 up", shown);
}

std::string read_weight(std::string_view cell, std::string_view what, double& weight) {
  weight = to_number(cell).value_or(-1);
  if (is_weight(weight)) return "";
  return cell.empty() || is_missing(cell) ? fmt::format("{} is missing", what)
                                          : weight_fault(what, weight, in_quotes(cell));
}

void set_node_weights(BallOptions& options, std::vector<double> weights) {
  const auto is_whole = [](double weight) {
    return weight >= 0 && weight <= most_whole_weight && weight == std::floor(weight);
  };
  options.node_weights.clear();
  options.real_node_weights.clear();
  if (std::ranges::all_of(weights, is_whole) && std::accumulate(weights.begin(), weights.end(), 0.0) < 0x1p61) {
    options.node_weights.assign(weights.begin(), weights.end());
  } else {
    options.real_node_weights = std::move(weights);
  }
}

}  // namespace hyperball
