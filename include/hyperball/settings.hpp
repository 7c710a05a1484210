// Options by name, with their values as text: one table for the command line, its manual and the Python module.
#pragma once

#include <set>
#include <span>
#include <string>
#include <string_view>

#include "hyperball/centrality.hpp"
#include "hyperball/context.hpp"
#include "hyperball/distances.hpp"
#include "hyperball/files.hpp"
#include "hyperball/structure.hpp"

namespace hyperball {

enum class OptionGroup { input, measures, estimation, distribution, machine };

struct OptionInfo {
  std::string_view name;   ///< As on the command line, without the dashes.
  std::string_view value;  ///< "K", or choices as in "in|out"; empty for a switch.
  std::string_view help;
  OptionGroup group = OptionGroup::input;
};

std::span<const OptionInfo> all_options();

struct Settings {
  LoadOptions load;
  Component component = Component::all;
  CentralityOptions centrality;
  double alpha = 0.9;
  Context context;
  // Files that name nodes, and so are read after the graph.
  std::string node_weights_file;
  std::string preference_file;
  std::string nodes_file;
  std::set<std::string, std::less<>> given;  ///< The names that were set.
  std::string sources_file = {};
  std::string targets_file = {};
  std::string demand_file = {};

  /// A switch takes "true" or "false". Throws `UsageError` for an unknown name or a wrong value.
  void set(std::string_view name, std::string_view value);

  [[nodiscard]] DistancesOptions distances() const { return {centrality.balls, alpha}; }

  /// Reads the files that name nodes, and returns the chosen component. The lists of nodes, weights and
  /// preferences in `centrality` then refer to that.
  Graph prepare(const Graph& whole);

  /// For each option that was set, names in a notice the measures that it does not apply to.
  void notice_unused() const;
};

/// A whole number from 0, as an option's value. Throws `UsageError`.
std::uint64_t parse_count(std::string_view option, std::string_view text);

}  // namespace hyperball
