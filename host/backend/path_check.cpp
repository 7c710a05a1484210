// Runs Brandes's algorithm from some sources on a GPU, and on the host.
#include <fmt/core.h>

#include <cmath>

#include "host/backend/crosscheck.hpp"
#include "kernels/common/random.hpp"
#include "kernels/cpu/brandes/brandes.hpp"
#include "kernels/cuda/brandes/brandes.hpp"

namespace hyperball {
namespace {

std::vector<Source> trial_sources(Node nodes, const PathTrial& trial) {
  std::vector<Source> sources(trial.sources);
  const double share = 1 / to_double(sources.size());
  for (std::size_t i = 0; i < sources.size(); ++i) {
    // Some pairs start together, and others apart.
    sources[i] = {static_cast<Node>(draw(1, i) % nodes), static_cast<Node>(draw(2, i / 2) % 3 * (i % 2)),
                  draw_fraction(3, i) * share, (draw_fraction(4, i) - 0.5) * share};
    if (trial.overflows && i / batch_lanes == 1) sources[i].node = nodes - 3;
  }
  return sources;
}

}  // namespace

std::string PathTrial::name() const {
  const char* const credits[] = {"", ", with squares", ", scaled"};
  return fmt::format("betweenness of {}{}{}{}{}{}", of_arcs ? "arcs" : "nodes",
                     credits[static_cast<int>(credit)], weighted ? ", weighted" : "", trips ? ", trips" : "",
                     radii.size() > 1 ? ", radii" : "", overflows ? ", overflowing" : "");
}

std::string compare_paths(const Lists& predecessors, const Lists& successors, const PathTrial& trial, int gpu,
                          const cuda::Limits& limits) {
  const Node nodes = successors.nodes();
  cpu::BrandesTask task;
  task.successors = successors;
  task.usual_weight = 1 / to_double(nodes);
  task.of_arcs = trial.of_arcs;
  task.radii = trial.radii;
  task.credit = trial.credit;
  std::vector<NodeWeights> weights(trial.weighted || trial.overflows ? nodes : 0);
  for (Node node = 0; node < weights.size(); ++node)
    weights[node] = {draw_fraction(5, node) * task.usual_weight, to_double(1 + draw(6, node) % 3)};
  if (trial.overflows) weights[nodes - 4].copies = weights[nodes - 3].copies = 0x1p1000;
  task.weights = weights;
  // A node's trips go to its predecessors, some of which it does not reach.
  std::vector<double> amounts(trial.trips ? predecessors.arcs() : 0);
  for (std::size_t i = 0; i < amounts.size(); ++i) amounts[i] = draw_fraction(7, i) * task.usual_weight;
  if (trial.trips) task.trips = {predecessors.csr().offsets, predecessors.csr().targets, amounts.data()};

  std::vector<DependencySums> expected;
  std::vector<DependencySums> found;
  for (std::size_t i = 0; i < 2 * trial.radii.size(); ++i)
    (i % 2 == 0 ? expected : found).emplace_back(task.items(), trial.credit != Credit::whole);
  const std::vector<Source> sources = trial_sources(nodes, trial);
  const auto from = [&](std::size_t first, std::size_t count) {
    return std::span(sources).subspan(first, std::min(count, sources.size() - first));
  };
  const std::function<void()> silent = [] {};
  cpu::BrandesSpace space(task, batch_lanes, 0);
  std::vector<std::size_t> overflowed;
  for (std::size_t first = 0; first < sources.size(); first += batch_lanes) {
    if (!cpu::add_dependencies(task, from(first, batch_lanes), Simd::portable, space, expected, silent))
      overflowed.push_back(first);
  }
  const auto counter = cuda::make_path_counter(task, predecessors, gpu, trial.slots, limits);
  std::vector<std::size_t> left_out;
  for (std::size_t first = 0; first < sources.size(); first += counter->capacity()) {
    for (const std::size_t place : counter->search(from(first, counter->capacity()), silent))
      left_out.push_back(first + place);
  }
  counter->move_sums(found);
  if (left_out != overflowed || overflowed.empty() == trial.overflows) return "other batches overflow";
  for (std::size_t radius = 0; radius < found.size(); ++radius) {
    const std::span<FixedSum> sums = found[radius].all();
    if (const auto differing = std::ranges::mismatch(sums, expected[radius].all()).in1; differing != sums.end())
      return fmt::format("sum {} within radius {} differs", differing - sums.begin(), trial.radii[radius]);
  }
  return {};
}

}  // namespace hyperball
