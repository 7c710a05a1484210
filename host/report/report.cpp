// The page as a whole. One survey gives every column and the distance distribution; each section then reduces
// them to a bounded number of rows, bins and cells. Nothing on the page depends on the time or the machine.
#include "hyperball/report.hpp"

#include <algorithm>

#include "host/base/machine.hpp"
#include "host/base/phase.hpp"
#include "host/base/words.hpp"
#include "host/betweenness/goal.hpp"
#include "host/report/html.hpp"
#include "host/report/sections.hpp"
#include "host/report/style.hpp"
#include "hyperball/structure.hpp"

namespace hyperball {
namespace {

constexpr std::uint64_t most_best_nodes = 100;
constexpr std::size_t most_command_bytes = 100'000;

/// Every row of the measures asked for, and of those that the plots need.
CentralityOptions surveyed(CentralityOptions options) {
  options.top.reset();
  // The measures that are added must not keep `error` from betweenness.
  if (SampleGoal(options).error && !options.betweenness.samples && options.measures[0] == Measure::betweenness)
    options.betweenness.samples = SampleGoal::first_sources;
  for (const Measure needed : {Measure::eccentricity, Measure::degree}) {
    if (std::find(options.measures.begin(), options.measures.end(), needed) == options.measures.end())
      options.measures.push_back(needed);
  }
  return options;
}

std::string graph_section(const GraphInfo& info) {
  using page::fact;
  const auto nodes = static_cast<double>(std::max<std::uint64_t>(info.nodes, 1));
  const auto some_nodes = [&](std::uint64_t count) {
    if (count == 0) return grouped(0);
    const double share = static_cast<double>(count) / nodes;
    return fmt::format("{} <small>{}</small>", grouped(count),
                       share < 1 && share > 0.99 ? "over 99%" : percent(share));
  };
  std::string facts =
      fact("Nodes", grouped(info.nodes)) +
      (info.directed ? fact("Arcs", grouped(info.arcs)) : fact("Edges", grouped(info.arcs / 2))) +
      fact("Mean degree", page::number(info.mean_degree(), 3));
  if (info.directed) {
    facts += fact("Largest in-degree", grouped(info.max_in_degree)) +
             fact("Largest out-degree", grouped(info.max_out_degree)) + fact("Sinks", some_nodes(info.sinks)) +
             fact("Weak components", grouped(info.weak_components)) +
             fact("Largest weak", some_nodes(info.largest_weak)) +
             fact("Strong components", grouped(info.strong_components)) +
             fact("Largest strong", some_nodes(info.largest_strong));
  } else {
    facts += fact("Largest degree", grouped(info.max_out_degree)) +
             fact("Components", grouped(info.weak_components)) +
             fact("Largest component", some_nodes(info.largest_weak));
  }
  if (info.isolated > 0) facts += fact("Isolated nodes", some_nodes(info.isolated));
  if (info.self_loops > 0) facts += fact("Self-loops set aside", grouped(info.self_loops));
  if (info.repeated_arcs > 0) facts += fact("Repeated arcs merged", grouped(info.repeated_arcs));
  return fmt::format("<section id='graph'>\n<h2>{} graph</h2>\n<dl>\n{}</dl>\n</section>\n",
                     info.directed ? "Directed" : "Undirected", facts);
}

std::string method_section(const Graph& graph, const ReportOptions& options, const RunRecord& record) {
  std::string html = "<section id='method'>\n<h2>How this page was made</h2>\n";
  if (!options.command.empty())
    html += fmt::format("<pre>{}</pre>\n", page::escaped(options.command, most_command_bytes));
  html += fmt::format("<p>By hyperball {}. ", version());
  if (graph.directed()) {
    html += fmt::format("A node’s distances are those of the paths that {} at it. ",
                        options.centrality.balls.direction == Direction::in ? "end" : "start");
  }
  if (options.centrality.balls.lengths) html += "A distance is the sum of the lengths along a shortest path. ";
  if (record.expected_error == 0) {
    html += "Distances are counted exactly.";
  } else if (options.centrality.balls.lengths || record.hierarchy) {
    html += fmt::format(
        "Near nodes are counted exactly, and far ones from {} in each of {} from seed {}. A figure after ± is "
        "one standard error.",
        counted(record.registers, "source"), counted(record.runs, "run"), record.seed);
  } else {
    html += fmt::format(
        "Distances are estimated with {} counters of {}, in {} from seed {}. The size of a ball has a relative "
        "standard deviation of at most {}. A figure after ± is one standard error.",
        record.counter, counted(record.registers, "register"), counted(record.runs, "run"), record.seed,
        percent(record.expected_error));
    if (record.typical_error)
      html += fmt::format(" A distance score is typically off by {}.", percent(*record.typical_error));
  }
  if (record.check_mean_error) {
    html += fmt::format(" Against exact searches from random nodes, the mean error is {} and the worst {}.",
                        percent(*record.check_mean_error), percent(record.check_worst_error.value_or(0)));
  }
  if (record.samples > 0) {
    html += fmt::format(
        " Betweenness is estimated from {}, with a mean standard error of {} on the highest scores.",
        counted(record.samples, "source"), percent(record.samples_error.value_or(0)));
  }
  if (options.centrality.demand) html += " In betweenness, each pair counts by its demand.";
  if (options.centrality.sources) html += " Only paths from the chosen sources count, by their weights.";
  if (options.centrality.targets) html += " Only paths to the chosen targets count, by their weights.";
  if (options.centrality.normalize) html += " Harmonic, reach, closeness and betweenness are normalised.";
  return html + "</p>\n</section>\n";
}

}  // namespace

ReportOptions::ReportOptions() : ReportOptions(Settings()) {}

ReportOptions::ReportOptions(const Settings& settings)
    : centrality(settings.centrality), alpha(settings.alpha) {
  if (!settings.given.contains("measures"))
    centrality.measures = {Measure::harmonic, Measure::lin, Measure::pagerank};
  if (!settings.given.contains("runs") && !centrality.balls.error) centrality.balls.runs = 4;
  if (!settings.nodes_file.empty() && !centrality.nodes) centrality.nodes.emplace();
}

void check(const ReportOptions& options) {
  const CentralityOptions& asked = options.centrality;
  if (asked.refine || asked.nodes || asked.betweenness.adaptive)
    throw UsageError(
        "a report scores every node; leave out `refine`, `nodes` and `adaptive`, or use centrality"_msg);
  if (!asked.radii.empty() || std::ranges::any_of(asked.measures, is_of_edges))
    throw UsageError(
        "a report has one column for each measure of nodes; for a `radius` give `max-distance`, and for edges use centrality"_msg);
  if (asked.top > most_best_nodes)
    throw UsageError(
        fmt::format("a report lists at most `top` {} nodes; use centrality for more"_msg, most_best_nodes));
  check(asked);
  check(DistancesOptions{asked.balls, options.alpha});
}

void notice_unused_in_report(const Settings& settings) {
  Settings used = settings;
  used.centrality = ReportOptions(settings).centrality;
  used.notice_unused();
}

Report report(const Graph& graph, const ReportOptions& options, const Context& context) {
  const ThreadScope threads(context);
  check(options);
  const Survey found = survey(graph, surveyed(options.centrality), options.alpha, context);

  const Phase phase("page", context);
  std::string links = "<a href='#distances'>Distances</a>";
  std::string sections = graph_section(info(graph, context));
  sections += page::distance_section(found, options.centrality);
  for (const Measure measure : options.centrality.measures) {
    context.progress({"drawing", 0, {}, {}, std::string(name(measure))});
    links += fmt::format("<a href='#{0}'>{0}</a>", name(measure));
    sections += page::measure_section(graph, found.centrality.table, measure, options);
  }
  sections += method_section(graph, options, found.centrality.record);
  return {fmt::format("<!doctype html>\n<html lang='en'>\n<meta charset='utf-8'>\n"
                      "<meta name='viewport' content='width=device-width, initial-scale=1'>\n"
                      "<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src "
                      "'unsafe-inline'\">\n"
                      "<title>{0} – hyperball report</title>\n<style>{1}</style>\n"
                      "<header>\n<h1>{0}</h1>\n<nav>{2}<a href='#method'>Method</a></nav>\n</header>\n"
                      "<main>\n{3}</main>\n</html>\n",
                      page::escaped(options.title), page::style_sheet, links, sections),
          found.centrality.record};
}

}  // namespace hyperball
