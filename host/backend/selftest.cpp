// Runs every kernel on every device, on graphs that take each of their paths. For a GPU,
// tests/emulator/first_card.py shows that they do.
#include <fmt/core.h>

#include "host/backend/crosscheck.hpp"
#include "host/base/gpus.hpp"
#include "host/base/machine.hpp"
#include "host/graph/graph_data.hpp"
#include "hyperball/devices.hpp"
#include "hyperball/error.hpp"
#include "hyperball/generate.hpp"
#include "kernels/cpu/balls/ball_growth.hpp"
#include "kernels/cpu/products/multiply.hpp"
#include "kernels/cpu/simd.hpp"
#include "kernels/cuda/balls/ball_growth.hpp"
#include "kernels/cuda/products/multiply.hpp"

namespace hyperball {
namespace {

/// The way that a counter weighs nodes decides which paths it can take.
constexpr std::pair<Weighing, BallTrial> ball_trials[] = {
    {Weighing::slots, {.row_bytes = 16, .anchored = true}},
    {Weighing::slots, {.row_bytes = 256, .resume_after = 3, .ahead = true}},
    {Weighing::slots, {.row_bytes = 32, .resume_after = 2, .ahead = true, .anchored = true, .twins = true}},
    {Weighing::slots, {.row_bytes = 32, .heaviest = 1000, .resume_after = 2, .anchored = true}},
    {Weighing::slots, {.row_bytes = 32, .heaviest = 1000, .resume_after = 2, .anchored = true, .twins = true}},
    {Weighing::replicas, {.row_bytes = 1024}},
    {Weighing::replicas, {.row_bytes = 64, .twins = true}},
    {Weighing::replicas,
     {.row_bytes = 64, .heaviest = std::uint64_t{1} << 36U, .resume_after = 2, .anchored = true}},
    {Weighing::by_register, {.row_bytes = 128}},
    {Weighing::by_register, {.row_bytes = 64, .twins = true}},
    {Weighing::by_register, {.row_bytes = 32, .heaviest = 1000}},
    {Weighing::by_register, {.row_bytes = 16, .heaviest = 1000, .arrivals = true, .ahead = true}},
    {Weighing::by_register, {.row_bytes = 512, .arrivals = true}},
};

constexpr std::pair<const char*, cuda::ArcKind> build_trials[] = {
    {"lists", {}},
    {"weighted lists", {.weighted = true}},
    {"undirected lists with lengths", {.directed = false, .weighted = true, .lengths = true}},
};

/// It has more senders than rows of 256 bytes have strata.
Graph small_trial() { return trial_graph(2501, 0); }

class Examiner {
 public:
  explicit Examiner(const Context& context) : context_(context) {}

  /// The checks that follow run on this graph, and have `note` in their names.
  void take(const Graph& graph, std::string note) {
    graph_ = graph;
    note_ = std::move(note);
  }
  [[nodiscard]] MatrixRows rows(bool weighted) const { return {graph_.data().in, weighted, 0, graph_.nodes()}; }

  void examine_balls(const std::string& device, const BallTrial& trial, const MakeBalls& make) {
    record(device, trial.name(),
           [&] { return compare_balls(graph_.data().in, graph_.data().out, trial, make); });
  }

  void examine_search(const std::string& device, Node root, const MakeBalls& make) {
    record(device, "breadth-first search",
           [&] { return compare_searches(graph_.data().in, graph_.data().out, root, make); });
  }

  void examine_paths(const GpuInfo& gpu, const PathTrial& trial, const cuda::Limits& limits) {
    record(device_name({gpu}), trial.name(),
           [&] { return compare_paths(graph_.data().in, graph_.data().out, trial, gpu.index, limits); });
  }

  void examine_counters(const std::string& device, const MakeBalls& make) {
    for (const CounterTraits& counter : all_counters) {
      for (auto [weighing, trial] : ball_trials) {
        trial.counter = counter.type;
        if (weighing == counter.weighing) examine_balls(device, trial, make);
      }
    }
  }

  template <class Make>
  void examine_products(const std::string& device, bool weighted, const Make& make) {
    record(device, fmt::format("matrix-vector product{}", weighted ? ", weighted" : ""),
           [&] { return compare_products(rows(weighted), *make(rows(weighted))); });
  }

  void record(const std::string& device, const std::string& kernel,
              const std::function<std::string()>& compare) {
    context_.progress({"selftest", 0, {}, {}, device + ": " + kernel + note_});
    try {
      checks_.push_back({device, kernel + note_, compare()});
    } catch (const Error& error) {
      checks_.push_back({device, kernel + note_, error.message(context_.spelling)});
    }
  }

