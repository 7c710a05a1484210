#include "host/paths/remainder.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/common/parallel.hpp"

namespace hyperball {
namespace {

/// From `first` on, sorts the joins and keeps the shortest way to and from each neighbour.
void merge_repeated_joins(std::vector<cpu::Join>& joins, std::size_t first) {
  std::ranges::sort(std::span(joins).subspan(first), {}, &cpu::Join::other);
  std::size_t kept = first;
  for (std::size_t i = first; i < joins.size(); ++i) {
    if (kept == first || joins[kept - 1].other != joins[i].other) joins[kept++] = joins[i];
    joins[kept - 1].to = std::min(joins[kept - 1].to, joins[i].to);
    joins[kept - 1].from = std::min(joins[kept - 1].from, joins[i].from);
  }
  joins.resize(kept);
}

}  // namespace

template <class Append>
void Remainder::write_lists(Append append) {
  constexpr std::size_t grain = 256;
  lists_.resize(size());
  storage_.resize(divide_up(size(), grain));
  parallel_ranges(size(), grain, [&](std::size_t first, std::size_t last, std::size_t) {
    std::vector<cpu::Join> joins;
    joins.reserve(8 * grain);
    std::size_t offsets[grain + 1] = {};
    for (std::size_t i = 0; i < last - first; ++i) {
      append(static_cast<Node>(first + i), joins);
      merge_repeated_joins(joins, offsets[i]);
      offsets[i + 1] = joins.size();
    }
    const cpu::Join* const kept = (storage_[first / grain] = joins).data();
    for (std::size_t i = 0; i < last - first; ++i)
      lists_[first + i] = {kept + offsets[i], kept + offsets[i + 1]};
  });
  for (const std::vector<cpu::Join>& joins : storage_) join_count += joins.size();
}

Remainder::Remainder(const LengthGraph& graph) : originals(graph.nodes()) {
  std::iota(originals.begin(), originals.end(), 0);
  write_lists([&](Node node, std::vector<cpu::Join>& joins) {
    for (const cpu::Link& link : graph.successors().links_of(node))
      joins.push_back({link.length, cpu::unreached, link.target});
    for (const cpu::Link& link : graph.predecessors().links_of(node))
      joins.push_back({cpu::unreached, link.length, link.target});
  });
  for (const std::vector<cpu::Join>& joins : storage_)
    symmetric =
        symmetric && std::ranges::all_of(joins, [](const cpu::Join& join) { return join.to == join.from; });
}

Remainder::Remainder(const Remainder& before, const Selection& selection)
    : originals(selection.staying.size()), symmetric(before.symmetric) {
  write_lists([&](Node node, std::vector<cpu::Join>& joins) {
    const Node old = selection.staying[node];
    originals[node] = before.originals[old];
    for (const cpu::Join& join : before.joins(old)) {
      if (selection.chosen[join.other] == 0) {
        joins.push_back({join.to, join.from, selection.place[join.other]});
        continue;
      }
      const std::span onward = before.joins(join.other);
      const ShortcutBits* const shortcuts =
          selection.shortcuts.data() + selection.starts[selection.place[join.other]];
      const auto own = std::ranges::find(onward, old, &cpu::Join::other) - onward.begin();
      for (std::size_t i = 0; i < onward.size(); ++i) {
        const bool to = (shortcuts[own] >> i & 1U) != 0;
        const bool from = (shortcuts[i] >> own & 1U) != 0;
        if (!to && !from) continue;
        joins.push_back({to ? join.to + onward[i].to : cpu::unreached,
                         from ? onward[i].from + join.from : cpu::unreached, selection.place[onward[i].other]});
      }
    }
  });
}

double Remainder::bytes(Node nodes, std::uint64_t joins) {
  return to_double(nodes) * (sizeof(Node) + 16) + to_double(joins) * sizeof(cpu::Join);
}

}  // namespace hyperball
