#include "host/cli/json.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "host/base/machine.hpp"
#include "host/cli/terminal.hpp"
#include "host/settings/fields.hpp"

namespace hyperball::cli {
namespace {

using Json = nlohmann::ordered_json;

/// Counts of pairs are written as integers where they are. What is not finite becomes null.
Json json_number(double value) {
  if (value >= 0 && value < 0x1p63 && value == std::floor(value)) return static_cast<std::uint64_t>(value);
  return value;
}

Json json_numbers(const std::vector<double>& values) {
  Json list = Json::array();
  for (const double value : values) list.push_back(json_number(value));
  return list;
}

/// Leaves out those that are absent.
void add_fields(Json& object, const auto& result) {
  for_each_field(result, [&](const char* key, const auto& value) {
    if (const std::optional present = value) object[key] = *present;
  });
}

std::string render(const Json& object, Notation notation) {
  if (notation == Notation::json) return object.dump(2) + "\n";
  std::string text;
  for (const auto& [key, value] : object.items()) {
    if (key.starts_with("neighbourhood_function")) continue;
    std::string shown = value.is_string() ? value.get<std::string>() : value.dump();
    if (value.is_number_float() && (notation == Notation::aligned || shown == "null"))
      shown = number_text(value.get<double>());
    text += notation == Notation::tabs ? fmt::format("{}\t{}\n", key, shown)
                                       : fmt::format("{:<29}{}\n", key, shown);
  }
  return text;
}

}  // namespace

std::string stats_json(const Graph& graph, const RunRecord& record, const Timing& timing,
                       std::span<const RankUse> ranks) {
  Json stats;
  stats["version"] = version();
  stats["nodes"] = graph.nodes();
  stats["arcs"] = graph.arcs();
  add_fields(stats, record);
  stats["peak_bytes"] = peak_bytes();
  stats["seconds"]["load"] = timing.load;
  stats["seconds"]["compute"] = timing.compute;
  stats["seconds"]["write"] = timing.write;
  for (const auto& [name, seconds] : timing.phases) stats["phases"][name] = seconds;
  for (std::size_t rank = 0; rank < ranks.size(); ++rank) {
    stats["ranks"][rank]["peak_bytes"] = ranks[rank].peak_bytes;
    stats["ranks"][rank]["sent_bytes"] = ranks[rank].sent_bytes;
  }
  return render(stats, Notation::json);
}

std::string facts(const DistancesResult& result, Direction direction, Notation notation) {
  Json object;
  const auto add = [&](const std::string& key, const Statistic& statistic) {
    object[key] = json_number(statistic.value);
    if (statistic.standard_error) object[key + "_se"] = json_number(*statistic.standard_error);
  };
  object["nodes"] = result.nodes;
  object["arcs"] = result.arcs;
  object["direction"] = name(direction);
  object["counter"] = result.record.counter;
  object["runs"] = result.record.runs;
  add("reachable_pairs", result.reachable_pairs);
  add("average_distance", result.average_distance);
  add("spid", result.spid);
  object["alpha"] = result.alpha;
  add("effective_diameter", result.effective_diameter);
  if (const auto& interval = result.effective_diameter_interval) {
    object["effective_diameter_interval"] =
        json_numbers({result.at_step(interval->first), result.at_step(interval->second)});
  }
  add("harmonic_diameter", result.harmonic_diameter);
  object["diameter"] = json_number(result.diameter_length);
  object["diameter_exact"] = result.diameter_exact;
  object["radius"] = json_number(result.radius);
  object["radius_exact"] = result.radius_exact;
  if (result.step != 1) object["step"] = json_number(result.step);
  object["neighbourhood_function"] = json_numbers(result.neighbourhood_function);
  if (!result.neighbourhood_function_se.empty())
    object["neighbourhood_function_se"] = json_numbers(result.neighbourhood_function_se);
  return render(object, notation);
}

std::string facts(const GraphInfo& info, Notation notation) {
  Json object;
  add_fields(object, info);
  return render(object, notation);
}

}  // namespace hyperball::cli
