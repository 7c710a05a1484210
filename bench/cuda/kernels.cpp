// The GPU's microbenchmark: rounds, products, building and betweenness. docs/cuda.md explains its tables.
//
// A round is timed whole: unions, estimates, scores, its closing and the wait for its totals. Each case is
// first checked against the CPU. Lines are written as they are measured.
#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <vector>

#include "bench/cuda/options.hpp"
#include "bench/cuda/yardsticks.hpp"
#include "host/backend/crosscheck.hpp"
#include "host/base/gpus.hpp"
#include "host/base/machine.hpp"
#include "host/engine/sender_order.hpp"
#include "host/graph/build.hpp"
#include "host/graph/transpose.hpp"
#include "hyperball/centrality.hpp"
#include "hyperball/files.hpp"
#include "hyperball/generate.hpp"
#include "kernels/balls/ball_setup.hpp"
#include "kernels/cuda/balls/ball_growth.hpp"
#include "kernels/cuda/products/multiply.hpp"

namespace hyperball::cuda {
namespace {

/// The host's audits would be timed with the kernels.
constexpr Limits unaudited{.audits = false};

struct Card {
  GpuInfo gpu;
  Stream stream{gpu.index};
  double copy_rate = 0;  ///< Bytes a second.
};

void require_agreement(const std::string& what, const std::string& difference) {
  if (!difference.empty()) throw Error(fmt::format("{} differs from the CPU's: {}", what, difference));
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

/// Plain lists. The grid has a quarter of the nodes, since it takes thousands of rounds.
GraphData named_graph(const std::string& name, unsigned scale) {
  const Context on_cpu = unless_asked_on_cpu({});
  if (name == "kronecker") return generate(Kronecker{scale}, on_cpu).data();
  if (name == "grid") return generate(Grid{1U << (scale / 2 - 1)}, on_cpu).data();
  if (name == "uniform") {
    const auto nodes = Node{1} << scale;
    ArcList arcs(false, ArcList::Overflow::refuse, on_cpu);
    for (std::uint64_t arc = 0; arc < std::uint64_t{16} * nodes; ++arc)
      arcs.add(static_cast<Node>(draw(0, arc) % nodes), static_cast<Node>(arc / 16));
    return build_graph(nodes, arcs, true, on_cpu);
  }
  GraphData graph = load_graph({name}, {}, on_cpu).data();
  if (graph.in.arcs() == 0) throw Error(name + " has no arcs to time");
  graph.out = graph.out.unpacked();
  graph.in = graph.directed ? graph.in.unpacked() : graph.out;
  return graph;
}

struct TimedRound {
  double unions = 0;
  std::vector<double> seconds;
};

/// One pass to its end, or three if they are short.
std::vector<TimedRound> time_pass(const Card& card, const BallProblem& problem) {
  const auto balls = make_ball_backend(problem, card.gpu.index, card.gpu.free_bytes, unaudited);
  std::vector<TimedRound> rounds;
  const Stopwatch all;
  for (int pass = 0; pass < 3 && all.seconds() < 1; ++pass) {
    balls->start({});
    balls->pull_scores();  // So that the first round does not wait for the start.
    for (std::uint64_t number = 1, modified = 1; modified > 0; ++number) {
      const Stopwatch watch;
      const RoundReport report = balls->round({number, {1 / to_double(number)}});
      rounds.resize(std::max<std::size_t>(rounds.size(), number));
      rounds[number - 1].seconds.push_back(watch.seconds());
      rounds[number - 1].unions = to_double(report.unions);
      modified = report.modified;
    }
  }
  return rounds;
}

/// A line for the early, the middle and the late rounds, which each hold about a third of the unions.
void print_stages(const Card& card, const std::vector<TimedRound>& rounds, const BallTrial& trial,
                  double gathers) {
  double all = 0;
  for (const TimedRound& round : rounds) all += round.unions;
  std::size_t last = 0;
  double before = 0;
  double bound = 0;
  for (const std::string_view stage : {"early", "middle", "late"}) {
    const std::size_t first = last;
    double unions = 0;
    double seconds = 0;
    for (bound += all / 3;
         last < rounds.size() && (stage == "late" || before + unions + rounds[last].unions / 2 <= bound);
         ++last) {
      unions += rounds[last].unions;
      seconds += median(rounds[last].seconds);
    }
    before += unions;
    if (last == first) continue;
    const double rate = unions / seconds;
    fmt::print("{:<8}{:>6} {:<7}{:>10}{:>10.3g}{:>10.3g}{:>8.0f}%{:>10.3g}{:>9.0f}%\n", name(trial.counter),
               trial.row_bytes, stage, fmt::format("{}-{}", first + 1, last), seconds, rate,
               100 * rate * trial.row_bytes / card.copy_rate, gathers, 100 * rate / gathers);
  }
}

void time_rounds(const Card& card, const GraphData& graph, const BenchOptions& options) {
  const Graph small = trial_graph(std::min<Node>(graph.in.nodes(), 1U << 14U), 0);
  const Roles roles(graph.in, graph.out);
  const RowLayout layout = roles.layout();
  const ScoreColumns scores(graph.in.nodes(), 1, false);
  std::vector<Node> order(layout.senders.size);
  order_senders({graph.in, graph.out}, layout.senders, order, {});
  fmt::print("{:<8}{:>6} {:<7}{:>10}{:>10}{:>10}{:>9}{:>10}{:>10}\n", "counter", "row", "stage", "rounds",
             "seconds", "unions/s", "of copy", "gathers/s", "of gather");
  for (const std::uint32_t row_bytes : options.row_bytes) {
    if (resident_ball_bytes({graph.in.nodes(), graph.in.arcs(), layout.senders.size, layout.sinks.size,
                             row_bytes, 2}) > card.gpu.free_bytes / 4 * 3) {
      fmt::print("rows of {} bytes do not fit\n", row_bytes);
      continue;
    }
    const double gathers = gathers_per_second(card.stream, graph.in, layout.senders, row_bytes);
    for (const CounterType counter : options.counters) {
      const BallTrial trial{.counter = counter, .row_bytes = row_bytes, .most_rounds = 3};
      require_agreement(
          trial.name(),
          compare_balls(small.data().in, small.data().out, trial, [&](const BallProblem& problem) {
            return make_ball_backend(problem, card.gpu.index, card.gpu.free_bytes);
          }));
      const BallSetup setup(graph.in, graph.out, roles, counter,
                            row_bytes * traits(counter).registers_per_byte);
      BallProblem problem = setup.problem(scores.view());
      if (traits(counter).ordered) problem.sender_numbers = order;
      print_stages(card, time_pass(card, problem), trial, gathers);
    }
  }
}

/// The least bytes are an arc's column, and a node's offset and its entries of both vectors.
void time_products(const Card& card, const GraphData& graph) {
  const MatrixRows rows{graph.in, false, 0, graph.in.nodes()};
  if (resident_bytes({&rows, 1}, 2) > card.gpu.free_bytes / 4 * 3)
    return fmt::print("the matrix does not fit\n");
  const auto vectors = make_device_vectors({&rows, 1}, 2, card.gpu.index, unaudited);
  require_agreement("the product", compare_products(rows, *vectors));
  const auto x = vectors->take();
  const auto y = vectors->take();
  fmt::print("{:<32}{:>10}{:>10}{:>9}\n", "product", "seconds", "items/s", "of copy");
  const auto print = [&](const char* title, double items, double bytes, bool multiply) {
    const double seconds = median_seconds(card.stream, [&] {
      if (multiply) vectors->multiply(0, x.get(), y.get());
      vectors->run(steps::Dot{{}, x.get(), y.get()});
    });
    fmt::print("{:<32}{:>10.3g}{:>10.3g}{:>8.0f}%\n", title, seconds, items / seconds,
               100 * bytes / seconds / card.copy_rate);
  };
  const double nodes = to_double(rows.last);
  const double arcs = to_double(graph.in.arcs());
  print("inner product", nodes, 16 * nodes, false);
  print("the same after A x", arcs, sizeof(Node) * arcs + (24 + 16) * nodes, true);
}

/// From the graph's arcs in a random order. The GPU's times include the copies both ways and the checks.
void time_building(const Card& card, const GraphData& graph) {
  const Node nodes = graph.out.nodes();
  const std::uint64_t count = graph.out.arcs();
  if (building_bytes(nodes, count, false) > card.gpu.free_bytes) return fmt::print("the arcs do not fit\n");
  std::vector<Node> sources(count);
  std::vector<Node> targets(count);
  graph.out.for_blocks(1U << 16U, [&](Node first, Node last, const Csr& part) {
    for (Node i = 0; i < last - first; ++i) {
      for (std::uint64_t arc = part.offsets[i]; arc < part.offsets[i + 1]; ++arc) {
        const std::uint64_t place = shuffled(arc, count, 1);
        sources[place] = first + i;
        targets[place] = part.targets[arc];
      }
    }
  });
  const Context on_cpu = unless_asked_on_cpu({});
  const ArcRun run{sources.data(), targets.data(), nullptr, count};
  std::vector<double> seconds[4];
  const auto timed = [&](int which, const auto& work) {
    const Stopwatch watch;
    const Lists predecessors = work();
    seconds[which].push_back(watch.seconds());
    require_agreement("a graph", compare_lists(predecessors, graph.in));
  };
  for (int repeat = 0; repeat < 3; ++repeat) {
    ArcList arcs(false, ArcList::Overflow::refuse, on_cpu);
    for (std::uint64_t arc = 0; arc < count; ++arc) arcs.add(sources[arc], targets[arc]);
    timed(0, [&] { return build_lists(nodes, {&run, 1}, {}, card.gpu.index).value().in; });
    timed(1, [&] { return build_graph(nodes, arcs, true, on_cpu).in; });
    timed(2, [&] { return transpose_lists(graph.out, card.gpu.index); });
    timed(3, [&] { return transpose(graph.out); });
  }
  fmt::print("{:<32}{:>10}{:>10}{:>19}{:>10}\n", "building", "seconds", "arcs/s",
             fmt::format("on {} threads", thread_count()), "ratio");
  for (const int which : {0, 2}) {
    const double own = median(seconds[which]);
    fmt::print("{:<32}{:>10.3g}{:>10.3g}{:>19.3g}{:>10.1f}\n",
               which == 0 ? "both directions from arcs" : "transposing", own, to_double(count) / own,
               median(seconds[which + 1]), median(seconds[which + 1]) / own);
  }
}

/// Whole estimates, which include the folding and the GPU's check. The CPU gets a sixteenth of the sources.
void time_betweenness(const Card& card, const GraphData& data) {
  const Graph small = trial_graph(std::min<Node>(data.in.nodes(), 1U << 12U), 0);
  const Graph graph(std::make_shared<const GraphData>(data));
  fmt::print("{:<32}{:>10}{:>10}{:>19}{:>10}\n", "betweenness", "sources", "arcs/s",
             fmt::format("on {} threads", thread_count()), "ratio");
  for (const Measure measure : {Measure::betweenness, Measure::edge_betweenness}) {
    const PathTrial trial{.of_arcs = measure == Measure::edge_betweenness, .credit = Credit::scaled};
    require_agreement(trial.name(), compare_paths(small.data().in, small.data().out, trial, card.gpu.index));
    const auto rate = [&](Device device, Node sources) {
      CentralityOptions options;
      options.measures = {measure};
      options.betweenness.samples = sources;
      Context context;
      context.device = device;
      if (device == Device::cuda) context.gpus = {card.gpu.index};
      const Stopwatch watch;
      centrality(graph, options, context);
      return to_double(sources) * to_double(data.in.arcs()) / watch.seconds();
    };
    const Node sources = std::clamp<Node>(graph.nodes() / 8, 2, 4096);
    try {
      const double own = rate(Device::cuda, sources);
      const double others = rate(Device::cpu, std::max<Node>(2, sources / 16));
      fmt::print("{:<32}{:>10}{:>10.3g}{:>19.3g}{:>10.1f}\n", trial.of_arcs ? "of edges" : "of nodes", sources,
                 own, others, own / others);
    } catch (const Error& problem) {
      fmt::print("{}\n", problem.what());
    }
  }
}

void run_benchmark(const BenchOptions& options) {
  Context context;
  context.device = Device::cuda;
  context.gpus = {options.gpu};
  const ThreadScope threads(context);
  Card card{allowed_gpus(context).front()};
  card.copy_rate = copied_bytes_per_second(
      card.stream, std::min(std::uint64_t{256} << options.scale, card.gpu.free_bytes / 4));
  fmt::print("{}: a copy moves {:.3g} bytes/s, of a nominal {:.3g}\n", card.gpu.name, card.copy_rate,
             card.gpu.peak_bytes_per_second);
  for (const std::string& name : options.graphs) {
    const GraphData graph = named_graph(name, options.scale);
    fmt::print("\n{}: {} nodes, {} arcs\n", name, graph.in.nodes(), graph.in.arcs());
    if (options.rounds) time_rounds(card, graph, options);
    if (options.products) time_products(card, graph);
    if (options.building) time_building(card, graph);
    if (options.betweenness) time_betweenness(card, graph);
  }
}

}  // namespace
}  // namespace hyperball::cuda

int main(int count, char** arguments) {
  std::setvbuf(stdout, nullptr, _IOLBF, BUFSIZ);
  try {
    if (const auto options = hyperball::cuda::parse_bench_options(count, arguments))
      hyperball::cuda::run_benchmark(*options);
  } catch (const hyperball::Error& error) {
    fmt::print(stderr, "cuda_kernels: {}\n", error.what());
    return dynamic_cast<const hyperball::UsageError*>(&error) != nullptr ? 2 : 1;
  }
}
