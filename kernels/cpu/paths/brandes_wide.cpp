// Each node has an exponent of its own, because counts at one level can differ by more than the range of a
// double. A node's exponent is never below those of its predecessors on shortest paths.
#include "kernels/cpu/paths/brandes_wide.hpp"

namespace hyperball::cpu {
namespace {

constexpr double radix = 0x1p256;
constexpr Node nodes_between_reports = 1U << 18U;

/// radix^-difference, or 0 where a term is too small to change a sum.
double scaled_down(Node difference) {
  constexpr double factors[] = {1, 1 / radix, 1 / (radix * radix)};
  return difference < 3 ? factors[difference] : 0;
}

}  // namespace

WideBrandes::WideBrandes(const Lists& graph, std::uint64_t longest)
    : graph_(graph.csr()), longest_(longest), states_(graph.nodes()), queue_(graph.nodes()) {}

double WideBrandes::bytes(Node nodes) { return static_cast<double>(nodes) * (sizeof(State) + sizeof(Node)); }

/// Returns the number of nodes reached.
Node WideBrandes::count_paths(Node source, const std::function<void()>& progress) {
  states_[source] = {1, 0, 1};
  queue_[0] = source;
  Node reached = 1;
  for (Node next = 0; next < reached; ++next) {
    if (next % nodes_between_reports == nodes_between_reports - 1) progress();
    const Node node = queue_[next];
    if (State& state = states_[node]; state.digits >= radix)
      state = {state.digits / radix, state.scale + 1, state.level};
    const State from = states_[node];
    if (from.level > longest_) continue;
    for (std::uint64_t arc = graph_.offsets[node]; arc < graph_.offsets[node + 1]; ++arc) {
      State& to = states_[graph_.targets[arc]];
      if (to.level == 0) {
        to = {from.digits, from.scale, from.level + 1};
        queue_[reached++] = graph_.targets[arc];
      } else if (to.level > from.level && to.scale >= from.scale) {
        to.digits += from.digits * scaled_down(to.scale - from.scale);
      } else if (to.level > from.level) {
        to = {from.digits + to.digits * scaled_down(from.scale - to.scale), from.scale, to.level};
      }
    }
  }
  return reached;
}

void WideBrandes::add_dependencies(Node source, DependencySums& totals, const std::function<void()>& progress) {
  const Node reached = count_paths(source, progress);
  // Behind this loop, `digits` holds (1 + dependency) / digits.
  for (Node next = reached - 1; next > 0; --next) {
    if (next % nodes_between_reports == 0) progress();
    const Node node = queue_[next];
    State& from = states_[node];
    double sum = 0;
    for (std::uint64_t arc = graph_.offsets[node]; arc < graph_.offsets[node + 1]; ++arc) {
      const State& to = states_[graph_.targets[arc]];
      if (to.level > from.level) sum += to.digits * scaled_down(to.scale - from.scale);
    }
    const double dependency = from.digits * sum;
    from.digits = 1 / from.digits + sum;
    totals.add(node, dependency);
    if (totals.has_squares()) totals.add_square(node, dependency * dependency);
  }
  for (Node next = 0; next < reached; ++next) states_[queue_[next]].level = 0;
}

}  // namespace hyperball::cpu
