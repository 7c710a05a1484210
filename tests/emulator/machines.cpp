// What only an emulated machine can show: missing drivers, several devices, and failing calls.
#include <fstream>

#include "hyperball/devices.hpp"
#include "hyperball/error.hpp"
#include "hyperball/files.hpp"
#include "kernels/cuda/products/multiply.hpp"
#include "kernels/cuda/runtime/runtime.hpp"
#include "tests/emulator/on_machine.hpp"
#include "tests/support/data.hpp"

namespace hyperball::test {

TEST_CASE("each reason for having no GPU is named") {
  const std::pair<emulator::Machine, const char*> cases[] = {
      {{.driver_version = 0}, "no NVIDIA driver"},
      {{.driver_version = 12040}, "supports CUDA 12.4 and this build needs 13.0"},
      {{.gpus = 0}, "CUDA_VISIBLE_DEVICES"},
      {{.capability = 61}, "no code for compute capability 6.1"},
  };
  for (const auto& [machine, cause] : cases) {
    const OnMachine in_use(machine);
    CHECK_THROWS_WITH(allowed_gpus(Listener(Device::cuda).context), mentions(cause));
    Listener automatic(Device::automatic);
    CHECK(allowed_gpus(automatic.context).empty());
    // Only a GPU that is there and goes unused is worth a notice.
    CHECK(automatic.notices.empty() == (machine.driver_version == 0 || machine.gpus == 0));
  }
}

TEST_CASE("GPUs are listed and chosen by number") {
  const OnMachine in_use({.gpus = 3, .capability = 120, .memory_bytes = 1U << 30U});
  const GpuInfo last = find_devices().gpus.at(2);
  CHECK((last.index == 2 && last.capability == 120 && last.free_bytes == 1U << 30U && last.problem.empty()));
  CHECK(last.peak_bytes_per_second == 64e9);
  Context context;
  CHECK(device_name(allowed_gpus(context)) == "cuda:0,1,2");
  context.gpus = {2, 0, 2};
  CHECK(device_name(allowed_gpus(context)) == "cuda:2,0");
  context.gpus = {3};
  CHECK_THROWS_WITH(allowed_gpus(context), mentions("there is no cuda:3"));
  context.device = Device::cpu;
  CHECK(device_name(allowed_gpus(context)) == "cpu");
}

TEST_CASE("GPUs share the runs, and the rows of a matrix that none can hold alone") {
  const Graph graph = generate(Barbell{.clique = 250, .path = 2});
  const MatrixRows rows{graph.data().in, false, 0, graph.nodes()};
  CentralityOptions options = harmonic_with(CounterType::deck, 32);
  options.balls.runs = 3;
  options.spectral.iterations = 5;
  for (const auto& [measure, bytes, device] :
       {std::tuple(Measure::harmonic, std::uint64_t{1} << 30U, "cuda:0,1"),
        std::tuple(Measure::pagerank, std::uint64_t{1} << 30U, "cuda:0"),
        std::tuple(Measure::pagerank, cuda::least_multiplier_bytes(rows), "cuda:0,1")}) {
    const OnMachine in_use({.gpus = 2, .memory_bytes = bytes});
    options.measures = {measure};
    const CentralityResult found = centrality(graph, options, on(Device::cuda));
    CHECK(found.record.device == device);
    CHECK((emulator::usage(1).launches > 4) == found.record.device.ends_with('1'));
    CHECK(table_difference(found.table, centrality(graph, options, on(Device::cpu)).table) == no_difference);
  }
}

TEST_CASE("a job opens only the GPUs that it uses") {
  const Graph graph = trial_graph(100, 1);
  CentralityOptions options = harmonic_with(CounterType::deck, 32);
  options.measures.push_back(Measure::pagerank);
  for (const std::uint32_t runs : {1, 2}) {
    const OnMachine in_use({.gpus = 3});
    options.balls.runs = runs;
    centrality(graph, options, on(Device::cuda));
    for (int gpu = 0; gpu < 3; ++gpu)
      CHECK((emulator::usage(gpu).opener != std::thread::id()) == (gpu < static_cast<int>(runs)));
  }
  // The others are tried if the first is full.
  const OnMachine in_use({.gpus = 3, .memory_bytes = cuda::reserved_bytes + (1U << 20U)});
  const cuda::DeviceArray<char> other_work(1U << 20U);
  CHECK(centrality(graph, options, on(Device::cuda)).record.device == "cuda:1,2");
}

TEST_CASE("a GPU is opened while the file is read, by auto only if that is large") {
  const TempFolder folder;
  std::ofstream(folder.path("small.txt")) << "1 2\n2 3\n";
  std::ofstream large(folder.path("large.txt"));
  large << "1 2\n2 3\n";
  const std::string comment = "#" + std::string(1U << 12U, '-') + "\n";
  for (std::uint64_t bytes = 0; bytes < 8 * fewest_gpu_arcs; bytes += comment.size()) large << comment;
  large.close();
  for (const auto& [file, device, opens] :
       {std::tuple("small.txt", Device::cuda, true), std::tuple("small.txt", Device::automatic, false),
        std::tuple("large.txt", Device::automatic, true), std::tuple("large.txt", Device::cpu, false)}) {
    const OnMachine in_use({.gpus = 2});
    load_graph({folder.path(file)}, {}, on(device));
    const emulator::Usage usage = emulator::usage();
    CHECK((usage.opener != std::thread::id()) == opens);
    // With `cuda` the builder may get there first.
    CHECK((device == Device::cuda || usage.opener != std::this_thread::get_id()));
    CHECK((usage.library_calls > 0) == (device == Device::cuda));
    CHECK(emulator::usage(1).opener == std::thread::id());
  }
}

TEST_CASE("the order of lanes and blocks does not matter") {
  const Graph graph = trial_graph(1200, 5);
  for (const std::uint64_t seed : {1, 2, 3}) {
    const OnMachine in_use({.seed = seed});
    CHECK(compare_on_gpu(graph, {.counter = all_counters[seed % all_counters.size()].type, .row_bytes = 32}) ==
          no_difference);
  }
}

TEST_CASE("when the graph is streamed, a sparse round sends only its live arcs") {
  const OnMachine in_use;
  CHECK(compare_on_gpu(trial_graph(1200, 7), {.counter = CounterType::deck, .row_bytes = 16}, all_streamed) ==
        no_difference);
  CHECK(emulator::ranges()["live arcs"] > 1);
}

TEST_CASE("whichever call fails, the result is an error and nothing leaks", "[slow]") {
  const Graph graph = trial_graph(6, 0);
  const auto run = [&](const cuda::Limits& limits) {
    return compare_balls(
        graph.data().in, graph.data().out, {.row_bytes = 16, .resume_after = 1, .most_rounds = 1},
        [&](const BallProblem& problem) { return cuda::make_ball_backend(problem, 0, 1U << 30U, limits); });
  };
  for (const cuda::Limits limits : {all_streamed, cuda::Limits{}}) {
    const OnMachine in_use;
    REQUIRE(run(limits) == no_difference);
    for (std::uint64_t call = emulator::calls(); call > 0; --call) {
      emulator::reset({.failing_call = call});
      CAPTURE(call);
      REQUIRE_THROWS_AS(run(limits), Error);
    }
  }
}

}  // namespace hyperball::test
