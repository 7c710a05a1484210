// The JSON objects that the commands print, and the same facts as lines of text.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "host/base/phase.hpp"
#include "hyperball/distances.hpp"
#include "hyperball/structure.hpp"

namespace hyperball::cli {

struct Timing {
  double load = 0;
  double compute = 0;
  double write = 0;
  std::vector<PhaseLog::Entry> phases;
};

struct RankUse {
  std::uint64_t peak_bytes = 0;
  std::uint64_t sent_bytes = 0;
};

/// JSON; or a line for each key but the long lists, with a tab or with aligning blanks before the value.
enum class Notation { json, tabs, aligned };

std::string stats_json(const Graph& graph, const RunRecord& record, const Timing& timing,
                       std::span<const RankUse> ranks);
std::string facts(const DistancesResult& result, Direction direction, Notation notation);
std::string facts(const GraphInfo& info, Notation notation);

}  // namespace hyperball::cli
