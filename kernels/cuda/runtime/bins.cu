// Sorts all the lists of a batch into bins.
#include "kernels/cuda/runtime/bins.cuh"

namespace hyperball::cuda {
namespace {

__global__ void __launch_bounds__(block_threads, resident_blocks)
    bin_lists(const BinsView bins, const ListBatch batch) {
  for (std::uint64_t list = thread_id(); list - lane_id() < batch.lists; list += grid_threads()) {
    add_to_bin(bins, static_cast<Node>(list), list < batch.lists ? batch.length(list) : 0);
  }
}

}  // namespace

void Bins::fill(const Stream& stream, const ListBatch& batch) const {
  stream.zero(counts_);
  stream.launch(bin_lists, batch.lists, 0, view(), batch);
}

cudaError_t load_kernels() {
  cudaFuncAttributes attributes = {};
  return cudaFuncGetAttributes(&attributes, bin_lists);
}

}  // namespace hyperball::cuda
