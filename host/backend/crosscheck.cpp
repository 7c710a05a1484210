#include "host/backend/crosscheck.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "host/base/gpus.hpp"
#include "host/engine/partition.hpp"
#include "kernels/cpu/balls/ball_growth.hpp"

namespace hyperball {
namespace {

/// False for NaN.
bool agrees(double found, double expected, double scale) { return std::abs(found - expected) <= 1e-12 * scale; }

/// A back end with its own scores or arrivals.
class Contestant {
 public:
  Contestant(BallProblem problem, std::size_t counts, bool anchored, const MakeBalls& make)
      : scores(static_cast<Node>(problem.entries()), 2, true, anchored), arrivals(counts) {
    if (counts == 0) problem.gather_into(scores.view());
    problem.arrivals = arrivals;
    balls = make(problem);
  }

  [[nodiscard]] std::vector<std::uint8_t> rows(const std::vector<Node>& nodes, std::size_t row_bytes) const {
    std::vector<std::uint8_t> bytes(nodes.size() * row_bytes);
    balls->read_rows(nodes, bytes);
    return bytes;
  }

  ScoreColumns scores;
  std::vector<std::uint64_t> arrivals;
  std::unique_ptr<BallBackend> balls;
};

/// The number of unions may differ: a back end is free to leave out those that cannot change a row.
std::string compare_reports(const Counter& counter, const RoundReport& found, const RoundReport& expected) {
  if (found.modified != expected.modified)
    return fmt::format("{} rows changed, not {}", found.modified, expected.modified);
  const double growth = expected.growth.value(counter);
  if (agrees(found.growth.value(counter), growth, growth + counter.total)) return {};
  return fmt::format("a growth of {}, not {}", found.growth.value(counter), growth);
}

std::string compare_rows(const Contestant& tried, const Contestant& reference, const std::vector<Node>& holders,
                         std::size_t row_bytes) {
  const std::vector<std::uint8_t> found = tried.rows(holders, row_bytes);
  const std::vector<std::uint8_t> expected = reference.rows(holders, row_bytes);
  if (found != expected) {
    const auto byte = std::mismatch(found.begin(), found.end(), expected.begin()).first - found.begin();
    return fmt::format("the row of node {} differs", holders[static_cast<std::size_t>(byte) / row_bytes]);
  }
  return tried.arrivals != reference.arrivals ? "the arrivals differ" : "";
}

std::string compare_states(const Contestant& tried, const Contestant& reference,
                           const std::vector<Node>& holders, std::size_t row_bytes) {
  if (std::string difference = compare_rows(tried, reference, holders, row_bytes); !difference.empty())
    return difference;
  if (tried.balls->modified_senders() != reference.balls->modified_senders())
    return "the changed senders differ";

  tried.balls->pull_scores();
  const auto columns = tried.scores.columns();
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const std::span<const double> scores = reference.scores.columns()[i];
    for (std::size_t node = 0; node < scores.size(); ++node) {
      if (agrees(columns[i][node], scores[node], std::abs(scores[node]))) continue;
      return fmt::format("a score of node {} is {}, not {}", node, columns[i][node], scores[node]);
    }
  }
  return {};
}

/// Spoils the state of `tried`, and restores it as from a checkpoint.
void hand_over(const Contestant& tried, const Contestant& reference, const std::vector<Node>& holders,
               std::size_t row_bytes, const Pass& pass, std::uint64_t round) {
  tried.balls->clear_scores();
  tried.balls->start({~pass.key, 0});
  const auto columns = tried.scores.columns();
  for (std::size_t i = 0; i < columns.size(); ++i) {
    std::copy_n(reference.scores.columns()[i].begin(), columns[i].size(), columns[i].begin());
  }
  tried.balls->resume(pass, round);
  tried.balls->push_scores();
  tried.balls->write_rows(holders, reference.rows(holders, row_bytes), false);
  const std::vector<Node> modified = reference.balls->modified_senders();
  tried.balls->write_rows(modified, reference.rows(modified, row_bytes), true);
}

}  // namespace

Graph trial_graph(Node nodes, std::uint64_t seed) {
  std::vector<Node> sources;
  std::vector<Node> targets;
  std::vector<double> weights;
  std::uint64_t draws = 0;
  const auto below = [&](std::uint64_t bound) { return static_cast<Node>(draw(seed, draws++) % bound); };
  const Node core = nodes - std::min<Node>(nodes / 4, 4);
  const auto add = [&](Node source, Node target) {
    const bool isolated = source % 29 == 28 || target % 29 == 28;
    if (source < core && (isolated || source % 11 == 10)) return;
    sources.push_back(source);
    targets.push_back(target);
    weights.push_back(0.25 * static_cast<double>(1 + below(16)));
  };
  for (Node node = 0; node < core; ++node) {
    // Node 0 reaches most nodes, and most reach node 1 and the sink 10.
    add(0, node);
    add(node, 1 % core);
    if (node % 3 != 0) add(node, 10 % core);
    const Node degree = node % 101 == 5 && node < 10'000 ? below(std::min<Node>(core / 8, 1200) + 1) : below(3);
    for (Node arc = 0; arc < degree; ++arc) add(below(core), node);
  }
  if (core > 1) add(1, 0);
  for (Node node = core; node < nodes; ++node) add(node == core ? 0 : node - 1, node);
  return Graph::from_arcs(nodes, sources, targets, true, weights, {}, unless_asked_on_cpu({}));
}

