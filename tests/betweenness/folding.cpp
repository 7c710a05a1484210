// Scores through the folds, and linear scaling, against the definition: with and without weights of pairs.
#include "host/betweenness/estimator.hpp"
#include "host/betweenness/strata.hpp"
#include "kernels/common/random.hpp"
#include "tests/betweenness/naive.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {
namespace {

/// The bits of the seed choose the kind of graph and of job.
struct FoldingCase {
  explicit FoldingCase(std::uint64_t seed)
      : arcs(foldable_arcs(static_cast<Node>(6 + seed % 7), seed, (seed & 1U) != 0)),
        built(arcs.build()),
        ties(built.data(), context),
        graph{{built.data().in, built.data().out}, (seed & 2U) != 0},
        task{(seed & 4U) != 0, {HUGE_VAL}, &ties, context, job} {
    if ((seed & 8U) != 0) task.radii = {to_double(seed / 16 % 3), 5, 2};
    // Few values, so that some twins have the same.
    for (Node node = 0; (seed & 16U) != 0 && node < arcs.nodes; ++node)
      graph.weights.push_back({draw(seed, node) % 5 == 0 ? 0 : 0.75, draw(seed, node) % 7 == 0 ? 30.5 : 1e-3});
  }

  [[nodiscard]] double error_of(const Estimates& scores, std::size_t radius) const {
    const NaiveScores expected = naive_scores(arcs, graph.lengths, task.radii[radius], graph.weights);
    return largest_difference(scores.values, task.of_arcs ? expected.arcs : expected.nodes);
  }

  /// The sum over all sources.
  [[nodiscard]] std::vector<Estimates> credits(const PairGraph& along, Credit credit) const {
    const std::unique_ptr<Searches> searches = make_searches(along, task);
    Pace pace(context, 1, false);
    return searches->run(draw_sources(along, searches->sources(), along.nodes(), 0), credit, pace);
  }

  [[nodiscard]] std::vector<Estimates> scaled_both_ways() const {
    std::vector<Estimates> sums = credits(graph, Credit::scaled);
    const std::vector<Estimates> backward = credits(graph.turned(), Credit::scaled);
    std::vector<std::uint64_t> reverses;
    if (task.of_arcs) reverses = reverse_arcs(graph.successors, graph.predecessors);
    for (std::size_t i = 0; i < sums.size(); ++i) blend(sums[i], 1, backward[i], 1, reverses);
    return sums;
  }

  Context context;
  SearchJob job{SearchStages(context)};
  ArcGraph arcs;
  Graph built;
  Ties ties;
  PairGraph graph;
  SearchTask task;
};

}  // namespace

TEST_CASE("exact scores through trees and twins equal the definition") {
  std::array<std::uint64_t, 2> spared{};
  for (std::uint64_t seed = 0; seed < 128; ++seed) {
    const FoldingCase one(seed);
    Estimator estimator(one.graph, one.task);
    estimator.search_all();
    CAPTURE(seed);
    for (std::size_t radius = 0; radius < one.task.radii.size(); ++radius)
      CHECK(one.error_of(estimator.scores(radius), radius) < 1e-10);
    spared[one.graph.lengths ? 1 : 0] +=
        make_searches(one.graph, one.task)->sources().size() - estimator.all_sources();
  }
  // By length only trees fold.
  CHECK(spared[1] > 64);
  CHECK(spared[0] > spared[1] + 64);
}

TEST_CASE("the scaled credits of all searches, forward and backward, add up to the definition") {
  for (std::uint64_t seed = 0; seed < 64; ++seed) {
    const FoldingCase one(seed);
    const std::vector<Estimates> sums = one.scaled_both_ways();
    CAPTURE(seed);
    for (std::size_t radius = 0; radius < sums.size(); ++radius)
      CHECK(one.error_of(sums[radius], radius) < 1e-10);

    // With zones, and with a length of 0 for some arcs, they add up to the whole credits.
    if (!one.graph.lengths) continue;
    FoldingCase split(seed);
    for (WeightedArc& arc : split.arcs.arcs)
      arc.weight *= arc.source / 2 == arc.target / 2 || std::min(arc.source, arc.target) == 9 ? 0 : 1;
    split.built = split.arcs.build();
    split.graph.successors = split.built.data().out;
    split.graph.predecessors = split.built.data().in;
    split.graph.zones = 10;
    split.ties.has_void_arcs = true;
    CHECK(largest_difference(split.scaled_both_ways()[0].values,
                             split.credits(split.graph, Credit::whole)[0].values) < 1e-10);
  }
}

TEST_CASE("the squares are of the contrasts of pairs, also where their lanes part") {
  for (const std::uint64_t seed : {0, 1, 3, 4, 7, 13}) {
    const FoldingCase one(seed);
    const std::unique_ptr<Searches> searches = make_searches(one.graph, one.task);
    Pace pace(one.context, 1, false);
    const auto credits = [&](std::vector<Source> sources) {
      return searches->run(std::move(sources), Credit::scaled, pace).back();
    };
    const std::vector<Source> sources = draw_sources(one.graph, searches->sources(), 6, seed);
    std::vector<double> expected(one.graph.items(one.task.of_arcs));
    for (std::size_t i = 0; i < sources.size(); i += 2) {
      const Estimates first = credits({{sources[i].node, 0, 1, 0}});
      const Estimates second = credits({{sources[i + 1].node, 0, 1, 0}});
      for (std::size_t item = 0; item < expected.size(); ++item)
        expected[item] =
            std::hypot(expected[item], sources[i].contrast * (first.values[item] - second.values[item]));
    }
    CAPTURE(seed);
    CHECK(std::ranges::max(expected) > 1);
    // A lane that waits for its pair is kept as a float.
    CHECK(largest_difference(credits(sources).errors.value(), expected) < 1e-4);
  }
}

}  // namespace hyperball::test
