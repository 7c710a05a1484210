// Microbenchmarks of the CPU kernels, beside a bare loop that only fetches the same rows.
//
// merge and count run on one thread. round is round 2 on a Kronecker graph, where nearly every arc is live, on
// all threads; HYPERBALL_BENCH_SCALE sets the scale. Each checks its result before it is timed.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "host/base/machine.hpp"
#include "host/graph/graph_data.hpp"
#include "hyperball/generate.hpp"
#include "kernels/balls/ball_setup.hpp"
#include "kernels/cpu/balls/ball_growth.hpp"
#include "kernels/cpu/balls/unions.hpp"
#include "kernels/cpu/simd.hpp"

namespace hyperball::bench {
namespace {

constexpr std::size_t table_bytes = std::size_t{512} << 20U;
constexpr std::size_t list_length = 16;
constexpr std::size_t fetch_count = 1U << 20U;

struct Shape {
  Simd simd;
  CounterTraits counter;
  std::uint32_t row_bytes;

  [[nodiscard]] std::uint32_t registers() const { return row_bytes * counter.registers_per_byte; }
  [[nodiscard]] AnyCounter designed() const { return {counter.type, registers(), 1U << 20U, 1U << 20U}; }
};

void report_rates(benchmark::State& state, double unions, std::uint32_t row_bytes) {
  using benchmark::Counter;
  state.counters["unions"] = Counter(unions, Counter::kIsIterationInvariantRate);
  state.counters["bytes"] = Counter(unions * row_bytes, Counter::kIsIterationInvariantRate);
}

/// Touches each cache line of each row once, prefetching as the kernels do. `rows` is padded.
std::uint8_t fetch_rows(const std::uint8_t* const* rows, std::size_t count, std::size_t row_bytes) {
  const std::size_t ahead = cpu::rows_lead(row_bytes);
  std::uint8_t seen = 0;
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t line = 0; line < row_bytes; line += 64) {
      __builtin_prefetch(rows[i + ahead] + line);
      seen |= rows[i][line];
    }
  }
  return seen;
}

/// Rows at random places in a table that no cache holds.
std::vector<const std::uint8_t*> scattered_rows(std::uint32_t row_bytes) {
  static const Buffer<std::uint8_t> table = [] {
    Buffer<std::uint8_t> bytes(table_bytes);
    for (std::size_t i = 0; i < table_bytes; ++i) bytes[i] = static_cast<std::uint8_t>(mix(i) % 32);
    return bytes;
  }();
  std::vector<const std::uint8_t*> rows(fetch_count + cpu::rows_ahead);
  for (std::size_t i = 0; i < rows.size(); ++i)
    rows[i] = table.data() + draw(1, i) % (table_bytes / row_bytes) * row_bytes;
  return rows;
}

void time_fetch(benchmark::State& state, std::uint32_t row_bytes) {
  const std::vector<const std::uint8_t*> rows = scattered_rows(row_bytes);
  while (state.KeepRunning()) benchmark::DoNotOptimize(fetch_rows(rows.data(), fetch_count, row_bytes));
  report_rates(state, fetch_count, row_bytes);
}

void time_merge(benchmark::State& state, Shape shape) {
  const cpu::RowKernels kernels = cpu::row_kernels(shape.simd, shape.designed());
  const std::vector<const std::uint8_t*> rows = scattered_rows(shape.row_bytes);
  const Buffer<std::uint8_t> empty(shape.row_bytes);
  Buffer<std::uint8_t> merged(shape.row_bytes);
  kernels.merge(shape.row_bytes, empty.data(), rows.data(), list_length, merged.data());
  const unsigned bits = 8 / shape.counter.registers_per_byte;
  for (std::size_t bit = 0; bit < std::size_t{shape.row_bytes} * 8; bit += bits) {
    const auto value = [&](const std::uint8_t* row) {
      return (unsigned{row[bit / 8]} >> (bit % 8)) & ((1U << bits) - 1);
    };
    unsigned expected = 0;
    for (std::size_t i = 0; i < list_length; ++i) expected = std::max(expected, value(rows[i]));
    if (value(merged.data()) != expected) return state.SkipWithError("wrong union");
  }
  while (state.KeepRunning()) {
    for (std::size_t i = 0; i < fetch_count; i += list_length) {
      benchmark::DoNotOptimize(
          kernels.merge(shape.row_bytes, empty.data(), &rows[i], list_length, merged.data()));
    }
  }
  report_rates(state, fetch_count, shape.row_bytes);
}

