// Which numbers may weigh a node or a pair, wherever they come from.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "hyperball/balls.hpp"

namespace hyperball {

/// Sums of products of two such weights and a length stay within the range of a double.
constexpr bool is_weight(double value) { return value == 0 || (value >= 1e-100 && value <= 1e100); }
/// Why `is_weight` refuses a value. `what` is such as "a node's weight", and `shown` is the value as it was
/// given.
std::string weight_fault(std::string_view what, double value, std::string_view shown);
/// Sets `weight` from a cell, and returns what is wrong with it, if anything.
std::string read_weight(std::string_view cell, std::string_view what, double& weight);

/// The limits of `BallOptions::node_weights`. A batch of the exact counter adds up within a double's 53 bits.
constexpr std::uint64_t most_whole_weight = std::uint64_t{1} << 42U;
constexpr std::uint64_t most_whole_total = std::uint64_t{1} << 62U;

/// Sets `node_weights` if that can hold them, and otherwise `real_node_weights`.
void set_node_weights(BallOptions& options, std::vector<double> weights);

}  // namespace hyperball
