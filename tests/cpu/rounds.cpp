// The CPU back end against the naive loop, round by round.
#include <omp.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <random>

#include "kernels/balls/ball_setup.hpp"
#include "kernels/cpu/balls/ball_growth.hpp"
#include "kernels/cpu/simd.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/naive_balls.hpp"

namespace hyperball::test {
namespace {

class MemoryLog final : public cpu::RowLog {
 public:
  void append(std::span<const std::uint8_t> record) override {
    const std::lock_guard lock(mutex_);
    records_.emplace_back(record.begin(), record.end());
  }
  void drain(const std::function<void(std::span<const std::uint8_t>)>& apply) override {
    for (const auto& record : records_) apply(record);
    records_.clear();
  }

 private:
  std::mutex mutex_;
  std::vector<std::vector<std::uint8_t>> records_;
};

struct Trial {
  Node nodes;
  Arcs arcs;
  CounterType kind;
  std::uint32_t row_bytes;
  std::vector<std::uint64_t> weights = {};
  bool arrivals = false;
};

struct Way {
  Simd simd;
  int threads;
  bool spill;
};

std::vector<Way> ways() {
  const std::vector<Simd> sets = supported_simd();
  if (slowed) return {{sets.front(), 3, false}, {sets.front(), 3, true}};
  std::vector<Way> all;
  for (const Simd simd : sets) {
    all.push_back({simd, 1, false});
    all.push_back({simd, 3, simd == sets.back()});
  }
  return all;
}

/// One back end under test, and what it needs.
struct Subject {
  Simd simd;
  int threads;
  ScoreColumns scores;
  std::unique_ptr<MemoryLog> log;
  std::unique_ptr<BallBackend> backend;
};

bool nearly_equal(const std::vector<double>& expected, const double* found) {
  return std::equal(expected.begin(), expected.end(), found,
                    [](double a, double b) { return std::abs(a - b) <= 1e-12 * a; });
}

/// Every instruction set with one and three threads, the last also with spilling, for two passes in a row.
void compare_with_naive(const Trial& trial) {
  const Lists predecessors = make_lists(trial.nodes, trial.arcs, true);
  const Lists successors = make_lists(trial.nodes, trial.arcs);
  const Roles roles(predecessors, successors);
  const std::uint32_t registers = trial.row_bytes * traits(trial.kind).registers_per_byte;
  const BallSetup setup(predecessors, successors, roles, trial.kind, registers, trial.weights);
  std::vector<std::uint64_t> arrivals(trial.arrivals ? registers * (trial.weights.empty() ? 1 : 2) : 0);
  std::vector<Subject> subjects;
  for (const auto& [simd, threads, spill] : ways()) {
    omp_set_num_threads(threads);
    const bool scored = !trial.arrivals || spill;
    Subject subject{simd, threads, ScoreColumns(trial.nodes, 1, true),
                    spill ? std::make_unique<MemoryLog>() : nullptr, nullptr};
    subject.backend = cpu::make_ball_backend(setup.problem(scored ? subject.scores.view() : Scores(), arrivals),
                                             simd, subject.log.get());
    subjects.push_back(std::move(subject));
  }

  for (const Pass pass : {Pass{trial.nodes + registers, 0}, Pass{7, trial.nodes / 3}}) {
    if (slowed && pass.first_source > 0) break;
    NaiveBalls naive(setup.problem({}, arrivals), pass);
    for (Subject& subject : subjects) {
      omp_set_num_threads(subject.threads);
      for (const std::span<double> column : subject.scores.columns())
        std::fill(column.begin(), column.end(), 0);
      subject.backend->start(pass);
    }
    for (std::uint64_t number = 1, modified = 1; modified > 0; ++number) {
      modified = naive.round();
      const std::vector<std::uint8_t> expected = naive.rows();
      for (Subject& subject : subjects) {
        CAPTURE(trial.nodes, trial.kind, trial.row_bytes, subject.simd, subject.threads, number);
        omp_set_num_threads(subject.threads);
        const RoundReport report = subject.backend->round({number, {1 / static_cast<double>(number)}});
        std::vector<std::uint8_t> rows(expected.size());
        subject.backend->read_rows(naive.holders(), rows);
        REQUIRE((rows == expected));
        REQUIRE(report.modified == modified);
        REQUIRE((subject.backend->modified_senders() == naive.modified_senders));
        REQUIRE((arrivals == naive.arrivals));
        if (trial.arrivals && !subject.log) continue;
        const Scores& scores = subject.scores.view();
        const Counter counter = setup.problem().counter;
        REQUIRE(report.growth.value(counter) ==
                Approx(naive.growth).epsilon(1e-9).margin(trial.nodes / counter.growth_unit));
        REQUIRE(nearly_equal(naive.size, scores.size));
        REQUIRE(nearly_equal(naive.harmonic, scores.sums[0]));
        REQUIRE(nearly_equal(naive.eccentricity, scores.eccentricity));
      }
    }
  }
}

/// For the first batch of the exact counter, up to the first round that changes nothing.
std::vector<std::uint64_t> unions_by_round(Node nodes, const Arcs& arcs, std::uint32_t registers) {
  const Lists predecessors = make_lists(nodes, arcs, true);
  const Lists successors = make_lists(nodes, arcs);
  const Roles roles(predecessors, successors);
  const BallSetup setup(predecessors, successors, roles, CounterType::exact, registers);
  const ScoreColumns scores(nodes, 0, false);
  const auto backend = cpu::make_ball_backend(setup.problem(scores.view()), resolve_simd(Simd::automatic));
  backend->start({});
  std::vector<std::uint64_t> unions;
  for (std::uint64_t modified = 1; modified > 0;) {
    const RoundReport report = backend->round({unions.size() + 1, {}});
    unions.push_back(report.unions);
    modified = report.modified;
  }
  return unions;
}

constexpr auto all_kinds = [] {
  std::array<CounterType, all_counters.size()> types{};
  std::ranges::transform(all_counters, types.begin(), &CounterTraits::type);
  return types;
}();

std::vector<CounterType> kinds_of_long_cases() {
  if (slowed) return {CounterType::strata};
  return {all_kinds.begin(), all_kinds.end()};
}

std::vector<std::uint64_t> random_weights(Node nodes, unsigned bits) {
  std::mt19937_64 random(bits);
  std::vector<std::uint64_t> weights(nodes);
  for (std::uint64_t& weight : weights) {
    const std::uint64_t width = random() % (bits + 1);
    weight = random() % (std::uint64_t{1} << width);
  }
  return weights;
}

TEST_CASE("registers equal the naive loop's for every row size") {
  for (const CounterType kind : all_kinds) {
    for (std::uint32_t row_bytes = 16; row_bytes <= 1024; row_bytes *= 2) {
      const Node nodes = (row_bytes <= 64 ? 331 : 97) / (slowed ? 2 : 1);
      compare_with_naive({nodes, random_arcs(nodes, std::uint64_t{nodes} * 6, row_bytes), kind, row_bytes});
    }
  }
  compare_with_naive({9, random_arcs(9, 20, 1), CounterType::hll, 65536});
  compare_with_naive({9, random_arcs(9, 20, 1), CounterType::deck, 32768});
}

TEST_CASE("wide rows that settle equal the naive loop's", "[slow]") {
  for (const std::uint32_t row_bytes : {128, 256, 512}) {
    const Node nodes = row_bytes * 5;
    compare_with_naive(
        {nodes, random_arcs(nodes, std::uint64_t{nodes} * 5, 1), CounterType::strata, row_bytes});
  }
}

TEST_CASE("a list too long for the schedule is merged beside a sweep", "[slow]") {
  // Node 0 hears from the last 66,000 nodes at once, and from the others a few rounds later.
  constexpr Node nodes = 96000;
  Arcs arcs;
  for (Node node = 1; node < nodes; ++node) {
    if (node >= 30000) arcs.emplace_back(node, 0);
    if (node + 15000 < nodes) arcs.emplace_back(node, node + 15000);
  }
  compare_with_naive({nodes, arcs, CounterType::strata, 16});
}

TEST_CASE("registers equal the naive loop's for awkward numbers of nodes") {
  for (const CounterType kind : all_kinds) {
    for (const Node nodes : {0, 1, 2, 63, 64, 65, 129}) {
      compare_with_naive({nodes, random_arcs(nodes, std::uint64_t{nodes} * 2, nodes), kind, 32});
    }
  }
}

TEST_CASE("registers equal the naive loop's on a dense graph, where unions stop at the ceiling") {
  for (const CounterType kind : all_kinds) compare_with_naive({401, random_arcs(401, 20000, 5), kind, 16});
}

TEST_CASE("a round without the filter meets no row of an earlier pass", "[slow]") {
  // A chain's third node stands still in round 2 if the first one's item hides behind those that it has.
  constexpr Node core = 6000;
  constexpr Node chains = 700;
  Arcs arcs;
  for (std::uint64_t i = 0; i < 24 * std::uint64_t{core}; ++i)
    arcs.emplace_back(draw(1, i) % core, draw(2, i) % core);
  for (Node first = core; first < core + 4 * chains; first += 4)
    arcs.insert(arcs.end(), {{first, first + 1}, {first + 1, first + 2}, {first + 2, first + 3}});
  compare_with_naive({core + 4 * chains, arcs, CounterType::hll, 128});
}

TEST_CASE("rows under the floor are not fetched, and no register differs") {
  // 400 relays hear from the nodes 0 to 19, and a few also from one of 20 to 127. 60 listeners hear from most
  // relays.
  constexpr Node nodes = 588;
  Arcs arcs;
  std::uint64_t relayed = 0;
  for (Node relay = 128; relay < 528; ++relay) {
    for (Node core = 0; core < 20; ++core) arcs.emplace_back(core, relay);
    for (Node listener = 528; listener < nodes; ++listener) {
      if ((relay + listener) % 7 == 0) continue;
      arcs.emplace_back(relay, listener);
      ++relayed;
    }
  }
  for (Node rare = 20; rare < 128; ++rare) arcs.emplace_back(rare, 250 + rare / 2 * 4);
  for (const CounterType kind : kinds_of_long_cases()) {
    for (const std::uint32_t row_bytes : {16, slowed ? 128 : 512})
      compare_with_naive({nodes, arcs, kind, row_bytes});
  }

  // Round 2 has no ceiling. Only 54 relays are above the floor.
  CHECK(unions_by_round(nodes, arcs, 128).at(1) < relayed / 2);
}

TEST_CASE("registers equal the naive loop's with hubs and sparse rounds", "[slow]") {
  const Node nodes = 9001;
  Arcs arcs = random_arcs(nodes, 14000, 3);
  for (Node node = 0; node < 8900; node += 2) arcs.insert(arcs.end(), {{node, 4}, {node + 1, 10}});
  for (const CounterType kind : all_kinds) compare_with_naive({nodes, arcs, kind, 16});
}

TEST_CASE("a hub's unions are shared among threads") {
  Arcs arcs{{4200, 4201}};
  for (Node node = 1; node < 4200; ++node)
    arcs.insert(arcs.end(), {{node, 4200}, {node % 7 == 0 ? 0 : node, node}});
  for (Node node = 1; node < 4200; node += 2) arcs.emplace_back(node, node + 1);
  for (Node node = 0; node < 3000; ++node) arcs.insert(arcs.end(), {{node, 4198}, {node, 4199}});
  compare_with_naive({4202, arcs, CounterType::deck, 16});
}

TEST_CASE("registers equal the naive loop's where many nodes share runs of predecessors") {
  // Sites of 70 pages in a ring. Each page points to the next one, and most to their site's first five.
  constexpr Node nodes = 420;
  Arcs arcs;
  for (Node page = 0; page < nodes; ++page) {
    arcs.emplace_back(page, page % 10 == 9 ? (page + 71) % nodes : page + 1);
    for (Node i = 0; i < 5 && page % 53 != 0; ++i) arcs.emplace_back(page, page / 70 * 70 + i);
  }
  for (const CounterType kind : kinds_of_long_cases()) compare_with_naive({nodes, arcs, kind, 32});
}

TEST_CASE("registers equal the naive loop's with node weights") {
  for (const CounterType kind :
       {CounterType::hll, CounterType::exact, CounterType::deck, CounterType::strata}) {
    for (const unsigned bits : {3, 40})
      compare_with_naive({211, random_arcs(211, 700, bits), kind, 32, random_weights(211, bits)});
  }
}

TEST_CASE("arrivals by source equal the naive loop's") {
  compare_with_naive({701, random_arcs(701, 6000, 2), CounterType::exact, 16, {}, true});
  compare_with_naive({150, random_arcs(150, 500, 2), CounterType::exact, 64, random_weights(150, 20), true});
}

TEST_CASE("a round on a long path does not look at the rest of the graph") {
  // 0 -> 1 -> ... -> 299, beside a clique that settles in one round.
  Arcs arcs;
  for (Node node = 0; node < 299; ++node) arcs.emplace_back(node, node + 1);
  for (Node pair = 0; pair < 100 * 100; ++pair) arcs.emplace_back(300 + pair / 100, 300 + pair % 100);
  const std::vector<std::uint64_t> unions = unions_by_round(400, arcs, 512);
  for (std::uint64_t number = 3; number <= 300; ++number) REQUIRE(unions.at(number - 1) == 300 - number);
}

}  // namespace
}  // namespace hyperball::test
