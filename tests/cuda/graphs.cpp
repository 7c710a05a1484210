// Lists that a GPU builds and the order that it helps to find, against the CPU's.
#include <fstream>

#include "host/engine/sender_order.hpp"
#include "host/graph/build.hpp"
#include "hyperball/files.hpp"
#include "kernels/balls/ball_setup.hpp"
#include "tests/cuda/gpu.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/data.hpp"

namespace hyperball::test {
namespace {

void expect_same_graph(const GraphData& found, const GraphData& expected) {
  CHECK(compare_lists(found.out, expected.out) == no_difference);
  CHECK(compare_lists(found.in, expected.in) == no_difference);
  CHECK(found.in.same_as(found.out) == expected.in.same_as(expected.out));
  CHECK((found.self_loops == expected.self_loops && found.repeated_arcs == expected.repeated_arcs));
  CHECK(std::ranges::equal(found.loops, expected.loops, [](const Loop& a, const Loop& b) {
    return a.node == b.node && a.weight == b.weight;
  }));
}

/// Layers of so many nodes. Each node has an arc to one or two random nodes of the layer before.
void add_layers(const std::vector<Node>& widths, Node& nodes, std::vector<Node>& sources,
                std::vector<Node>& targets) {
  for (std::size_t layer = 0; layer < widths.size(); nodes += widths[layer++]) {
    for (Node arc = 0; layer > 0 && arc < widths[layer] * 3 / 2; ++arc) {
      sources.push_back(nodes + arc % widths[layer]);
      targets.push_back(nodes - 1 - static_cast<Node>(draw(nodes, arc) % widths[layer - 1]));
    }
  }
  // The root is a sender too.
  sources.push_back(targets[targets.size() - 1]);
  targets.push_back(nodes++);
}

}  // namespace

TEST_CASE("lists built on a GPU have the CPU's bytes, at awkward sizes") {
  if (!have_gpu()) return;
  const int gpu = first_gpu().index;
  unsigned turn = 0;
  // Two lists follow those of the nodes, so a key grows at 255 nodes.
  for (const Node nodes : {1, 2, 254, 255, 256, 257}) {
    for (const std::uint64_t arcs : {0, 1, 32, 33, 1025}) {
      ++turn;
      const cuda::ArcKind kind{turn % 2 == 0, turn % 3 != 0, turn % 3 == 2};
      CAPTURE(nodes, arcs, kind.directed, kind.weighted, kind.lengths);
      CHECK(compare_builds(nodes, arcs, kind, gpu, {.chunk_arcs = 400}) == no_difference);
    }
  }
}

TEST_CASE("lists of many tasks, with ends of over 16 bits, have the CPU's bytes", "[slow]") {
  if (!have_gpu()) return;
  CHECK(compare_builds(70'001, 40'001, {.directed = false, .weighted = true}, first_gpu().index, {}) ==
        no_difference);
}

TEST_CASE("a repeat's weights are added in the file's order") {
  if (!have_gpu()) return;
  // Each 1 is lost after 2^53, and kept before it.
  const std::vector<Node> sources{0, 1, 0, 1, 0, 1, 2, 2, 2};
  const std::vector<Node> targets{1, 0, 1, 0, 1, 0, 2, 2, 2};
  const std::vector<double> weights{0x1p53, 1, 1, 1, 1, 0x1p53, 1, 1, 0x1p53};
  const GraphData graph = Graph::from_arcs(3, sources, targets, true, weights, {}, on(Device::cuda)).data();
  CHECK(graph.out.csr().weights[0] == 0x1p53);
  CHECK(graph.out.csr().weights[1] == 0x1p53 + 2);
  CHECK(graph.loops.at(0).weight == 0x1p53 + 2);
  CHECK_THROWS_WITH(Graph::from_arcs(3, sources, targets, true, std::vector(9, 1e308), {}, on(Device::cuda)),
                    mentions("scale them down"));
}

TEST_CASE("a file loads on a GPU as on the CPU, and one direction is transposed there") {
  if (!have_gpu()) return;
  const TempFolder folder;
  std::string text;
  for (std::uint64_t i = 0; i < 600; ++i)
    text += std::to_string(draw(1, i) % 30 * 7) + " " + std::to_string(draw(2, i) % 30 * 7) + " 0." +
            std::to_string(i) + "\n";
  std::ofstream(folder.path("arcs.txt")) << text;
  for (const LoadOptions& options :
       {LoadOptions{}, LoadOptions{.undirected = true, .weighted = true}, LoadOptions{.lengths = true}}) {
    const GraphData expected = load_graph({folder.path("arcs.txt")}, options, on(Device::cpu)).data();
    GraphData found = load_graph({folder.path("arcs.txt")}, options, on(Device::cuda)).data();
    expect_same_graph(found, expected);
    found.in = {};
    add_predecessors(found, on(Device::cuda));
    CHECK(compare_lists(found.in, expected.in) == no_difference);
  }
}

TEST_CASE("the senders' order is the same with a GPU's help", "[slow]") {
  if (!have_gpu()) return;
  // A small world, and a deep tree whose width comes and goes. Each has a second wide tree.
  for (const Node tail : {0, 30}) {
    Node nodes = 0;
    std::vector<Node> sources;
    std::vector<Node> targets;
    std::vector<Node> widths{1, 1, 4500, 2000, 5};
    widths.insert(widths.end(), tail, 1);
    widths.insert(widths.end(), {1, 8000, 300});
    add_layers(widths, nodes, sources, targets);
    add_layers({1, 1, 4200, 1500}, nodes, sources, targets);
    const GraphData data = Graph::from_arcs(nodes, sources, targets).data();
    const Roles roles(data.in, data.out);
    const IndexedSet senders = roles.layout().senders;
    const BallSetup setup(data.in, data.out, roles, CounterType::strata, 32);
    const auto balls = on_gpu()(setup.problem());
    std::vector<Node> expected(senders.size);
    std::vector<Node> found(senders.size);
    order_senders({data.in, data.out}, senders, expected, {});
    unsigned helps = 0;
    order_senders({data.in, data.out}, senders, found, {}, [&](SearchQueue& queue) {
      const bool helped = balls->search(queue);
      helps += helped ? 1 : 0;
      return helped;
    });
    CHECK(helps == 3);
    CHECK((found == expected));
  }
}

}  // namespace hyperball::test
