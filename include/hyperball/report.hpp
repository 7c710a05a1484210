// One offline page about a graph. docs/report.md says what it shows.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "hyperball/centrality.hpp"
#include "hyperball/context.hpp"
#include "hyperball/graph.hpp"
#include "hyperball/settings.hpp"

namespace hyperball {

struct ReportOptions {
  ReportOptions();
  /// The defaults, except where `settings` has an option that was given.
  explicit ReportOptions(const Settings& settings);

  /// By default harmonic, lin and pagerank, from four runs. `top` is the length of each list of best nodes.
  CentralityOptions centrality;
  double alpha = 0.9;
  std::string title = "Graph";
  std::string command;                       ///< Shown as the way to make the page again, unless it is empty.
  std::function<std::string(Node)> name_of;  ///< The name to show for a node; by default its label.
  /// From before the report, such as those of loading the graph. The page shows them with its own.
  std::vector<std::string> notices = {};
};

struct Report {
  std::string html;  ///< Under 2 MB, with no script and no reference to another file.
  RunRecord record;
};

/// A context that also adds to `notices` those that bear on results. The list must outlive it.
Context keeping_notices(Context context, std::vector<std::string>& notices);

Report report(const Graph& graph, const ReportOptions& options = {}, const Context& context = {});

/// Throws the `UsageError` that `report` would for options that are wrong on any graph.
void check(const ReportOptions& options);
/// `Settings::notice_unused`, for the measures of a report.
void notice_unused_in_report(const Settings& settings);

}  // namespace hyperball
