// What NAME.properties says about a graph in WebGraph's BV format.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "host/io/formats/webgraph/bit_stream.hpp"

namespace hyperball {

struct BvFormat {
  /// Throws `Error`, by name, for anything that we do not read.
  explicit BvFormat(const std::string& properties_path);

  std::uint64_t nodes = 0;
  std::uint64_t arcs = 0;
  std::uint64_t window = 0;
  std::uint64_t shortest_interval = 0;
  std::optional<std::uint64_t> longest_chain;  ///< Of references.
  bool little_endian = false;

  BitCode gamma{BitCode::Kind::zeta};
  BitCode degrees = gamma;
  BitCode references{BitCode::Kind::unary};
  BitCode block_counts = gamma;
  BitCode blocks = gamma;
  BitCode intervals = gamma;
  BitCode residuals = gamma;
  BitCode offsets = gamma;
};

}  // namespace hyperball
