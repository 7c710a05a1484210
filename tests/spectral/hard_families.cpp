// Graphs on which iteration is slow or misleads, against Eigen's dense solvers in extended precision.
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <random>

#include "tests/spectral/run.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {
namespace {

using Square = Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic>;
using DenseColumn = Eigen::Matrix<long double, Eigen::Dynamic, 1>;

Node from_to(std::mt19937& random, Node least, Node most) { return least + random() % (most - least + 1); }

/// A clique with a path from its last node.
void add_lollipop(ArcGraph& graph, Node clique, Node tail) {
  const Node first = std::exchange(graph.nodes, graph.nodes + clique + tail);
  for (Node v = first + 1; v < graph.nodes; ++v) {
    for (Node u = v < first + clique ? first : v - 1; u < v; ++u) graph.add_edge(u, v);
  }
}

ArcGraph hard_graph(unsigned family, std::mt19937& random) {
  const Node nodes = from_to(random, 30, 70);
  ArcGraph graph{family < 3 ? nodes : 0, {}, family == 1 || family == 2};
  for (Node v = 0; v < graph.nodes; ++v) {
    if (family == 0 && v > 0) graph.add_edge(v - 1, v);
    if (family > 0)
      graph.arcs.push_back(
          {v, (v + 1) % nodes, family == 1 ? 1 : 1 + static_cast<double>(from_to(random, 0, 99)) / 40});
  }
  if (family == 1) graph.arcs.push_back({0, from_to(random, 2, 9)});
  if (family < 3) return graph;
  // Nearly tied parts, apart or joined by an edge that weighs next to nothing.
  const Node clique = from_to(random, 8, 11);
  const Node tail = from_to(random, 3, 4);
  add_lollipop(graph, clique, tail);
  add_lollipop(graph, clique, tail + from_to(random, 1, 3));
  if (family == 4) graph.add_edge(0, clique + tail, 1e-9);
  return graph;
}

std::vector<double> as_doubles(const DenseColumn& column) { return {column.begin(), column.end()}; }

/// The solution of x = 1 + M x.
DenseColumn series(const Square& matrix) {
  const Square system = Square::Identity(matrix.rows(), matrix.rows()) - matrix;
  return system.partialPivLu().solve(DenseColumn::Ones(matrix.rows()));
}

}  // namespace

TEST_CASE("paths, rings, weighted cycles and near ties get the dense solver's vector, or else an error",
          "[slow]") {
  std::mt19937 random(1);
  unsigned by_products_alone = 0;
  for (unsigned turn = 0; turn < 20; ++turn) {
    const ArcGraph arcs = hard_graph(turn % 5, random);
    const auto n = static_cast<Eigen::Index>(arcs.nodes);
    Square matrix = Square::Zero(n, n);
    for (const WeightedArc& arc : arcs.arcs)
      matrix(static_cast<Eigen::Index>(arc.target), static_cast<Eigen::Index>(arc.source)) = arc.weight;
    const Eigen::EigenSolver<Square> solver(matrix);
    Eigen::Index top = 0;
    const long double radius = solver.eigenvalues().real().maxCoeff(&top);

    SpectralOptions options = with_weights();
    options.damping = 1 - std::pow(10.0, -3.0 - turn % 7);
    Square walk = matrix;
    for (Eigen::Index u = 0; u < n; ++u) walk.col(u) *= options.damping / matrix.col(u).sum();
    const DenseColumn visits = series(walk);
    const std::pair<Measure, DenseColumn> references[] = {
        {Measure::eigenvector, solver.pseudoEigenvectors().col(top).cwiseAbs().normalized()},
        {Measure::katz, series(matrix * (0.85 / radius))},
        {Measure::pagerank, visits / visits.sum()}};
    for (const auto& reference : references) {
      const Measure measure = reference.first;
      const std::vector<double> expected = as_doubles(reference.second);
      const double scale = std::max(1.0, std::ranges::max(expected));
      CAPTURE(turn, name(measure));
      CHECK(largest_difference(spectral_of(arcs.build(), measure, options), expected) < 1e-7 * scale);
      if (measure == Measure::pagerank) continue;
      try {
        const std::vector<double> found = by_products(arcs.build(), measure, options);
        CHECK(largest_difference(found, expected) < 1e-5 * scale);
        ++by_products_alone;
      } catch (const Error& error) {
        CHECK_THAT(error.what(), mentions("certified") || mentions("not converge"));
      }
    }
  }
  CHECK(by_products_alone >= 20);
}

}  // namespace hyperball::test
