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
constexpr std::size_t most_notices = 100;
constexpr std::size_t most_notice_bytes = 1000;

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
  std::string facts = fact("Nodes", grouped(info.nodes), "");
  if (info.directed) {
    facts +=
        fact("Arcs", grouped(info.arcs), "One-way links") +
        fact("Mean degree", page::number(info.mean_degree(), 3), "Arcs for each node") +
        fact("Largest in-degree", grouped(info.max_in_degree), "The most arcs into a node") +
        fact("Largest out-degree", grouped(info.max_out_degree), "The most arcs out of a node") +
        fact("Sinks", some_nodes(info.sinks), "Nodes with no arc out") +
        fact("Weak components", grouped(info.weak_components), "Separate parts, if directions are ignored") +
        fact("Largest weak", some_nodes(info.largest_weak), "Nodes in the largest weak component") +
        fact("Strong components", grouped(info.strong_components), "Groups whose nodes all reach each other") +
        fact("Largest strong", some_nodes(info.largest_strong), "Nodes in the largest strong component");
  } else {
    facts += fact("Edges", grouped(info.arcs / 2), "Two-way links, each a pair of arcs") +
             fact("Mean degree", page::number(info.mean_degree(), 3), "A node’s neighbours, on average") +
             fact("Largest degree", grouped(info.max_out_degree), "The most neighbours of a node") +
             fact("Components", grouped(info.weak_components), "Separate parts") +
             fact("Largest component", some_nodes(info.largest_weak), "Nodes in the largest component");
  }
  if (info.isolated > 0) facts += fact("Isolated nodes", some_nodes(info.isolated), "Nodes without a link");
  if (info.self_loops > 0)
    facts += fact("Self-loops set aside", grouped(info.self_loops), "Links from a node to itself");
  if (info.repeated_arcs > 0)
    facts += fact("Repeated arcs merged", grouped(info.repeated_arcs), "Further copies of a link");
  return fmt::format("<section id='graph'>\n<h2>{} graph</h2>\n<dl>\n{}</dl>\n</section>\n",
                     info.directed ? "Directed" : "Undirected", facts);
}

std::string notice_section(std::span<const std::string> notices) {
  std::string items;
  const std::span shown = notices.first(std::min(notices.size(), most_notices));
  for (auto line = shown.begin(); line != shown.end(); ++line) {
    // A job that leaves a GPU for the CPU repeats its notices.
    if (std::find(shown.begin(), line, *line) == line)
      items += fmt::format("<li>{}</li>\n", page::escaped(*line, most_notice_bytes));
  }
  if (notices.size() > shown.size())
    items += fmt::format("<li>and {} more</li>\n", grouped(notices.size() - shown.size()));
  if (items.empty()) return {};
  return fmt::format(
      "<section id='notices'>\n<h2>Notices</h2>\n<p>The program said this about the input and the "
      "results.</p>\n<ul>\n{}</ul>\n</section>\n",
      items);
}

std::string method_section(const ReportOptions& options, const RunRecord& record) {
  std::string html = "<section id='method'>\n<h2>How this page was made</h2>\n";
  if (!options.command.empty())
    html += fmt::format("<pre>{}</pre>\n", page::escaped(options.command, most_command_bytes));
  html += fmt::format("<p>By hyperball {}.", version());
  if (record.expected_error > 0 || record.samples > 0)
    html += fmt::format(" Random choices follow from the seed {}.", record.seed);
  if (record.expected_error > 0 && !options.centrality.balls.lengths && !record.hierarchy) {
    html += fmt::format(
        " Approximate counting used the counter “{}” with {} for each node. It finds how many nodes lie within "
        "a distance, with a relative standard deviation of at most {}.",
        record.counter, counted(record.registers, "register"), percent(record.expected_error));
  }
  if (record.check_mean_error) {
    html += fmt::format(" Against exact searches from random nodes, the mean error is {} and the worst {}.",
                        percent(*record.check_mean_error), percent(record.check_worst_error.value_or(0)));
  }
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

Context keeping_notices(Context context, std::vector<std::string>& notices) {
  const std::function<void(std::string_view)> listener =
      context.on_notice ? context.on_notice : [](std::string_view) {};
  if (!context.on_notice || !context.on_machine_notice) context.on_machine_notice = listener;
  context.on_notice = [listener, &notices](std::string_view line) {
    notices.emplace_back(line);
    listener(line);
  };
  return context;
}

Report report(const Graph& graph, const ReportOptions& options, const Context& context) {
  const ThreadScope threads(context);
  check(options);
  std::vector<std::string> notices = options.notices;
  const Survey found =
      survey(graph, surveyed(options.centrality), options.alpha, keeping_notices(context, notices));

  const Phase phase("page", context);
  std::string links = "<a href='#distances'>Distances</a>";
  const GraphInfo counts = info(graph, context);
  std::string sections = notice_section(notices) + graph_section(counts) +
                         page::distance_section(graph, counts, found, options.centrality);
  for (const Measure measure : options.centrality.measures) {
    context.progress({"drawing", 0, {}, {}, std::string(name(measure))});
    links += fmt::format("<a href='#{0}'>{0}</a>", name(measure));
    sections += page::measure_section(graph, found.centrality, measure, options);
  }
  sections += method_section(options, found.centrality.record);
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
