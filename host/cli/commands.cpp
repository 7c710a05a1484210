#include "host/cli/commands.hpp"
#include "host/analysis/measures.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/base/tokens.hpp"

namespace hyperball::cli {
namespace {

constexpr OptionInfo output_option{"output", "FILE",
                                   "Write here; the ending chooses the form, and .gz or .zst compresses"};
constexpr OptionInfo text_output{"output", "FILE", "Write here"};
constexpr OptionInfo table_format{
    "output-format", "NAME",
    "tsv, csv, json, jsonl, npy, parquet, feather or commoncrawl, whatever the ending"};
constexpr OptionInfo graph_format{"output-format", "NAME", "The form to write, whatever the ending"};
constexpr OptionInfo json_option{"json", "", "Print one JSON object"};
constexpr OptionInfo stats_option{"stats", "FILE", "Write a JSON record of the run"};
constexpr OptionInfo force_option{"force", "",
                                  "Replace a file even if it looks like a graph that is still needed"};
constexpr OptionInfo quiet_option{"quiet", "", "No progress or summary; notices and errors remain"};

std::vector<OptionInfo> with_planning(std::vector<OptionInfo> options) {
  options.insert(options.end(),
                 {{"plan", "", "Print how the job would fit in memory, and do not run it"},
                  {"node-count", "N", "With --plan, in place of a graph"},
                  {"arc-count", "M", "With --plan, in place of a graph"},
                  {"sink-count", "S", "With --plan: the nodes without outgoing arcs (default: 0)"}});
  return options;
}

/// Breaks a text into lines of at most 100 columns, all but the first indented.
std::string wrapped(std::string_view text, std::size_t indent) {
  std::string lines;
  while (text.size() > 100 - indent) {
    const std::size_t cut = text.rfind(' ', 100 - indent);
    lines += fmt::format("{}\n{:{}}", text.substr(0, cut), "", indent);
    text.remove_prefix(cut + 1);
  }
  return lines += fmt::format("{}\n", text);
}

std::string option_help(const OptionInfo& option) {
  constexpr std::size_t indent = 30;
  const char letter = letter_of(option.name);
  const std::string left =
      fmt::format("  {} --{} {}", letter != 0 ? fmt::format("-{},", letter) : "   ", option.name, option.value);
  const std::string gap =
      left.size() < indent ? std::string(indent - left.size(), ' ') : "\n" + std::string(indent, ' ');
  return left + gap + wrapped(option.help, indent);
}

}  // namespace

std::span<const Command> all_commands() {
  using enum OptionGroup;
  static const std::vector<Command> commands = {
      {"centrality",
       "GRAPH...",
       "Score every node",
       "hyperball centrality examples/harbour.tsv -m harmonic,pagerank --top 5",
       {measures, estimation, input, machine},
       with_planning({output_option,
                      table_format,
                      {"histogram", "", "Count the nodes with each score, in logarithmic bins"},
                      stats_option,
                      force_option,
                      quiet_option}),
       run_centrality},
      {"distances",
       "GRAPH...",
       "The distance distribution and its statistics",
       "hyperball distances examples/harbour.tsv --json",
       {distribution, estimation, input, machine},
       with_planning({output_option,
                      table_format,
                      json_option,
                      {"table", "", "Print only the distribution, as a table"},
                      stats_option,
                      force_option,
                      quiet_option}),
       run_distances},
      {"info",
       "GRAPH...",
       "Counts, degrees and components",
       "hyperball info examples/harbour.tsv",
       {input, machine},
       {{"output", "FILE", "Write here; the ending .json chooses JSON"},
        json_option,
        force_option,
        quiet_option},
       run_info},
      {"convert",
       "GRAPH... OUT",
       "Write a graph as an edge list, Matrix Market (.mtx), METIS (.graph) or stored graph (.hbg)",
       "hyperball convert examples/harbour.tsv harbour.hbg",
       {input, machine},
       {graph_format, force_option, quiet_option},
       run_convert},
      {"generate",
       "kronecker|hosts|grid|barbell",
       "Make a graph for tests and benchmarks",
       "hyperball generate kronecker --scale 12 --degree 16 -o kronecker.txt",
       {machine},
       {{"scale", "S", "kronecker: 2^S nodes"},
        {"degree", "D", "kronecker: draws of an arc for each node (default: 16)"},
        {"node-count", "N", "hosts: the nodes, of which 76% are sinks; there are 31 times as many arcs"},
        {"seed", "S", "kronecker, hosts: chooses the graph (default: 0)"},
        {"side", "S", "grid: S by S nodes"},
        {"clique", "K", "barbell: the nodes in each clique"},
        {"path", "L", "barbell: the nodes on the path between them"},
        output_option,
        graph_format,
        quiet_option},
       run_generate},
      {"report",
       "GRAPH...",
       "Plot distances and scores on one offline page; here the defaults are --measures harmonic,lin,pagerank "
       "--runs 4 --top 10",
       "hyperball report examples/harbour.tsv -o harbour.html",
       {measures, distribution, estimation, input, machine},
       {{"output", "FILE", "Write the page here"},
        {"title", "TEXT", "The page's heading (default: the file's name)"},
        stats_option,
        force_option,
        quiet_option},
       run_report},
      {"devices", "", "List the processor and the GPUs", "hyperball devices", {}, {}, run_devices},
      {"selftest",
       "",
       "Check the kernels on each device",
       "hyperball selftest",
       {machine},
       {{"small", "", "Leave out the graphs that fill a GPU, for a sanitizer or a simulator"}, quiet_option},
       run_selftest},
      {"manual", "", "Write the man page", "hyperball manual -o hyperball.1", {}, {text_output}, run_manual},
      {"completion",
       "bash|zsh",
       "Write a shell's completion script",
       "hyperball completion bash -o hyperball.bash",
       {},
       {text_output},
       run_completion},
  };
  return commands;
}

char letter_of(std::string_view option) {
  return option == "measures" || option == "output" || option == "quiet" || option == "help" ? option[0] : '\0';
}

std::string as_flag(const std::string& option) { return (option.size() == 1 ? "-" : "--") + option; }

std::string_view title_of(OptionGroup group) {
  constexpr std::string_view titles[] = {"Input", "Measures", "Distances", "Distribution", "Machine"};
  return titles[static_cast<int>(group)];
}

std::vector<OptionInfo> Command::options() const {
  std::vector<OptionInfo> all = own;
  for (const OptionInfo& option : all_options()) {
    if (std::find(groups.begin(), groups.end(), option.group) != groups.end()) all.push_back(option);
  }
  return all;
}

std::vector<OptionInfo> Command::offered() const {
  std::vector<OptionInfo> all = options();
  if (name != "report") return all;
  // A report reads three options its own way, and refuses those that leave nodes without a score.
  std::erase_if(all, [](const OptionInfo& option) {
    return is_one_of(option.name, {"refine", "nodes", "adaptive"});
  });
  for (OptionInfo& option : all) {
    if (option.name == "measures") option.help = "A section for each (default: harmonic,lin,pagerank)";
    if (option.name == "top") option.help = "List the K best nodes by each measure, up to 100 (default: 10)";
    if (option.name == "runs")
      option.help = "Average R runs, for error bands (default: 4, unless --error is given)";
  }
  return all;
}

std::string Command::help() const {
  std::string text = fmt::format("Usage: hyperball {} {}{}[options]\n\n{}", name, operands,
                                 operands.empty() ? "" : " ", wrapped(std::string(summary) + ".", 0));
  if (operands.starts_with("GRAPH")) {
    text +=
        "GRAPH is a file, part files, a folder, an archive, a WebGraph basename, or - for standard input.\n";
  }
  text += fmt::format("\nExample:\n  {}\n", example);
  if (!own.empty()) text += "\nOptions:\n";
  for (const OptionInfo& option : own) text += option_help(option);
  const std::vector<OptionInfo> all = offered();
  for (const OptionGroup group : groups) {
    text += fmt::format("\n{}:\n", title_of(group));
    for (const OptionInfo& option : std::span(all).subspan(own.size())) {
      if (option.group == group) text += option_help(option);
    }
    if (group != OptionGroup::measures) continue;
    text += "\nThe measures are:\n";
    for (const MeasureFacts& row : measure_table())
      text += wrapped(fmt::format("  {:<21}{}", row.name, row.meaning), 23);
  }
  return text;
}

std::string general_help() {
  std::string text =
      "Usage: hyperball COMMAND [options]\n\nCentralities and distance distributions of very large "
      "graphs.\n\nCommands:\n";
  for (const Command& command : all_commands())
    text += fmt::format("  {:<12}{}", command.name, wrapped(command.summary, 14));
  return text + fmt::format(
                    "\nExample:\n  {}\n\n`hyperball COMMAND --help` lists a command's options, and `hyperball "
                    "--version` the release.\n",
                    all_commands().front().example);
}

}  // namespace hyperball::cli
