// Arcs in the order in which they were read or drawn, in chunks that can be worked on and freed one by one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "host/base/scratch_file.hpp"
#include "hyperball/context.hpp"
#include "hyperball/node.hpp"
#include "kernels/common/buffer.hpp"

namespace hyperball {

/// Throws `Error` if this build cannot number that many nodes.
Node checked_node_count(std::uint64_t nodes);

struct ArcChunk {
  static constexpr std::size_t full_size = std::size_t{1} << 20U;

  ArcChunk() = default;
  ArcChunk(std::size_t capacity, bool weighted)
      : sources(capacity), targets(capacity), weights(weighted ? capacity : 0) {}

  Buffer<Node> sources;
  Buffer<Node> targets;
  Buffer<double> weights;  ///< Empty without weights.
  std::size_t size = 0;
};

class ArcList {
 public:
  /// What to do with arcs that would take more than their share of the memory budget.
  enum class Overflow : std::uint8_t { refuse, spill };

  /// `context` must outlive the list.
  ArcList(bool weighted, Overflow overflow, const Context& context);

  void add(Node source, Node target, double weight = 1) {
    ArcChunk& chunk = open_chunk();
    if (weighted_) chunk.weights[chunk.size] = weight;
    chunk.sources[chunk.size] = source;
    chunk.targets[chunk.size++] = target;
  }
  /// `ends` is source, target, source, ... Each is stored plus its shift, modulo 2^64.
  void add_pairs(std::span<const std::uint64_t> ends, std::span<const double> weights,
                 std::uint64_t source_shift, std::uint64_t target_shift);
  void drop_weights();

  /// The last chunk, with room for at least one more arc. The caller may fill it and raise its size.
  ArcChunk& open_chunk() {
    if (open_.size == open_.sources.size()) start_chunk();
    return open_;
  }

  [[nodiscard]] std::uint64_t size() const { return starts_.back() + open_.size; }
  [[nodiscard]] bool weighted() const { return weighted_; }
  /// In memory.
  [[nodiscard]] std::uint64_t held_bytes() const {
    return (spilled() ? open_.size : size()) * (2 * sizeof(Node) + (weighted_ ? sizeof(double) : 0));
  }
  /// Whether the chunks are on disk.
  [[nodiscard]] bool spilled() const { return file_ != nullptr; }

  [[nodiscard]] std::size_t chunks() const { return closed_.size() + (open_.size > 0 ? 1 : 0); }
  [[nodiscard]] std::uint64_t arcs_before(std::size_t index) const { return starts_[index]; }
  /// A chunk on disk is read into `buffer`. Threads may call this at once.
  const ArcChunk& chunk(std::size_t index, ArcChunk& buffer) const;

  /// Calls `visit` on each chunk in order.
  void scan(const std::function<void(const ArcChunk&)>& visit) const;
  /// The same, and keeps what `change` does to the arcs.
  void rewrite(const std::function<void(ArcChunk&)>& change);
  /// Empties a list that has not spilled.
  std::vector<ArcChunk> take_chunks();

  bool lengths = false;  ///< As in `GraphData`.

 private:
  void start_chunk();
  void store(std::size_t index, const ArcChunk& chunk);

  bool weighted_;
  Overflow overflow_;
  const Context* context_;
  std::vector<ArcChunk> closed_;          ///< Empty chunks once the list has spilled.
  std::vector<std::uint64_t> starts_{0};  ///< The first arc of each chunk, the open one too.
  ArcChunk open_;
  std::unique_ptr<ScratchFile> file_;
  std::size_t stride_ = 0;  ///< Bytes an arc in the file.
};

}  // namespace hyperball
