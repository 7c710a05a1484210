// The table of options. Choices are listed in the order of their enum.
#include <algorithm>
#include <cmath>
#include <vector>

#include "host/analysis/measures.hpp"
#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/settings/values.hpp"
#include "hyperball/settings.hpp"
#include "kernels/counters/counters.hpp"

namespace hyperball {
namespace {

using Value = const OptionValue&;

void set_delimiter(Settings& settings, Value value) {
  for (const auto& [word, character] : delimiter_words) {
    if (value.text != word) continue;
    settings.load.delimiter = character;
    return;
  }
  if (value.text.size() != 1) value.refuse("one character, or tab, space, comma or semicolon");
  settings.load.delimiter = value.text[0];
}

void set_measures(Settings& settings, Value value) {
  std::vector<Measure>& measures = settings.centrality.measures;
  if (!settings.given.contains("measures")) measures.clear();
  for (const std::string& item : value.list()) measures.push_back(parse_measure(item));
}

void set_radii(Settings& settings, Value value) {
  for (const std::string& item : value.list())
    settings.centrality.radii.push_back(item == "all" ? HUGE_VAL : OptionValue{value.option, item}.number());
}

void set_max_distance(Settings& settings, Value value) {
  CentralityOptions& options = settings.centrality;
  const double number = to_number(value.text).value_or(-1);
  std::optional<std::uint64_t> whole;
  if (to_count(value.text) || !(number >= 0)) {
    whole = value.count();
  } else if (number == std::floor(number) && number < 0x1p53) {
    whole = static_cast<std::uint64_t>(number);
  }
  options.balls.max_distance = options.betweenness.max_distance = whole;
  options.balls.max_length = whole ? std::nullopt : std::optional(number);
}

void set_device(Settings& settings, Value value) {
  settings.context.gpus.clear();
  if (value.text == "gpu") value.refuse("cuda for a GPU");
  if (!value.text.starts_with("cuda:") || value.text == "cuda:LIST") {
    const int choice = value.choice();
    if (choice > static_cast<int>(Device::cuda)) value.refuse("GPU numbers, as in cuda:0,1");
    settings.context.device = static_cast<Device>(choice);
    return;
  }
  settings.context.device = Device::cuda;
  for (const std::string& item : OptionValue{value.option, value.text.substr(5)}.list()) {
    settings.context.gpus.push_back(static_cast<int>(OptionValue{value.option, item}.count(0, 1023)));
  }
}

constexpr auto counter_choices = [] {
  std::array<char, 128> text{"auto"};
  char* end = text.data() + 4;
  for (const CounterTraits& counter : all_counters) {
    *end = '|';
    end = std::copy(counter.name.begin(), counter.name.end(), end + 1);
  }
  return text;
}();

struct Option {
  OptionInfo info;
  void (*apply)(Settings&, Value);
};

using enum OptionGroup;

constexpr Option options[] = {
    {{"format", "NAME", "The input's format (default: by content, then by name)", input},
     [](Settings& s, Value v) { s.load.format = v.text; }},
    {{"undirected", "", "Read every arc as an edge", input},
     [](Settings& s, Value v) { s.load.undirected = v.on(); }},
    {{"weighted", "", "Keep arc weights, for the spectral measures and strength", input},
     [](Settings& s, Value v) { s.load.weighted = s.centrality.spectral.weighted = v.on(); }},
    {{"lengths", "", "Read arc lengths, for the distance measures and betweenness", input},
     [](Settings& s, Value v) { s.load.lengths = s.centrality.balls.lengths = v.on(); }},
    {{"weight-attribute", "NAME", "Take weights or lengths from this attribute or column", input},
     [](Settings& s, Value v) { s.load.weight_attribute = v.text; }},
    {{"columns", "LIST", "A table's source, target and weight columns, by name or from 1", input},
     [](Settings& s, Value v) { s.load.columns = v.list(); }},
    {{"delimiter", "CHAR", "What separates an edge list's fields", input}, set_delimiter},
    {{"header", "", "The edge list's first row names its columns", input},
     [](Settings& s, Value v) { s.load.header = v.on(); }},
    {{"no-header", "", "The edge list's first row is an arc", input},
     [](Settings& s, Value v) { s.load.header = !v.on(); }},
    {{"labels", "PATH", "Tables of ids and names, or a folder of them; PATH:COLUMN picks the names", input},
     [](Settings& s, Value v) { s.load.labels.push_back(v.path()); }},
    {{"label-attribute", "NAME", "GraphML, GEXF, GML, Pajek: name the nodes by this attribute, such as label",
      input},
     [](Settings& s, Value v) { s.load.label_attribute = v.text; }},
    {{"component", "all|largest-weak|largest-strong", "Use only this component", input},
     [](Settings& s, Value v) { s.component = static_cast<Component>(v.choice()); }},

    {{"measures", "LIST", "The columns, in order (default: harmonic)", measures}, set_measures},
    {{"top", "K", "Only the K best rows by the first measure, best first", measures},
     [](Settings& s, Value v) { s.centrality.top = v.count(1); }},
    {{"refine", "", "With --top: exact distance scores; for betweenness, sources until the best stand apart",
      measures},
     [](Settings& s, Value v) { s.centrality.refine = v.on(); }},
    {{"nodes", "FILE", "Only these nodes, with exact distance scores", measures},
     [](Settings& s, Value v) { s.nodes_file = v.path(); }},
    {{"sources", "FILE",
      "Count only paths from these nodes, each with an optional weight; FILE:COLUMN picks that", measures},
     [](Settings& s, Value v) {
       s.sources_file = v.path();
       s.centrality.sources.emplace();
     }},
    {{"targets", "FILE", "The same for paths to these nodes", measures},
     [](Settings& s, Value v) {
       s.targets_file = v.path();
       s.centrality.targets.emplace();
     }},
    {{"demand", "FILE",
      "For betweenness: origins, destinations and amounts, as a table, a matrix or TNTP trips", measures},
     [](Settings& s, Value v) {
       s.demand_file = v.path();
       s.centrality.demand.emplace();
     }},
    {{"check", "N", "Measure the estimates' error by exact searches from N random nodes", measures},
     [](Settings& s, Value v) { s.centrality.check = v.count(1); }},
    {{"radius", "LIST", "Each distance measure and betweenness within each of these, such as 400,800,all",
      measures},
     set_radii},
    {{"normalize", "", "Scale harmonic, reach, closeness and betweenness so that 1 is the best", measures},
     [](Settings& s, Value v) { s.centrality.normalize = v.on(); }},
    {{"discount", "FORM", "For discounted: log (default), quadratic, power:A, exp:B or f1,f2,...", measures},
     [](Settings& s, Value v) { s.centrality.discount = v.text; }},
    {{"damping", "C", "For pagerank and linerank (default: 0.85)", measures},
     [](Settings& s, Value v) { s.centrality.spectral.damping = v.number(); }},
    {{"preference", "FILE", "For pagerank: nodes, each with its preference; FILE:COLUMN picks that", measures},
     [](Settings& s, Value v) { s.preference_file = v.path(); }},
    {{"attenuation", "A", "For katz (default: 0.85 over the spectral radius)", measures},
     [](Settings& s, Value v) { s.centrality.spectral.attenuation = v.number(); }},
    {{"tolerance", "E", "Iterate until the error bound is below this (default: 1e-10)", measures},
     [](Settings& s, Value v) { s.centrality.spectral.tolerance = v.number(); }},
    {{"iterations", "K", "Run exactly K plain power steps", measures},
     [](Settings& s, Value v) { s.centrality.spectral.iterations = v.count(); }},
    {{"keep-loops", "", "Keep self-loops for the spectral measures and the degrees", measures},
     [](Settings& s, Value v) { s.load.keep_loops = s.centrality.spectral.keep_loops = v.on(); }},
    {{"samples", "K", "Estimate betweenness from K sources", measures},
     [](Settings& s, Value v) { s.centrality.betweenness.samples = v.count(1); }},
    {{"uniform", "", "Draw the --samples uniformly, for the plain estimate that NetworkX gives", measures},
     [](Settings& s, Value v) { s.centrality.betweenness.uniform = v.on(); }},
    {{"adaptive", "C", "Add sources until more than --top nodes have a sum above C times n", measures},
     [](Settings& s, Value v) { s.centrality.betweenness.adaptive = v.number(); }},

    {{"direction", "in|out", "Paths that end at a node (default), or that start there", estimation},
     [](Settings& s, Value v) { s.centrality.balls.direction = static_cast<Direction>(v.choice()); }},
    {{"counter", counter_choices.data(),
      "auto: exact on small graphs or from few sources, a sample on roads, else strata", estimation},
     [](Settings& s, Value v) { s.centrality.balls.counter = static_cast<CounterType>(v.choice()); }},
    {{"registers", "M",
      "A power of two; four times as many halve the error (default: 256 bytes' worth). With lengths, the "
      "sources",
      estimation},
     [](Settings& s, Value v) {
       s.centrality.balls.registers = static_cast<std::uint32_t>(v.count(16, 65536));
     }},
    {{"runs", "R", "Average R runs; from 2 on, each estimate gets a standard error", estimation},
     [](Settings& s, Value v) { s.centrality.balls.runs = static_cast<std::uint32_t>(v.count(1, 1U << 20U)); }},
    {{"error", "E", "Add runs or sources until the mean relative standard error is at most E, such as 1%",
      estimation},
     [](Settings& s, Value v) { s.centrality.balls.error = v.share(); }},
    {{"seed", "S", "For the counters and for sampling (default: 0)", estimation},
     [](Settings& s, Value v) { s.centrality.balls.seed = v.count(); }},
    {{"max-distance", "T", "Nodes further than T count as unreachable", estimation}, set_max_distance},
    {{"searches", "N", "The most searches for the diameter, the radius and eccentricities, or all", estimation},
     [](Settings& s, Value v) { s.centrality.balls.searches = v.text == "all" ? UINT64_MAX : v.count(); }},
    {{"threshold", "X", "Stop when a round adds less than this share of pairs (unsafe)", estimation},
     [](Settings& s, Value v) { s.centrality.balls.threshold = v.share(); }},
    {{"node-weights", "FILE", "Nodes, each with how much it counts (default: 1); FILE:COLUMN picks that",
      estimation},
     [](Settings& s, Value v) { s.node_weights_file = v.path(); }},
    {{"checkpoint", "DIR", "Save progress there, and resume from it", estimation},
     [](Settings& s, Value v) { s.centrality.balls.checkpoint = v.path(); }},
    {{"checkpoint-every", "TIME", "The time between two saves, such as 0.2s or 1h (default: 10m)", estimation},
     [](Settings& s, Value v) { s.centrality.balls.checkpoint_seconds = v.seconds(); }},
    {{"spill", "", "Keep one generation of counters in memory even if two would fit", estimation},
     [](Settings& s, Value v) { s.centrality.balls.spill = v.on(); }},

    {{"alpha", "A", "The share of pairs within the effective diameter (default: 0.9)", distribution},
     [](Settings& s, Value v) { s.alpha = v.share(); }},

    {{"device", "auto|cpu|cuda|cuda:LIST", "Where to compute; auto takes any GPUs for a large job", machine},
     set_device},
    {{"threads", "T", "The number of threads (default: the cores that the process may use)", machine},
     [](Settings& s, Value v) { s.context.threads = static_cast<unsigned>(v.count(1, 1024)); }},
    {{"simd", "auto|avx512|avx2|neon|portable", "The instruction set; results do not depend on it", machine},
     [](Settings& s, Value v) { s.context.simd = static_cast<Simd>(v.choice()); }},
    {{"memory", "SIZE", "A budget such as 8G (default: what the machine or its cgroup allows)", machine},
     [](Settings& s, Value v) { s.context.memory = v.bytes(); }},
    {{"scratch", "DIR", "For temporary files (default: $TMPDIR, else /var/tmp)", machine},
     [](Settings& s, Value v) { s.context.scratch = v.path(); }},
};

}  // namespace

std::span<const OptionInfo> all_options() {
  static const std::vector<OptionInfo> infos = [] {
    std::vector<OptionInfo> list;
    for (const Option& option : options) list.push_back(option.info);
    return list;
  }();
  return infos;
}

void Settings::set(std::string_view name, std::string_view value) {
  std::vector<std::string_view> names;
  for (const Option& option : options) {
    names.push_back(option.info.name);
    if (option.info.name != name) continue;
    option.apply(*this, {option.info, value});
    if (!option.info.value.empty() || value == "true") given.emplace(name);
    return;
  }
  throw UsageError(unknown_name("option", name, names));
}

void Settings::notice_unused() const {
  for (const Option& option : options) {
    if (!given.contains(option.info.name)) continue;
    std::vector<std::string> skipped;
    for (const Measure measure : centrality.measures) {
      if (!applies_to(option.info.name, measure, centrality)) skipped.emplace_back(name(measure));
    }
    const auto is_served = [&](const MeasureFacts& row) {
      return applies_to(option.info.name, row.measure, centrality);
    };
    // Nobody expects an option of one or two measures to reach others that are there by default.
    const bool plain = !given.contains("measures") && std::ranges::count_if(measure_table(), is_served) <= 2;
    if (!skipped.empty() && (!plain || skipped.size() == centrality.measures.size()))
      context.notice(fmt::format("`{}` has no effect on {}"_msg, option.info.name, in_series(skipped, "or")));
  }
  if (given.contains("tolerance") && given.contains("iterations"))
    context.notice("`tolerance` has no effect with `iterations`"_msg);
}

}  // namespace hyperball
