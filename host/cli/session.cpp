#include "host/cli/session.hpp"

#include <fmt/core.h>
#include <unistd.h>
#include <xxhash.h>

#include <algorithm>
#include <csignal>
#include <utility>

#include "host/analysis/measures.hpp"
#include "host/base/cluster.hpp"
#include "host/base/gpus.hpp"
#include "host/base/phase.hpp"
#include "host/cli/process.hpp"
#include "host/cli/protect.hpp"
#include "host/graph/graph_data.hpp"
#include "host/io/load.hpp"

namespace hyperball::cli {
namespace {

volatile std::sig_atomic_t stop_signalled = 0;

/// The first Ctrl-C or SIGTERM asks the job to save and stop. A second one ends the process.
void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = [](int) { stop_signalled = 1; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

template <class Value>
std::uint64_t digest(std::span<const Value> values, std::uint64_t before = 0) {
  return XXH3_64bits_withSeed(values.data(), values.size_bytes(), before);
}

std::uint64_t nodes_digest(const CentralityOptions& options) {
  std::uint64_t values =
      digest<double>(options.spectral.preference, digest<std::uint64_t>(options.balls.node_weights));
  values = digest<double>(options.balls.real_node_weights, values);
  for (const auto* ends : {&options.sources, &options.targets})
    values = *ends ? digest<double>(**ends, values) : values;
  return options.nodes ? digest<Node>(*options.nodes, values) : values;
}

/// Ranks that disagreed would add up parts of different answers.
void require_agreement(std::uint64_t own, std::string_view what, Cluster& cluster) {
  if (const std::optional<std::size_t> other = cluster.first_to_differ(own))
    throw Error(fmt::format("rank {} and rank 0 differ in their {}", *other, what));
}

bool can_use_gpu(const Arguments& arguments) {
  const CentralityOptions& options = arguments.settings.centrality;
  const bool grows_balls = !options.balls.lengths && !options.balls.spill;
  const std::string_view command = arguments.command->name;
  if (command != "centrality") return command == "report" || (command == "distances" && grows_balls);
  return std::ranges::any_of(options.measures, [&](Measure measure) {
    return family(measure) == Family::spectral || (grows_balls && family(measure) == Family::distance) ||
           (!options.balls.lengths && family(measure) == Family::betweenness);
  });
}

}  // namespace

Session::Session(Arguments parsed, const std::shared_ptr<Cluster>& cluster)
    : arguments(std::move(parsed)),
      console(!arguments.has("quiet") && own_rank(cluster) == 0),
      // mpirun gives its ranks a terminal, wherever its own output goes.
      on_terminal_(!cluster && isatty(STDOUT_FILENO) != 0) {
  const std::string_view command = arguments.command->name;
  if (cluster && command != "centrality" && command != "distances") {
    throw UsageError(fmt::format("hyperball-mpi runs centrality and distances; use hyperball for {}", command));
  }
  Context& own = arguments.settings.context;
  if (cluster && cluster->size() > 1) own.cluster = cluster;
  if (own.cluster)
    require_agreement(digest(std::span<const char>(arguments.shared_words)), "command or options", *cluster);
  own.on_progress = [this](const Progress& state) { console.progress(state); };
  if (leads())
    own.on_notice = [this](std::string_view line) { console.line(fmt::format("hyperball: {}", line)); };
  own.spelling = as_flag;
  own.phases = std::make_shared<PhaseLog>();
  own.should_stop = [] { return stop_signalled != 0; };
  limit_threads(own);
}

bool Session::leads() const { return own_rank(context().cluster) == 0; }

std::optional<Output> Session::open_output(const std::string& format) {
  if (!leads()) return std::nullopt;
  for (const char* option : {"output", "stats"}) {
    protect_inputs(arguments, arguments.text(option));
    if (arguments.command->operands.starts_with("GRAPH")) protect_graph(arguments, arguments.text(option));
  }
  const std::string path = arguments.has("output") ? arguments.text("output") : "-";
  if (arguments.has("stats") && same_place(arguments.text("stats"), path))
    throw UsageError("--stats needs a file other than that of the results");
  if (arguments.has("stats")) stats_.emplace(arguments.text("stats"), "json");
  return Output(path, arguments.has("output-format") ? arguments.text("output-format") : format);
}

bool Session::shows_results() const {
  return !arguments.has("output") && !arguments.has("output-format") && on_terminal_;
}

Graph Session::load() {
  if (arguments.operands.empty())
    throw UsageError(fmt::format("name a graph, as in: {}", arguments.command->example));
  Settings& settings = arguments.settings;
  const Context loading = can_use_gpu(arguments) ? context() : unless_asked_on_cpu(context());
  Graph graph = settings.prepare(load_shared(arguments.operands, settings.load, loading));
  if (const std::shared_ptr<Cluster>& cluster = context().cluster) {
    require_agreement(graph.data().provenance.checksum, "graph; give all ranks copies of one file", *cluster);
    require_agreement(nodes_digest(settings.centrality), "table of nodes", *cluster);
  }
  load_seconds_ = since_start_.seconds();
  if (!settings.centrality.balls.checkpoint.empty()) catch_stop_signals();
  return graph;
}

void Session::tell(std::string_view line) {
  if (leads() && !arguments.has("quiet")) console.line(line);
}

}  // namespace hyperball::cli