void time_count(benchmark::State& state, Shape shape) {
  const AnyCounter counter = shape.designed();
  Buffer<std::uint8_t> row(shape.row_bytes);
  const std::uint64_t items = shape.counter.batched ? shape.registers() / 2 : counter.senders / 16;
  for (std::uint64_t item = 0; item < items; ++item)
    counter.visit([&](const auto& typed) { typed.add(typed.item({1, 0}, item), row.data()); });
  const cpu::RowKernels kernels = cpu::row_kernels(shape.simd, counter);
  const cpu::TallyTables tables = kernels.tables(counter, *std::max_element(row.begin(), row.end()) % 32);
  const double error = std::abs(kernels.count(counter, tables, row.data()) / static_cast<double>(items) - 1);
  if (!(error < 5 / std::sqrt(shape.registers()))) return state.SkipWithError("wrong count");
  while (state.KeepRunning()) benchmark::DoNotOptimize(kernels.count(counter, tables, row.data()));
  state.SetItemsProcessed(state.iterations());
  state.SetBytesProcessed(state.iterations() * shape.row_bytes);
}

const GraphData& kronecker_graph() {
  static const Graph graph = [] {
    const char* scale = std::getenv("HYPERBALL_BENCH_SCALE");
    return generate(Kronecker{scale != nullptr ? static_cast<unsigned>(std::stoul(scale)) : 20, 16, 0});
  }();
  return graph.data();
}

void time_round(benchmark::State& state, Shape shape) {
  const GraphData& graph = kronecker_graph();
  const Roles roles(graph.in, graph.out);
  const BallSetup setup(graph.in, graph.out, roles, shape.counter.type, shape.registers());
  const ScoreColumns scores(graph.in.nodes(), 1, false);
  const auto backend = cpu::make_ball_backend(setup.problem(scores.view()), shape.simd);
  // One batch of sources has few live arcs before round 3.
  const std::uint64_t timed = shape.counter.batched ? 3 : 2;
  const auto prepare = [&] {
    backend->start({1, 0});
    for (std::uint64_t number = 1; number < timed; ++number) backend->round({number, {1}});
  };
  prepare();
  const std::uint64_t live = [&] {
    std::uint64_t arcs = 0;
    for (const Node node : backend->modified_senders()) arcs += graph.out.degree(node);
    return arcs;
  }();
  const std::uint64_t unions = backend->round({timed, {1}}).unions;
  if (unions == 0 || unions > graph.in.arcs()) return state.SkipWithError("wrong number of unions");
  while (state.KeepRunning()) {
    prepare();
    const Stopwatch watch;
    backend->round({timed, {1}});
    state.SetIterationTime(watch.seconds());
  }
  report_rates(state, static_cast<double>(unions), shape.row_bytes);
  // Rows under the floor are not fetched, so a round passes more arcs than it makes unions.
  state.counters["arcs"] =
      benchmark::Counter(static_cast<double>(live), benchmark::Counter::kIsIterationInvariantRate);
}

/// The row of every arc, in the order of a round, from a list of addresses that was made beforehand.
void time_round_fetch(benchmark::State& state, std::uint32_t row_bytes) {
  const GraphData& graph = kronecker_graph();
  const Roles roles(graph.in, graph.out);
  const IndexedSet senders = roles.layout().senders;
  Buffer<std::uint8_t> table(senders.size * row_bytes);
  for (std::size_t i = 0; i < table.size(); i += 64) table[i] = static_cast<std::uint8_t>(mix(i));
  Buffer<const std::uint8_t*> rows(graph.in.arcs() + cpu::rows_ahead);
  for (std::size_t arc = 0; arc < rows.size(); ++arc) {
    rows[arc] = table.data() + senders.index(graph.in.csr().targets[arc % graph.in.arcs()]) * row_bytes;
  }
  while (state.KeepRunning()) {
    parallel_ranges(graph.in.arcs(), 1U << 16U, [&](std::size_t first, std::size_t last, std::size_t) {
      benchmark::DoNotOptimize(fetch_rows(&rows[first], last - first, row_bytes));
    });
  }
  report_rates(state, static_cast<double>(graph.in.arcs()), row_bytes);
}

void register_all() {
  using benchmark::RegisterBenchmark;
  for (const std::uint32_t row_bytes : {64U, 256U, 1024U}) {
    RegisterBenchmark(fmt::format("merge/{}/bare", row_bytes).c_str(), time_fetch, row_bytes)
        ->Unit(benchmark::kMillisecond);
    RegisterBenchmark(fmt::format("round/{}/bare", row_bytes).c_str(), time_round_fetch, row_bytes)
        ->UseRealTime()
        ->Unit(benchmark::kMillisecond);
    for (const Simd simd : supported_simd()) {
      for (const CounterTraits& counter : all_counters) {
        const Shape shape{simd, counter, row_bytes};
        const std::string tail = fmt::format("/{}/{}/{}", row_bytes, counter.name, name(simd));
        RegisterBenchmark(("merge" + tail).c_str(), time_merge, shape)->Unit(benchmark::kMillisecond);
        RegisterBenchmark(("count" + tail).c_str(), time_count, shape);
        RegisterBenchmark(("round" + tail).c_str(), time_round, shape)
            ->UseManualTime()
            ->Unit(benchmark::kMillisecond);
      }
    }
  }
}

}  // namespace
}  // namespace hyperball::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  hyperball::bench::register_all();
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
