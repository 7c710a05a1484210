#include "kernels/cpu/paths/ties.hpp"

#include <cmath>

namespace hyperball::cpu {

Ties::Ties(const Network& network) : network_(network) {
  const std::span links(network.links.data(), network.links.size());
  const bool whole = network.longest_path < 0x1p53 && std::ranges::all_of(links, [](const Link& link) {
                       return link.length == std::floor(link.length);
                     });
  // Sixteen units in the last place of the longest path. Whole numbers add up without rounding.
  negligible_ = whole ? 0 : network.longest_path * 0x1p-48;
  double least = whole ? 1 : HUGE_VAL;
  for (const Link& link : links) {
    void_links += is_void(link) ? 1 : 0;
    negligible_links += is_void(link) && link.length > 0 ? 1 : 0;
    if (!is_void(link)) least = std::min(least, link.length);
  }
  slack_ = least / 2;
}

// A depth-first search over the void arcs, in which one follows another unless it leads straight back.
std::vector<Node> Ties::void_cycle() const {
  enum class Mark : std::uint8_t { fresh, open, done };
  struct Frame {
    Node from;
    std::uint64_t link;
    std::uint64_t next;  ///< Among the links of its target.
  };
  std::vector<Mark> marks(network_.links.size());
  std::vector<Frame> stack;
  const auto enter = [&](Node from, std::uint64_t link) {
    const Node to = network_.links[link].target;
    if (!is_void(network_.links[link]) || network_.is_zone(to) || marks[link] != Mark::fresh) return;
    marks[link] = Mark::open;
    stack.push_back({from, link, network_.offsets[to]});
  };
  for (Node root = 0; root < network_.nodes(); ++root) {
    for (std::uint64_t first = network_.offsets[root]; first < network_.offsets[root + 1]; ++first) {
      for (enter(root, first); !stack.empty();) {
        const Frame top = stack.back();
        const Node node = network_.links[top.link].target;
        if (stack.back().next++ == network_.offsets[node + 1]) {
          marks[top.link] = Mark::done;
          stack.pop_back();
        } else if (network_.links[top.next].target != top.from) {
          if (marks[top.next] == Mark::open) {
            std::vector<Node> cycle;
            for (auto frame = std::ranges::find(stack, top.next, &Frame::link); frame != stack.end(); ++frame)
              cycle.push_back(frame->from);
            return cycle;
          }
          enter(node, top.next);
        }
      }
    }
  }
  return {};
}

}  // namespace hyperball::cpu
