// What the cases on an emulated machine share.
#pragma once

#include "hyperball/centrality.hpp"
#include "hyperball/generate.hpp"
#include "kernels/balls/ball_setup.hpp"
#include "tests/cuda/gpu.hpp"
#include "tests/emulator/emulator.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {

/// Puts the usual machine back when the test ends.
struct OnMachine : NoCopy {
  explicit OnMachine(const emulator::Machine& machine = {}) { emulator::reset(machine); }
  ~OnMachine() { emulator::reset(); }
};

/// A context that keeps its notices.
struct Listener {
  explicit Listener(Device device) {
    context.device = device;
    context.on_notice = [this](std::string_view line) { notices += line; };
  }

  Context context;
  std::string notices;
};

inline CentralityOptions harmonic_with(CounterType counter, std::uint32_t registers) {
  CentralityOptions options;
  options.balls.counter = counter;
  options.balls.registers = registers;
  return options;
}

/// A barbell among so many isolated nodes that `auto` takes it for a large job, while few rows have work to do.
inline Graph seemingly_large() {
  const Graph core = generate(Barbell{.clique = 150, .path = 2});
  std::vector<Node> sources;
  std::vector<Node> targets;
  ListScratch scratch;
  for (Node node = 0; node < core.nodes(); ++node) {
    for (const Node target : core.data().out.list(node, scratch)) {
      // Whole cliques would be merged as twins.
      if (draw(node, target) % 16 == 0) continue;
      sources.push_back(node);
      targets.push_back(target);
    }
  }
  return Graph::from_arcs(1U << 21U, sources, targets);
}

inline cuda::BallSizes sizes_of(const Graph& graph, std::uint32_t row_bytes, unsigned columns) {
  const Roles roles(graph.data().in, graph.data().out);
  return {
      graph.nodes(), graph.data().in.arcs(), roles.layout().senders.size, roles.layout().sinks.size, row_bytes,
      columns};
}

}  // namespace hyperball::test
