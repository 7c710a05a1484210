#include "kernels/cpu/balls/schedule.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <mutex>
#include <numeric>

#include "kernels/common/parallel.hpp"

namespace hyperball::cpu {
namespace {

constexpr std::size_t block_nodes = Schedule::block_nodes;
/// From this degree on, the end of a loop is too rare to matter.
constexpr std::size_t sorted_degrees = 32;

struct alignas(64) BlockLists {
  std::array<std::span<const Node>, block_nodes> lists;
  ListScratch scratch;

  std::span<std::span<const Node>> read(const Lists& predecessors, Node first, Node count) {
    const Csr part = predecessors.slice(first, first + count, scratch);
    for (Node i = 0; i < count; ++i)
      lists[i] = {part.targets + part.offsets[i], part.targets + part.offsets[i + 1]};
    return std::span(lists).first(count);
  }
};

/// Writes a step for each list, by rising degree up to `sorted`, and returns those that have a predecessor.
std::span<const Schedule::Step> write_steps(std::span<const std::span<const Node>> lists, Node first,
                                            RowLayout layout, std::size_t sorted, Schedule::Step* steps) {
  std::array<std::size_t, sorted_degrees + 2> starts{};
  for (const std::span<const Node> list : lists) ++starts[std::min(list.size(), sorted) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (std::size_t i = 0; i < lists.size(); ++i) {
    const auto node = static_cast<Node>(first + i);
    const std::uint64_t row = layout.senders.contains(node)
                                  ? layout.senders.index(node)
                                  : 2 * layout.senders.size + layout.sinks.index(node);
    steps[starts[std::min(lists[i].size(), sorted)]++] = {static_cast<std::uint32_t>(row),
                                                          static_cast<std::uint16_t>(lists[i].size()),
                                                          static_cast<std::uint16_t>(i)};
  }
  return {steps + starts[0], steps + lists.size()};
}

}  // namespace

Schedule::Schedule(const Lists& predecessors, RowLayout layout, std::size_t row_bytes)
    : blocks(divide_up(predecessors.nodes(), block_nodes)),
      steps_(predecessors.nodes() + steps_ahead),
      sources_(predecessors.arcs() + rows_ahead) {
  std::atomic<std::uint64_t> taken{0};
  std::mutex hubs_mutex;
  std::vector<BlockLists> readers(thread_count());
  parallel_tasks(blocks.size(), [&](std::size_t number, std::size_t thread) {
    Block& block = blocks[number];
    block.first = static_cast<Node>(number * block_nodes);
    block.nodes = std::min<Node>(block_nodes, predecessors.nodes() - block.first);
    const std::span lists = readers[thread].read(predecessors, block.first, block.nodes);
    std::uint64_t arcs = 0;
    for (Node i = 0; i < block.nodes; arcs += lists[i++].size()) {
      if (lists[i].size() <= longest_list) continue;
      const std::lock_guard lock(hubs_mutex);
      hubs.push_back(block.first + i);
      lists[i] = {};
    }
    block.steps = write_steps(lists, block.first, layout, row_bytes <= narrow_row ? sorted_degrees : 1,
                              steps_.data() + block.first);
    std::uint32_t* source = sources_.data() + taken.fetch_add(arcs);
    block.sources = {source, arcs};
    for (const Step& step : block.steps) {
      for (const Node node : lists[step.place])
        *source++ = static_cast<std::uint32_t>(layout.senders.index(node));
    }
  });
}

}  // namespace hyperball::cpu
