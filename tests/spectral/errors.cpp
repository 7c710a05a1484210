// What the spectral measures refuse, and what they say.
#include <functional>
#include <limits>
#include <memory>

#include "host/graph/graph_data.hpp"
#include "hyperball/error.hpp"
#include "tests/spectral/run.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {

TEST_CASE("wrong options and undefined measures are refused with advice") {
  struct Case {
    const char* arcs;
    Measure measure;
    std::function<void(SpectralOptions&)> set;
    const char* words;
  };
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  const auto nothing = [](SpectralOptions&) {};
  const char* const knot = "0>1 1>2 2>0 0>2 2>3 3>1 3>4 4>0";
  const Case cases[] = {
      {"0>1 1>2", Measure::eigenvector, nothing, "use katz or pagerank"},
      {"0>1 1>1", Measure::eigenvector, nothing, "acyclic"},
      {"0>0", Measure::hub, nothing, "without arcs"},
      {"0>0", Measure::linerank, nothing, "without arcs"},
      {knot, Measure::pagerank, [](SpectralOptions& o) { o.damping = 1; }, "`damping`"},
      {knot, Measure::pagerank, [](SpectralOptions& o) { o.damping = nan; }, "`damping`"},
      {knot, Measure::pagerank, [](SpectralOptions& o) { o.tolerance = 0; }, "`tolerance`"},
      {knot, Measure::eigenvector, [](SpectralOptions& o) { o.tolerance = 1e-30; }, "did not converge"},
      {knot, Measure::katz, [](SpectralOptions& o) { o.attenuation = -1; }, "`attenuation`"},
      {"0>1 1>0", Measure::katz, [](SpectralOptions& o) { o.attenuation = 1; }, "must be below 1,"},
      {"0-1 1-2 2-0", Measure::katz, [](SpectralOptions& o) { o.attenuation = 0.6; }, "must be below 0.5,"},
      {"0>1 1>2", Measure::katz, [](SpectralOptions& o) { o.attenuation = 1e200; }, "overflow"},
      {"0>1", Measure::pagerank, [](SpectralOptions& o) { o.preference = {1}; }, "has 2 nodes"},
      {"0>1", Measure::pagerank,
       [](SpectralOptions& o) {
         o.preference = {0, 0};
       },
       "0 for every node"},
      {"0>1", Measure::pagerank,
       [](SpectralOptions& o) {
         o.preference = {2, -1};
       },
       "node '1' is -1"},
      {"0>1", Measure::pagerank,
       [](SpectralOptions& o) {
         o.preference = {nan, 1};
       },
       "node '0' is nan"},
  };
  for (const Case& c : cases) {
    SpectralOptions options;
    c.set(options);
    CAPTURE(c.arcs, name(c.measure));
    CHECK_THROWS_WITH(spectral_of(arcs_from_text(c.arcs).build(), c.measure, options), mentions(c.words));
  }
}

TEST_CASE("pagerank that cannot reach its tolerance is an error") {
  ArcGraph ring = arcs_from_text("50>0 49>0");
  for (Node v = 0; v < 49; ++v) ring.arcs.push_back({v, v + 1});
  SpectralOptions options;
  options.damping = 1 - 1e-9;
  CHECK_THROWS_WITH(by_products(ring.build(), Measure::pagerank, options), mentions("did not converge"));
}

TEST_CASE("a cycle through an arc that weighs 0 is no cycle") {
  const ArcGraph arcs{2, {{0, 1, 3}, {1, 0, 0}, {1, 1, 0}}};
  CHECK_THROWS_WITH(spectral_of(arcs.build(), Measure::eigenvector, with_weights(true)), mentions("acyclic"));
  CHECK(spectral_of(arcs.build(), Measure::katz, with_weights(true)) == std::vector<double>{1, 2.5});
}

TEST_CASE("weights that cannot be used are refused before the work") {
  CentralityOptions options;
  options.spectral.weighted = true;
  const Node ends[] = {0, 1, 0};
  CHECK_THROWS_AS(spectral::check_inputs(Graph::from_arcs(2, {ends, 2}, {ends + 1, 2}), options.spectral),
                  UsageError);

  // Readers refuse most of these, but a stored graph is mapped as it is.
  for (const double bad :
       {-1.0, std::numeric_limits<double>::quiet_NaN(), std::numeric_limits<double>::infinity(), 1e-310}) {
    const Graph good = arcs_from_text("0>1 1>0").build();
    auto data = std::make_shared<GraphData>(good.data());
    const double weights[] = {1, bad};
    data->out = Lists(2, Csr{data->out.csr().offsets, data->out.csr().targets, weights}, nullptr);
    CHECK_THROWS_WITH(spectral::check_inputs(Graph(data), options.spectral), mentions("arc from '1' to '0'"));
  }
}

TEST_CASE("every iterated measure keeps to the memory budget and can be interrupted") {
  const Graph graph = uniform_arcs(1000, 5000, 2).build();
  Context poor;
  poor.memory = graph.data().bytes() + 20'000;
  Context impatient;
  impatient.should_stop = [calls = 0]() mutable { return ++calls > 2; };
  for (const Measure measure :
       {Measure::pagerank, Measure::linerank, Measure::eigenvector, Measure::katz, Measure::hub}) {
    CHECK_THROWS_WITH(spectral_of(graph, measure, {}, poor), mentions("`memory` allows"));
    CHECK_THROWS_AS(spectral_of(graph, measure, {}, impatient), Interrupted);
  }
}

}  // namespace hyperball::test
