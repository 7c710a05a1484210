#include "kernels/cpu/paths/hierarchy.hpp"

#include <algorithm>
#include <limits>

#include "kernels/common/parallel.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball::cpu {
namespace {

constexpr Node no_step = std::numeric_limits<Node>::max();

/// The recursion is no deeper than contraction had rounds.
void give_step(Node node, const Contracted& contracted, Hierarchy& hierarchy) {
  for (const Join& join : contracted.joins[node]) {
    if (hierarchy.steps[join.other] == no_step) give_step(join.other, contracted, hierarchy);
  }
  hierarchy.steps[node] = hierarchy.size();
  hierarchy.nodes.push_back(node);
}

void give_slots(Hierarchy& hierarchy) {
  // How many joins are yet to read each step's slot, and one for the step itself.
  std::vector<Node> readers(hierarchy.size(), 1);
  for (const Node step : std::span(hierarchy.other_steps).subspan(hierarchy.offsets[hierarchy.core]))
    ++readers[step];
  std::vector<Node> vacant;
  std::vector<Node> leaving;
  const auto read = [&](Node step) {
    if (--readers[step] == 0) leaving.push_back(hierarchy.slots[step]);
  };
  for (Node step = 0; step < hierarchy.size(); ++step) {
    if (step % Hierarchy::block_steps == 0 && step >= hierarchy.core) {
      vacant.insert(vacant.end(), leaving.begin(), leaving.end());
      leaving.clear();
    }
    if (vacant.empty()) vacant.push_back(hierarchy.slot_count++);
    hierarchy.slots[step] = vacant.back();
    vacant.pop_back();
    read(step);
    for (std::uint64_t i = hierarchy.offsets[step]; step >= hierarchy.core && i < hierarchy.offsets[step + 1];
         ++i)
      read(hierarchy.other_steps[i]);
  }
}

}  // namespace

Hierarchy::Hierarchy(const Contracted& contracted)
    : core(static_cast<Node>(contracted.core.size())),
      shortcuts(contracted.shortcuts),
      steps(contracted.joins.size(), no_step),
      nodes(contracted.core),
      slots(steps.size()),
      offsets(steps.size() + 1) {
  nodes.reserve(steps.size());
  for (Node step = 0; step < core; ++step) steps[nodes[step]] = step;
  for (Node node = 0; node < steps.size(); ++node) {
    if (steps[node] == no_step) give_step(node, contracted, *this);
  }
  for (Node step = 0; step < size(); ++step)
    offsets[step + 1] = offsets[step] + contracted.joins[nodes[step]].size();
  other_steps.resize(offsets.back());
  for (std::vector<double>& way : lengths) way.resize(offsets.back());
  parallel_ranges(size(), 1U << 12U, [&](std::size_t first, std::size_t last, std::size_t) {
    for (std::size_t step = first, i = offsets[first]; step < last; ++step) {
      for (const Join& join : contracted.joins[nodes[step]]) {
        lengths[0][i] = join.to;
        lengths[1][i] = join.from;
        other_steps[i++] = steps[join.other];
      }
    }
  });
  give_slots(*this);
  other_slots.resize(other_steps.size());
  std::ranges::transform(other_steps, other_slots.begin(), [&](Node step) { return slots[step]; });
}

double Hierarchy::bytes(Node nodes, std::uint64_t joins) {
  return to_double(nodes) * (3 * sizeof(Node) + 8) + to_double(joins) * (2 * sizeof(Node) + 16);
}

}  // namespace hyperball::cpu
