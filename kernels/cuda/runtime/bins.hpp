// Lists sorted into bins by length, so that each gets the number of lanes that suits it.
//
// A short list goes to a group of lanes and a long one to a warp. A hub's list is cut into pieces, which warps
// all over the device share. Empty lists go nowhere. The counts stay on the device, where the next kernel reads
// them, so the host never waits for the sorting.
#pragma once

#include <cstdint>

#include "kernels/cuda/runtime/footprint.hpp"
#include "kernels/cuda/runtime/list_batch.hpp"
#include "kernels/cuda/runtime/runtime.hpp"

namespace hyperball::cuda {

/// The order in which kernels take them: the slowest first.
enum Bin : unsigned { long_lists, short_lists, hub_lists, hub_pieces, bin_count };

struct BinCounts {
  std::uint64_t size[bin_count];
  std::uint64_t taken[bin_count];  ///< For kernels whose warps take work as they become free.
};

struct Hub {
  Node list;
  std::uint64_t first_piece;  ///< Its pieces follow each other.
};

struct BinsView {
  // Those of a `BinCounts`, not always the same one.
  std::uint64_t* size;
  std::uint64_t* taken;
  Node* lists;  ///< Short lists from the front, long ones from the back.
  std::uint64_t capacity;
  Hub* hubs;
  std::uint64_t* piece_hubs;  ///< For each piece, its place in `hubs`.
  unsigned short_arcs;        ///< The longest short list.

  /// For any bin but that of the pieces.
  [[nodiscard]] HYPERBALL_SHARED Node list(unsigned bin, std::uint64_t place) const {
    if (bin == hub_lists) return hubs[place].list;
    return lists[bin == short_lists ? place : capacity - 1 - place];
  }
};

class Bins {
 public:
  Bins(ListSize capacity, unsigned short_arcs)
      : counts_(1),
        lists_(capacity.lists),
        hubs_(hub_capacity(capacity.arcs)),
        piece_hubs_(piece_capacity(capacity.arcs)),
        short_arcs_(short_arcs) {}

  [[nodiscard]] BinsView view() const {
    return {counts_.data()->size, counts_.data()->taken, lists_.data(), lists_.size(),
            hubs_.data(),         piece_hubs_.data(),    short_arcs_};
  }
  /// Replaces the contents with every list of `batch`.
  void fill(const Stream& stream, const ListBatch& batch) const;

 private:
  DeviceArray<BinCounts> counts_;
  DeviceArray<Node> lists_;
  DeviceArray<Hub> hubs_;
  DeviceArray<std::uint64_t> piece_hubs_;
  unsigned short_arcs_;
};

/// Loads one kernel on the current device, which fails if the build has no code for it.
cudaError_t load_kernels();

}  // namespace hyperball::cuda
