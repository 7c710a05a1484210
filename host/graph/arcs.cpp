#include "host/graph/arcs.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

#include "host/base/machine.hpp"
#include "host/base/words.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball {
namespace {

std::size_t bytes_per_arc(bool weighted) { return 2 * sizeof(Node) + (weighted ? sizeof(double) : 0); }

}  // namespace

Node checked_node_count(std::uint64_t nodes) {
  // The builder packs 16 bits of a source and a whole target into one word.
  constexpr std::uint64_t widest = std::uint64_t{1} << 48U;
  constexpr std::uint64_t most = std::min<std::uint64_t>(std::numeric_limits<Node>::max() - 1, widest);
  if (nodes <= most) return static_cast<Node>(nodes);
  throw Error(fmt::format("the graph has {} nodes, but this build holds at most {}{}", grouped(nodes),
                          grouped(most), nodes <= widest ? "; build with -DHYPERBALL_WIDE_NODES=ON" : ""));
}

ArcList::ArcList(bool weighted, Overflow overflow, const Context& context)
    : weighted_(weighted), overflow_(overflow), context_(&context) {}

void ArcList::add_pairs(std::span<const std::uint64_t> ends, std::span<const double> weights,
                        std::uint64_t source_shift, std::uint64_t target_shift) {
  for (std::size_t done = 0; done < ends.size() / 2;) {
    ArcChunk& chunk = open_chunk();
    const std::size_t count = std::min(chunk.sources.size() - chunk.size, ends.size() / 2 - done);
    Node* const sources = chunk.sources.data() + chunk.size;
    Node* const targets = chunk.targets.data() + chunk.size;
    for (std::size_t i = 0; i < count; ++i) {
      sources[i] = static_cast<Node>(ends[2 * (done + i)] + source_shift);
      targets[i] = static_cast<Node>(ends[2 * (done + i) + 1] + target_shift);
    }
    if (weighted_) std::copy_n(weights.data() + done, count, chunk.weights.data() + chunk.size);
    chunk.size += count;
    done += count;
  }
}

void ArcList::drop_weights() {
  weighted_ = false;
  open_.weights = {};
  for (ArcChunk& chunk : closed_) chunk.weights = {};
}

void ArcList::start_chunk() {
  const std::uint64_t budget = memory_budget(*context_);
  // Building the lists takes up to half as much again as the chunks.
  const std::uint64_t needed = size() * bytes_per_arc(weighted_) * 3 / 2;
  if (overflow_ == Overflow::refuse && needed > budget) {
    throw Error(
        fmt::format("the graph's first {} already fill the {} of memory that may be used; store it first with "
                    "'hyperball convert GRAPH graph.hbg'",
                    counted(size(), "arc"), byte_size(budget)));
  }
  if (overflow_ == Overflow::spill && !spilled() && size() > 0 && needed > budget / 4) {
    file_ = std::make_unique<ScratchFile>(*context_);
    stride_ = bytes_per_arc(weighted_);
    for (std::size_t i = 0; i < closed_.size(); ++i) store(i, std::exchange(closed_[i], {}));
  }
  const std::size_t filled = open_.size;
  if (filled > 0) starts_.push_back(size());
  if (spilled()) {
    store(closed_.size(), open_);
    closed_.emplace_back();
    open_.size = 0;
  } else if (filled > 0) {
    closed_.push_back(std::exchange(open_, {}));
  }
  // Small graphs get small chunks. Sorting on disk takes up to five chunks' worth for each thread.
  const std::size_t largest = std::bit_floor(std::clamp<std::size_t>(
      budget / 12 / thread_count() / bytes_per_arc(weighted_), 256, ArcChunk::full_size));
  const std::size_t capacity = std::clamp<std::size_t>(filled * 8, 256, largest);
  if (open_.sources.size() < capacity) open_ = ArcChunk(capacity, weighted_);
}

void ArcList::store(std::size_t index, const ArcChunk& chunk) {
  const std::uint64_t start = starts_[index] * stride_;
  const std::size_t column = chunk.size * sizeof(Node);
  file_->write(start, chunk.sources.data(), column);
  file_->write(start + column, chunk.targets.data(), column);
  if (weighted_) file_->write(start + 2 * column, chunk.weights.data(), chunk.size * sizeof(double));
}

const ArcChunk& ArcList::chunk(std::size_t index, ArcChunk& buffer) const {
  if (index == closed_.size()) return open_;
  if (!spilled()) return closed_[index];
  const std::size_t count = starts_[index + 1] - starts_[index];
  if (buffer.sources.size() < count) buffer = ArcChunk(count, weighted_);
  buffer.size = count;
  const std::uint64_t start = starts_[index] * stride_;
  const std::size_t column = count * sizeof(Node);
  file_->read(start, buffer.sources.data(), column);
  file_->read(start + column, buffer.targets.data(), column);
  if (weighted_) file_->read(start + 2 * column, buffer.weights.data(), count * sizeof(double));
  return buffer;
}

void ArcList::scan(const std::function<void(const ArcChunk&)>& visit) const {
  ArcChunk buffer;
  for (std::size_t i = 0; i < chunks(); ++i) visit(chunk(i, buffer));
}

void ArcList::rewrite(const std::function<void(ArcChunk&)>& change) {
  ArcChunk buffer;
  for (std::size_t i = 0; i < closed_.size(); ++i) {
    chunk(i, buffer);
    change(spilled() ? buffer : closed_[i]);
    if (spilled()) store(i, buffer);
  }
  change(open_);
}

std::vector<ArcChunk> ArcList::take_chunks() {
  if (open_.size > 0) closed_.push_back(std::exchange(open_, {}));
  starts_.assign(1, 0);
  return std::exchange(closed_, {});
}

}  // namespace hyperball
