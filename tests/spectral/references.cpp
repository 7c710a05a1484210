// The iterated measures against dense forms of their definitions, on random graphs.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "tests/spectral/dense.hpp"
#include "tests/spectral/run.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {

TEST_CASE("every measure agrees with its dense form, with and without weights, loops and direction") {
  for (std::uint64_t seed = 0; seed < (slowed ? 16 : 48); ++seed) {
    ArcGraph arcs = uniform_arcs(static_cast<Node>(5 + seed % 19), 12 + seed, seed, seed % 3 != 0);
    if (arcs.directed) {
      // A cycle, a dead end, and a node whose only arc weighs 0.
      const Node last = arcs.nodes;
      arcs.nodes += 3;
      arcs.arcs.insert(arcs.arcs.end(),
                       {{0, last, 1.25}, {last, 0}, {1, last + 1}, {2, last + 2}, {last + 2, 0, 0}});
    }
    SpectralOptions options;
    options.weighted = (seed & 1U) != 0;
    options.keep_loops = (seed & 2U) != 0;
    if ((seed & 4U) != 0) {
      options.damping = 0.95;
      options.attenuation = 0.04;
      for (Node v = 0; v < arcs.nodes; ++v) options.preference.push_back(static_cast<double>(v % 3));
    }
    const Graph graph = arcs.build();
    for (const Measure measure : {Measure::pagerank, Measure::linerank, Measure::eigenvector, Measure::katz,
                                  Measure::hub, Measure::authority}) {
      CAPTURE(seed, name(measure));
      const std::vector<double> expected = dense_scores(arcs, measure, options);
      for (const std::vector<double>& found :
           {spectral_of(graph, measure, options), by_products(graph, measure, options)}) {
        CHECK(largest_difference(found, expected) < 1e-9 * std::max(1.0, std::ranges::max(expected)));
        CHECK(std::ranges::min(found) >= 0);
      }
    }
  }
}

TEST_CASE("sparse directed graphs, with many strong components and tied radii, get true eigenvectors",
          "[slow]") {
  unsigned cyclic = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const ArcGraph arcs = uniform_arcs(24, 24 + seed % 20, seed);
    SpectralOptions options;
    options.keep_loops = seed % 2 == 0;
    const double radius = dense_radius(arcs, options);
    CAPTURE(seed, radius);
    if (radius < 0.5) {
      CHECK_THROWS_WITH(spectral_of(arcs.build(), Measure::eigenvector, options), mentions("acyclic"));
      continue;
    }
    ++cyclic;
    for (const std::vector<double>& x : {spectral_of(arcs.build(), Measure::eigenvector, options),
                                         by_products(arcs.build(), Measure::eigenvector, options)}) {
      std::vector<double> image(x.size());
      for (const WeightedArc& arc : arcs.arcs) {
        if (options.keep_loops || arc.source != arc.target) image[arc.target] += x[arc.source] / radius;
      }
      CHECK(largest_difference(image, x) < 1e-9);
      CHECK(std::inner_product(x.begin(), x.end(), x.begin(), 0.0) == Approx(1));
    }
  }
  CHECK(cyclic > 200);
}

TEST_CASE("a loose tolerance is still a bound on the error", "[slow]") {
  // Long paths and cycles give many slow modes.
  ArcGraph arcs = uniform_arcs(60, 30, 5);
  arcs.nodes = 120;
  for (Node v = 60; v < 120; ++v) arcs.arcs.insert(arcs.arcs.end(), {{v % 7 == 0 ? v - 60 : v - 1, v}});
  arcs.arcs.insert(arcs.arcs.end(), {{110, 106}, {76, 70}});
  const Graph graph = arcs.build();
  SpectralOptions options;
  options.damping = 0.97;
  options.attenuation = 0.6;
  for (const Measure measure : {Measure::pagerank, Measure::linerank, Measure::katz}) {
    const std::vector<double> expected = dense_scores(arcs, measure, options);
    for (const double tolerance : {1e-1, 1e-3, 1e-6, 1e-12}) {
      options.tolerance = tolerance;
      const std::vector<double> found = spectral_of(graph, measure, options);
      double error = 0;
      for (Node v = 0; v < arcs.nodes; ++v) {
        const double off = std::abs(found[v] - expected[v]);
        error = measure == Measure::katz ? std::max(error, off / expected[v]) : error + off;
      }
      CAPTURE(name(measure), tolerance);
      CHECK(error <= tolerance);
    }
  }
}

TEST_CASE("extrapolation removes the slow mode of katz near its limit") {
  const ArcGraph arcs = arcs_from_text("0-1 0-2 0-3 0-4");
  SpectralOptions options;
  options.attenuation = 0.49995;
  std::uint64_t steps = 0;
  Context context;
  context.on_progress = [&](const Progress&) { ++steps; };
  const std::vector<double> expected = dense_scores(arcs, Measure::katz, options);
  CHECK(largest_difference(spectral_of(arcs.build(), Measure::katz, options, context), expected) <
        1e-9 * expected[0]);
  CHECK(steps < 100);  // Plain steps would take 230,000.
}

}  // namespace hyperball::test
