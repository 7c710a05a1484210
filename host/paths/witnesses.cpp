#include "host/paths/witnesses.hpp"

#include <algorithm>

namespace hyperball {

void WitnessSearch::find_shortcuts(const Remainder& graph, std::span<const std::uint8_t> chosen, Node node,
                                   ShortcutBits* shortcuts) {
  const auto few_joins = [&](Node of) {
    return graph.joins(of).size() <= most_neighbours ? graph.joins(of) : std::span<const cpu::Join>();
  };
  const std::span joins = graph.joins(node);
  for (std::size_t i = 0; i < joins.size(); ++i) {
    const std::size_t first = graph.symmetric ? i + 1 : 0;
    const auto through_node = [&](std::size_t j) {
      return j == i ? cpu::unreached : joins[i].from + joins[j].to;
    };
    double limit = -1;
    for (std::size_t j = first; j < joins.size(); ++j)
      limit = through_node(j) < cpu::unreached ? std::max(limit, through_node(j)) : limit;
    if (limit < 0) continue;

    // Two joins onward from neighbour i, and then one back from each neighbour j.
    const auto step_from = [&](Node from) {
      const double so_far = distances_[from];
      for (const cpu::Join& join : few_joins(from)) {
        const double distance = so_far + join.to;
        if (distance > limit || distance >= distances_[join.other]) continue;
        if (join.other <= node && chosen[join.other] != 0) continue;
        distances_[join.other] = distance;
        reached_.push_back(join.other);
      }
    };
    reached_.assign(1, joins[i].other);
    distances_[joins[i].other] = 0;
    step_from(joins[i].other);
    for (std::size_t next = 1, last = reached_.size(); next < last; ++next) step_from(reached_[next]);
    for (std::size_t j = first; j < joins.size(); ++j) {
      const double length = through_node(j);
      const auto ends_witness = [&](const cpu::Join& join) {
        return distances_[join.other] + join.from <= length;
      };
      if (distances_[joins[j].other] <= length || std::ranges::any_of(few_joins(joins[j].other), ends_witness))
        continue;
      shortcuts[i] |= ShortcutBits{1} << j;
      if (graph.symmetric) shortcuts[j] |= ShortcutBits{1} << i;
    }
    for (const Node other : reached_) distances_[other] = cpu::unreached;
  }
}

}  // namespace hyperball
