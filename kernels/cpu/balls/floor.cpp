#include "kernels/cpu/balls/floor.hpp"

#include <algorithm>
#include <bit>

#include "kernels/common/parallel.hpp"

namespace hyperball::cpu {
namespace {

constexpr std::size_t sampled_lists = 24;
/// About this many rows of a list are fetched before a floor can spare the rest.
constexpr std::size_t head = 32;
/// The floor is what the heads of so many lists have in common. More would leave more rows above it.
constexpr std::size_t founders = 4;

}  // namespace

Floor::Floor(const Lists& predecessors, std::size_t row_bytes)
    : floor_(row_bytes), union_(row_bytes), both_(row_bytes), above_(divide_up(predecessors.nodes(), 64)) {
  const std::uint64_t spacing = predecessors.arcs() / sampled_lists;
  ListScratch scratch;
  for (std::size_t i = 0; i < sampled_lists && spacing > 0; ++i) {
    // Neighbours in the order of nodes are often alike, so the founders are spread over the graph.
    const Node node = predecessors.owner_of_arc(i * 7 % sampled_lists * spacing + spacing / 2);
    const std::span<const Node> list = predecessors.list(node, scratch);
    if (list.size() < 2 * head) continue;
    const double rest = 1 - static_cast<double>(head) / static_cast<double>(list.size());
    samples_.push_back({{list.begin(), list.begin() + 2 * head}, static_cast<double>(spacing) * rest / head});
  }
}

/// Returns an estimate of the fetches that the floor saves.
double Floor::choose(const RoundJob& job, const RowKernels& kernels) {
  const std::size_t row_bytes = job.counter.row_bytes;
  const auto modified = [&](Node node) { return has_bit(job.modified, node); };
  auto sample = samples_.begin();
  for (std::size_t founded = 0; founded < founders && sample != samples_.end(); ++sample) {
    const std::uint8_t* rows[head + rows_ahead];
    std::size_t count = 0;
    for (const Node node : std::span(sample->predecessors).first(head)) {
      if (modified(node)) rows[count++] = job.last_row(node);
    }
    if (count == 0) continue;
    std::fill_n(rows + count, rows_ahead, rows[0]);
    kernels.merge(row_bytes, rows[0], rows, count, founded == 0 ? floor_.data() : union_.data());
    if (founded++ == 0) continue;
    // Of two registers, the lower is the one that their union leaves out.
    std::fill_n(rows, 1 + rows_ahead, union_.data());
    kernels.merge(row_bytes, floor_.data(), rows, 1, both_.data());
    for (std::size_t i = 0; i < row_bytes; ++i) floor_[i] ^= union_[i] ^ both_[i];
  }

  // The other samples judge the floor, unless nothing in their head could lift a union to it.
  double saved = 0;
  for (; sample != samples_.end(); ++sample) {
    const std::span<const Node> list(sample->predecessors);
    if (std::ranges::none_of(list.first(head), modified)) continue;
    for (const Node node : list.subspan(head)) {
      if (modified(node) && kernels.covers(row_bytes, floor_.data(), job.last_row(node))) saved += sample->arcs;
    }
  }
  return saved;
}

void Floor::lay(RoundJob& job, const RowKernels& kernels) {
  if (samples_.size() <= founders) return;
  std::uint64_t modified = 0;
  for (std::size_t word = 0; word < above_.size(); ++word) modified += count_ones(job.modified[word]);
  // Laying the floor reads every modified row, and the estimate is rough.
  if (choose(job, kernels) < 4 * static_cast<double>(modified)) return;

  parallel_ranges(above_.size(), 256, [&](std::size_t first, std::size_t last, std::size_t) {
    for (std::size_t word = first; word < last; ++word) {
      std::uint64_t above = 0;
      for (std::uint64_t left = job.modified[word]; left != 0; left &= left - 1) {
        const auto node = static_cast<Node>(word * 64 + static_cast<std::size_t>(std::countr_zero(left)));
        if (!kernels.covers(job.counter.row_bytes, floor_.data(), job.last_row(node))) above |= left & -left;
      }
      above_[word] = above;
    }
  });
  job.floor = floor_.data();
  job.above_floor = above_.data();
}

}  // namespace hyperball::cpu
