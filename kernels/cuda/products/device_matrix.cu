// The sparse matrix-vector product on a GPU.
//
// Four lanes add up a short row and a warp a long one. A hub's pieces are added up one to a warp, and their
// sums by a second kernel. No sum is atomic, so a row's length alone fixes the order of its additions.
#include "kernels/cuda/products/device_matrix.hpp"

#include <cmath>
#include <string>

#include "kernels/cuda/runtime/bins.cuh"

namespace hyperball::cuda {
namespace {

constexpr unsigned short_row_lanes = 4;
constexpr unsigned short_row_arcs = 32;

struct Product {
  ListBatch batch;
  BinsView bins;
  const double* x;
  double* y;  ///< By list.
  double* piece_sums;
};

__device__ __forceinline__ double add_stretch(const Product& product, Stretch stretch, unsigned lanes) {
  const Node* columns = product.batch.entries + stretch.first;
  const double* weights = product.batch.weights;
  double sum = 0;
#pragma unroll 4
  for (unsigned at = lane_id() % lanes; at < stretch.arcs; at += lanes) {
    const double value = __ldg(product.x + columns[at]);
    sum += weights != nullptr ? weights[stretch.first + at] * value : value;
  }
  return group_sum(sum, lanes);
}

template <unsigned bin, unsigned lanes>
__device__ __forceinline__ void multiply_bin(Turn turn, const Product& product) {
  const std::uint64_t size = product.bins.size[bin];
  for (std::uint64_t thread = thread_id(turn); (thread - lane_id()) / lanes < size;
       thread += grid_threads(turn)) {
    const std::uint64_t place = thread / lanes;
    Stretch stretch{0, 0};
    double* result = nullptr;
    if (place < size && bin == hub_pieces) {
      stretch = piece_stretch(product.bins, product.batch, place);
      result = product.piece_sums + place;
    } else if (place < size) {
      const Node list = product.bins.list(bin, place);
      stretch = {product.batch.offsets[list], static_cast<unsigned>(product.batch.length(list))};
      result = product.y + list;
    }
    const double sum = add_stretch(product, stretch, lanes);
    if (place < size && thread % lanes == 0) *result = sum;
  }
}

__global__ void __launch_bounds__(block_threads, resident_blocks)
    multiply_rows(const Turn turn, const Product product) {
  multiply_bin<hub_pieces, warp_lanes>(turn, product);
  multiply_bin<long_lists, warp_lanes>(turn, product);
  multiply_bin<short_lists, short_row_lanes>(turn, product);
}

__global__ void __launch_bounds__(block_threads, resident_blocks) add_piece_sums(const Product product) {
  const std::uint64_t hubs = product.bins.size[hub_lists];
  for (std::uint64_t thread = thread_id(); thread / warp_lanes < hubs; thread += grid_threads()) {
    const Hub hub = product.bins.hubs[thread / warp_lanes];
    const std::uint64_t pieces = divide_up(product.batch.length(hub.list), piece_arcs);
    double sum = 0;
    for (std::uint64_t piece = lane_id(); piece < pieces; piece += warp_lanes) {
      sum += product.piece_sums[hub.first_piece + piece];
    }
    sum = group_sum(sum);
    if (lane_id() == 0) product.y[hub.list] = sum;
  }
}

/// `y` starts at the row `first`, and serves the sample's `owners`.
__global__ void __launch_bounds__(block_threads, resident_blocks)
    collect_values(const Node* nodes, std::uint64_t count, std::uint64_t owners, const double* x,
                   const double* y, Node first, double* values) {
  for (std::uint64_t at = thread_id(); at < count; at += grid_threads())
    values[at] = at < owners ? y[nodes[at] - first] : x[nodes[at]];
}

}  // namespace

DeviceMatrix::DeviceMatrix(const MatrixRows& rows, const Stream& stream, std::uint64_t bytes,
                           const Limits& limits)
    : stream_(stream),
      rows_{rows.lists, rows.weighted && rows.lists.weighted(), rows.first, rows.last},
      lists_(rows_, plan_lists(rows_, 0, bytes, limits), stream),
      bins_(lists_.plan().batch_capacity(), short_row_arcs),
      piece_sums_(piece_capacity(lists_.plan().batch_capacity().arcs)),
      sample_(limits.audits ? ListSample(rows_, sizeof(double), ListSample::Long::left_out) : ListSample()),
      sampled_nodes_(stream.copy_of(sample_.nodes.data(), sample_.nodes.size())),
      sampled_values_(sample_.nodes.size()) {
  const ListTarget target = lists_.target();
  upload_lists(rows_, lists_.plan(), {&target, 1});
  if (lists_.plan().all_kept()) bins_.fill(stream_, lists_.kept());
}

void DeviceMatrix::multiply(const double* x, double* y) {
  const Range range("multiply");
  // Empty rows are in no bin.
  stream_.zero(y, rows_.last - rows_.first);
  lists_.for_each([&](const ListBatch& batch) {
    if (!lists_.plan().all_kept()) bins_.fill(stream_, batch);
    const Product product{batch, bins_.view(), x, y + (batch.first - rows_.first), piece_sums_.data()};
    stream_.launch_in_turns(batch.arcs * 2 * sector_bytes, multiply_rows, batch.arcs, 0, product);
    if (lists_.plan().longest > piece_arcs)
      stream_.launch(add_piece_sums, hub_capacity(batch.arcs) * warp_lanes, 0, product);
  });
  // The first vector is often constant, which would hide a wrong column.
  if (++products_ == 1 || products_ == 3) audit(x, y);
}

void DeviceMatrix::audit(const double* x, const double* y) const {
  std::vector<double> values(sample_.nodes.size());
  stream_.launch(collect_values, values.size(), 0, sampled_nodes_.data(), values.size(), sample_.lists(), x, y,
                 rows_.first, sampled_values_.data());
  stream_.fetch(values.data(), sampled_values_.data(), values.size());
  for (std::size_t i = 0; i < sample_.lists(); ++i) {
    double sum = 0;
    double scale = 0;
    for (std::size_t at = sample_.bounds[i]; at < sample_.bounds[i + 1]; ++at) {
      sum += sample_.weights[at] * values[at];
      scale += std::abs(sample_.weights[at] * values[at]);
    }
    // Two orders of adding the 65,536 terms that a sample can have differ by less than this. An overflow is the
    // caller's to find.
    if (std::abs(values[i] - sum) <= 2e-11 * scale || !std::isfinite(scale)) continue;
    throw WrongResult("the GPU's matrix-vector product differs from the CPU's at node number " +
                      std::to_string(sample_.nodes[i]));
  }
}

}  // namespace hyperball::cuda