  [[nodiscard]] const std::vector<SelfCheck>& checks() const { return checks_; }

 private:
  const Context& context_;
  Graph graph_ = small_trial();
  std::string note_;
  std::vector<SelfCheck> checks_;
};

void examine_cpu(Examiner& examiner, Simd wanted) {
  for (const Simd simd : wanted == Simd::automatic ? supported_simd() : std::vector{resolve_simd(wanted)}) {
    examiner.examine_counters(fmt::format("cpu ({})", name(simd)), [&](const BallProblem& problem) {
      return cpu::make_ball_backend(problem, simd);
    });
  }
  for (const bool weighted : {false, true})
    examiner.examine_products("cpu", weighted,
                              [](const MatrixRows& rows) { return cpu::make_multiplier(rows, 0); });
}

void examine_gpu(Examiner& examiner, const GpuInfo& gpu, bool fill) {
  const std::string device = device_name({gpu});
  cuda::Limits limits;
  const auto make_balls = [&](const BallProblem& problem) {
    return cuda::make_ball_backend(problem, gpu.index, gpu.free_bytes, limits);
  };
  const auto make_multiplier = [&](const MatrixRows& rows) {
    return cuda::make_multiplier(rows, gpu.index, gpu.free_bytes, limits);
  };
  const auto make_vectors = [&](const MatrixRows& rows) {
    return cuda::make_device_vectors({&rows, 1}, trial_vectors, gpu.index, limits);
  };
  const auto examine_each = [&](BallTrial trial) {
    for (const CounterTraits& counter : all_counters) {
      trial.counter = counter.type;
      examiner.examine_balls(device, trial, make_balls);
    }
  };
  const auto examine_vectors = [&](bool weighted) {
    examiner.examine_products(device, weighted, make_vectors);
    const MatrixRows rows = examiner.rows(false);
    examiner.record(device, "vector steps", [&] { return compare_steps(rows.last, *make_vectors(rows)); });
  };

  const auto examine_builds = [&](Node nodes, std::uint64_t arcs) {
    for (const auto& [name, kind] : build_trials) {
      const cuda::ArcKind own = kind;
      examiner.record(device, fmt::format("building {} from {} arcs", name, arcs),
                      [&] { return compare_builds(nodes, arcs, own, gpu.index, limits); });
    }
  };

  examiner.take(small_trial(), "");
  // CUB sorts a few thousand keys in one block, and more in passes.
  examine_builds(40, 200);
  examiner.examine_search(device, 0, make_balls);
  examiner.examine_counters(device, make_balls);
  examiner.examine_products(device, false, make_multiplier);

  limits = {.chunk_arcs = 1U << 14U, .launch_bytes = 1U << 18U};
  examiner.take(small_trial(), ", in pieces and turns");
  examine_builds(1000, 12'000);
  examiner.examine_search(device, 1, make_balls);
  examiner.examine_balls(device, {.counter = all_counters.back().type, .row_bytes = 64}, make_balls);
  examiner.examine_products(device, true, make_multiplier);
  limits = {.weighted_copies = 2};
  examiner.record(device, "refusing many weighted copies", [&] {
    const std::vector<Node> ends(3);
    const std::vector<double> weights(3);
    const cuda::ArcRun run{ends.data(), ends.data(), weights.data(), 3};
    return cuda::build_lists(1, {&run, 1}, {.weighted = true}, gpu.index, limits) ? "it takes them" : "";
  });

  limits = {.chunk_arcs = 1, .kept_arcs = 4000};
  examiner.take(small_trial(), ", streamed");
  examiner.examine_balls(device, {.row_bytes = 64}, make_balls);
  examiner.examine_balls(device, {.row_bytes = 16, .twins = true}, make_balls);
  examiner.examine_products(device, true, make_multiplier);

  limits = {};
  examiner.take(generate(Barbell{.clique = 30, .path = 12}), ", undirected");
  examiner.examine_balls(device, {.row_bytes = 32, .ahead = true}, make_balls);

  limits = {.kept_arcs = small_trial().arcs()};
  examiner.take(small_trial(), ", without successors");
  examiner.examine_balls(device, {.row_bytes = 16, .resume_after = 4, .ahead = true}, make_balls);

  if (!fill) return;

  // In a grid of one block, each warp has as much to do as with a graph of many millions of nodes.
  limits = {.chunk_arcs = 1, .blocks = 1, .ceiling_degree = 0};
  examiner.take(trial_graph(10'000, 1), ", one block, skipping full rows");
  examine_each({.row_bytes = 16, .ahead = true});
  examine_each({.row_bytes = 16, .most_rounds = 2, .twins = true});
  examine_vectors(true);
  examiner.examine_search(device, 0, make_balls);
  limits = {.blocks = 1};
  examine_builds(500, 3000);

  // More nodes than the device has threads, so that all its blocks are at work and each loop comes round.
  const auto threads =
      static_cast<Node>(gpu.multiprocessors) * cuda::blocks_per_multiprocessor * cuda::block_threads;
  limits = {.ceiling_degree = 0};
  const Graph busy = trial_graph(4 * threads + 1, 2);
  examiner.take(busy, ", all blocks");
  examine_each({.row_bytes = 16, .resume_after = 2});
  examine_each({.row_bytes = 16, .most_rounds = 2, .twins = true});
  // Chunks so large that a copy is still under way when its kernel or the next chunk is due.
  limits = {.chunk_arcs = 2 * std::uint64_t{threads}, .kept_arcs = 0};
  examiner.take(busy, ", all blocks, streamed");
  examiner.examine_balls(device, {.row_bytes = 32, .most_rounds = 3}, make_balls);
  examiner.examine_products(device, true, make_multiplier);
  limits = {};
  examiner.take(trial_graph(std::max<Node>(4 * threads, 1U << 18U) + 1, 3), ", large");
  examiner.examine_balls(
      device, {.counter = all_counters.back().type, .row_bytes = 16, .most_rounds = 3, .ahead = true},
      make_balls);
  examine_vectors(false);
  examine_builds(threads, 16 * std::uint64_t{threads});
  const Graph skewed =
      generate(Kronecker{static_cast<unsigned>(std::bit_width(4 * threads))}, unless_asked_on_cpu({}));
  const Lists& lists = skewed.data().in;
  Node hub = 0;
  for (Node node = 0; node < lists.nodes(); ++node) hub = lists.degree(node) > lists.degree(hub) ? node : hub;
  examiner.take(skewed, ", large");
  examiner.examine_search(device, hub, make_balls);
}

void examine_betweenness(Examiner& examiner, const GpuInfo& gpu, bool fill) {
  const auto examine_both = [&](PathTrial trial, const cuda::Limits& limits) {
    for (const bool of_arcs : {false, true}) {
      trial.of_arcs = of_arcs;
      examiner.examine_paths(gpu, trial, limits);
    }
  };
  examiner.take(trial_graph(90, 0), "");
  examine_both({.credit = Credit::with_squares, .weighted = true, .radii = {2, HUGE_VAL}, .slots = 1}, {});
  examiner.examine_paths(gpu, {.trips = true, .overflows = true}, {});
  examiner.take(trial_graph(90, 1), ", one block, in turns");
  examine_both({.credit = Credit::scaled, .trips = true, .sources = 21},
               {.blocks = 1, .launch_bytes = 1U << 16U});
  if (!fill) return;

  // Enough sources, and enough visits in a level, for every warp of the device.
  const std::uint64_t warps = std::uint64_t{cuda::blocks_per_multiprocessor} * cuda::block_threads /
                              cuda::warp_lanes * static_cast<unsigned>(gpu.multiprocessors);
  const std::uint64_t slots = divide_up(warps, cuda::warp_lanes);
  examiner.take(trial_graph(600, 2), ", all blocks");
  examine_both({.credit = Credit::scaled,
                .trips = true,
                .radii = {3},
                .sources = slots * cuda::warp_lanes,
                .slots = slots},
               {});
}

std::vector<SelfCheck> examine_devices(const Context& context, bool fill) {
  const ThreadScope threads(context);
  const std::vector<GpuInfo> gpus = allowed_gpus(context);
  Examiner examiner(context);
  if (context.device != Device::cuda) examine_cpu(examiner, context.simd);
  for (const GpuInfo& gpu : gpus) {
    examine_gpu(examiner, gpu, fill);
    examine_betweenness(examiner, gpu, fill);
  }
  return examiner.checks();
}

}  // namespace

std::vector<SelfCheck> selftest(const Context& context) { return examine_devices(context, true); }

std::vector<SelfCheck> small_selftest(const Context& context) { return examine_devices(context, false); }

}  // namespace hyperball