std::string BallTrial::name() const {
  return fmt::format("{}, {}-byte rows{}{}{}{}{}", traits(counter).name, row_bytes,
                     heaviest > 0 ? ", node weights" : "", arrivals ? ", by source" : "",
                     ahead ? ", in batches" : "", anchored ? ", anchored" : "", twins ? ", twins" : "");
}

std::string compare_balls(const Lists& predecessors, const Lists& successors, const BallTrial& trial,
                          const MakeBalls& make) {
  const BallGraph graph{predecessors, successors};
  Partition partition(graph, nullptr);
  std::optional<TwinGroups> groups;
  if (trial.twins)
    partition.merge(groups.emplace(graph, partition.roles().layout().senders, Storage{Context()}));
  std::vector<std::uint64_t> weights;
  for (Node node = 0; node < predecessors.nodes(); ++node) {
    // Light nodes and heavy ones draw their rows in different ways.
    if (trial.heaviest > 0)
      weights.push_back(1 + draw(trial.seed, node) % (node % 8 == 0 ? trial.heaviest : 3));
  }
  const BallSetup setup(predecessors, successors, partition.roles(), trial.counter,
                        trial.row_bytes * traits(trial.counter).registers_per_byte, weights);
  const BallProblem problem = partition.localise(setup.problem());
  const AnyCounter& counter = problem.counter;
  std::vector<Node> holders;
  for (Node node = 0; node < problem.predecessors.nodes(); ++node) {
    if (problem.layout.senders.contains(node) || problem.layout.sinks.contains(node)) holders.push_back(node);
  }
  const std::size_t arrivals = trial.arrivals ? counter.registers * (weights.empty() ? 1 : 2) : 0;
  const bool anchored = trial.anchored && !counter.traits().batched;
  const Contestant tried(problem, arrivals, anchored, make);
  const Contestant reference(problem, arrivals, anchored, [](const BallProblem& own) {
    return cpu::make_ball_backend(own, Simd::portable);
  });

  const std::uint64_t batch =
      trial.seed % std::max<std::uint64_t>(1, divide_up(counter.senders, counter.registers));
  const Pass pass{mix(trial.seed), counter.traits().batched ? batch * counter.registers : 0};
  const auto round_of = [](std::uint64_t number) {
    return Round{number, {1 / to_double(number), to_double(number)}};
  };
  std::vector<Node> watched;
  for (std::size_t i = 0; trial.ahead && !trial.arrivals && i < holders.size();
       i += holders.size() / most_watched + 1)
    watched.push_back(holders[i]);
  const auto foreseen = [&](std::uint64_t number) {
    const bool allowed = trial.ahead && number != trial.resume_after + 1 && number <= trial.most_rounds;
    return allowed ? std::optional(round_of(number)) : std::nullopt;
  };
  tried.balls->foresee({foreseen, watched});
  tried.balls->start(pass);
  reference.balls->start(pass);
  for (std::uint64_t number = 1; number <= trial.most_rounds; ++number) {
    const Round round = round_of(number);
    const RoundReport expected = reference.balls->round(round);
    std::string difference = compare_reports(counter, tried.balls->round(round), expected);
    if (difference.empty()) difference = compare_rows(tried, reference, watched, trial.row_bytes);
    if (difference.empty() && !tried.balls->ahead())
      difference = compare_states(tried, reference, holders, trial.row_bytes);
    if (!difference.empty()) return fmt::format("round {}: {}", number, difference);
    if (expected.modified == 0) break;
    if (number == trial.resume_after) hand_over(tried, reference, holders, trial.row_bytes, pass, number);
  }
  return {};
}

std::string compare_products(const MatrixRows& rows, Multiplier& multiplier) {
  constexpr double untouched = 12345;
  const Node nodes = rows.lists.nodes();
  const Lists plain = rows.lists.unpacked();
  const Csr& lists = plain.csr();
  std::vector<double> x(nodes);
  for (std::uint64_t product = 0; product < 2; ++product) {
    for (Node node = 0; node < nodes; ++node) x[node] = static_cast<double>(draw(product, node)) * 0x1p-63 - 1;
    std::vector<double> y(nodes, untouched);
    multiplier.multiply(x.data(), y.data());
    for (Node node = 0; node < nodes; ++node) {
      const bool own = node >= rows.first && node < rows.last;
      double sum = own ? 0 : untouched;
      double scale = 0;
      for (std::uint64_t arc = lists.offsets[node]; own && arc < lists.offsets[node + 1]; ++arc) {
        const double term = (rows.weighted ? lists.weights[arc] : 1) * x[lists.targets[arc]];
        sum += term;
        scale += std::abs(term);
      }
      if (!agrees(y[node], sum, scale)) return fmt::format("entry {} is {}, not {}", node, y[node], sum);
    }
  }
  return {};
}

std::string compare_products(const MatrixRows& rows, DeviceVectors& device) {
  struct Carrier final : Multiplier {
    explicit Carrier(DeviceVectors& vectors) : device(vectors) {}
    void multiply(const double* x, double* y) override {
      const std::shared_ptr<double> from = device.take();
      const std::shared_ptr<double> to = device.take();
      device.put(x, from.get());
      device.multiply(0, from.get(), to.get());
      device.get(to.get(), y);
    }
    DeviceVectors& device;
  } carrier(device);
  return compare_products(rows, carrier);
}

}  // namespace hyperball
