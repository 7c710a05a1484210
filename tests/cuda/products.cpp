// The matrix-vector product on a GPU against a plain loop.
#include "kernels/common/random.hpp"
#include "kernels/cuda/products/multiply.hpp"
#include "tests/cuda/gpu.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {
namespace {

std::unique_ptr<Multiplier> gpu_multiplier(const MatrixRows& rows, const cuda::Limits& limits = {}) {
  return cuda::make_multiplier(rows, first_gpu().index, first_gpu().free_bytes, limits);
}

/// Row i has `lengths[i]` entries.
Graph rows_of(Node nodes, const std::vector<Node>& lengths) {
  std::vector<Node> sources;
  std::vector<Node> targets;
  for (Node row = 0; row < lengths.size(); ++row) {
    for (Node entry = 0; entry < lengths[row]; ++entry) {
      sources.push_back(nodes - 1 - entry);
      targets.push_back(row);
    }
  }
  return Graph::from_arcs(nodes, sources, targets);
}

}  // namespace

TEST_CASE("products agree with a plain loop for rows of every length") {
  if (!have_gpu()) return;
  const Graph graphs[] = {Graph::from_arcs(0, {}, {}), Graph::from_arcs(5, {}, {}), trial_graph(33, 0),
                          trial_graph(1500, 0),
                          rows_of(34'000, {0, 1, 3, 4, 5, 31, 32, 33, 1023, 1024, 1025, 2048, 33'000})};
  for (const Graph& graph : graphs) {
    for (const bool weighted : {false, graph.weighted()}) {
      const MatrixRows rows{graph.data().in, weighted, 0, graph.nodes()};
      CHECK(compare_products(rows, *gpu_multiplier(rows)) == no_difference);
    }
  }
}

TEST_CASE("steps on vectors agree with a plain loop at the edges of warps and tiles") {
  if (!have_gpu()) return;
  for (const Node size : {1, 33, 512, 513, 17'000}) {
    const Graph graph = Graph::from_arcs(size, {}, {});
    const MatrixRows rows{graph.data().in, false, 0, size};
    CHECK(compare_steps(size, *cuda::make_device_vectors({&rows, 1}, 1, first_gpu().index)) == no_difference);
  }
}

TEST_CASE("the bytes of a product do not depend on bounds, packing or streaming") {
  if (!have_gpu()) return;
  const Graph graph = trial_graph(1500, 1);
  const Node nodes = graph.nodes();
  std::vector<double> x(nodes);
  for (Node node = 0; node < nodes; ++node) x[node] = 1 / static_cast<double>(1 + mix(node) % 1000);
  std::vector<double> whole(nodes);
  gpu_multiplier({graph.data().in, true, 0, nodes})->multiply(x.data(), whole.data());

  for (const Lists& lists : {graph.data().in, packed(graph.data().in)}) {
    for (const cuda::Limits limits : {all_streamed, {.chunk_arcs = 1, .kept_arcs = 2000}, {}}) {
      std::vector<double> y(nodes, -1);
      for (const auto& [first, last] : {std::pair<Node, Node>{128, nodes}, {128, 128}, {0, 128}}) {
        gpu_multiplier({lists, true, first, last}, limits)->multiply(x.data(), y.data());
      }
      CHECK((y == whole));
    }
  }
}

}  // namespace hyperball::test
