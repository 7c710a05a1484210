// Where a level has a good share of all arcs, each node that is left looks for a parent in it and stops at the
// first (Beamer, Asanovic and Patterson).
#include "host/paths/breadth_first.hpp"

#include <algorithm>

namespace hyperball {

void breadth_first(const Lists& lists, const Lists& reversed, Node source, std::vector<Reached>& reached) {
  std::vector<std::uint8_t> seen(lists.nodes());
  ListScratch scratch;
  reached.reserve(seen.size());
  reached.assign(1, {source, 0});
  seen[source] = 1;
  std::uint64_t arcs_left = lists.arcs();
  for (std::size_t first = 0, last = 1; first < last; first = last, last = reached.size()) {
    const double distance = reached[first].distance + 1;
    std::uint64_t arcs = 0;
    for (std::size_t i = first; i < last; ++i) arcs += lists.degree(reached[i].node);
    arcs_left -= arcs;
    if (arcs <= seen.size() + arcs_left / 8) {
      for (std::size_t i = first; i < last; ++i) {
        for (const Node next : lists.list(reached[i].node, scratch)) {
          if (seen[next] != 0) continue;
          seen[next] = 1;
          reached.push_back({next, distance});
        }
      }
      continue;
    }
    for (Node node = 0; node < seen.size(); ++node) {
      if (seen[node] == 0 &&
          std::ranges::any_of(reversed.list(node, scratch), [&](Node other) { return seen[other] != 0; }))
        reached.push_back({node, distance});
    }
    for (std::size_t i = last; i < reached.size(); ++i) seen[reached[i].node] = 1;
  }
}

}  // namespace hyperball
