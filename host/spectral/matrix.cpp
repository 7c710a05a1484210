#include "host/spectral/matrix.hpp"

#include <algorithm>
#include <numeric>

#include "host/base/cluster.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"
#include "kernels/cpu/products/multiply.hpp"
#include "kernels/cuda/products/multiply.hpp"
#include "kernels/cuda/runtime/discovery.hpp"

namespace hyperball::spectral {
namespace {

MatrixRows part_of(MatrixRows rows, const std::vector<std::uint64_t>& bounds, std::size_t part) {
  rows.first = static_cast<Node>(bounds[part]);
  rows.last = static_cast<Node>(bounds[part + 1]);
  return rows;
}

/// Of a fixed sample of arcs.
double share_within_blocks(const Lists& lists, const std::vector<Node>& bounds) {
  constexpr std::uint64_t samples = 64;
  ListScratch scratch;
  std::uint64_t within = 0;
  for (std::uint64_t i = 0; i < samples; ++i) {
    const Node node = lists.owner_of_arc(draw(0, i) % lists.arcs());
    const Node neighbour = lists.list(node, scratch)[draw(1, i) % lists.degree(node)];
    within += std::ranges::upper_bound(bounds, node) == std::ranges::upper_bound(bounds, neighbour) ? 1 : 0;
  }
  return to_double(within) / samples;
}

}  // namespace

Matrix::Matrix(Job& job, const std::vector<Lists>& sides, unsigned vectors) : job_(job) {
  for (const Lists& lists : sides) {
    Side& side = sides_.emplace_back();
    side.rows = {lists, job.options.weighted && lists.weighted(), 0, lists.nodes()};
    if (const auto& cluster = job.context.cluster) {
      side.rank_bounds = lists.shares(0, lists.nodes(), cluster->size());
      side.rows = part_of(side.rows, side.rank_bounds, cluster->rank());
    }
  }
  if (!job.gpus.empty() && (keep_on_one_gpu(vectors) || divide_among_gpus())) return;
  job.gpus.clear();
  for (Side& side : sides_) {
    side.parts.clear();
    side.parts.push_back(cpu::make_multiplier(side.rows, job.spare_bytes / sides.size()));
  }
}

/// Several GPUs would have to trade a vector in each iteration, which takes longer than one takes for the
/// product.
bool Matrix::keep_on_one_gpu(unsigned vectors) {
  if (job_.context.cluster) return false;
  std::vector<MatrixRows> matrices(sides_.size());
  std::ranges::transform(sides_, matrices.begin(), &Side::rows);
  vectors += job_.loops().empty() ? 0 : 1;
  const GpuInfo& gpu = *std::ranges::max_element(job_.gpus, {}, &GpuInfo::free_bytes);
  const std::uint64_t bytes = cuda::resident_bytes(matrices, vectors);
  if (gpu.free_bytes < bytes) return false;
  try {
    device_ = cuda::make_device_vectors(matrices, vectors, gpu.index);
    cuda::require_memory_for_code(gpu.index);
  } catch (const cuda::OutOfGpuMemory&) {
    device_.reset();
    job_.context.machine_notice(device_name({gpu}) +
                                " has less free memory than it reported; the vectors stay on the host");
    return false;
  }
  if (!job_.loops().empty()) {
    Vector weights(job_.nodes());
    for (const Loop& loop : job_.loops()) weights[loop.node] += job_.weight(loop);
    loops_ = space().hold(std::move(weights));
  }
  job_.record.device = device_name({gpu});
  return true;
}

bool Matrix::divide_among_gpus() {
  std::uint64_t least = 0;
  for (const Side& side : sides_)
    least = std::max(least, sides_.size() * cuda::least_multiplier_bytes(side.rows));
  const std::vector<GpuInfo>& gpus = job_.gpus = gpus_with_memory(job_.gpus, least, "the matrix", job_.context);
  const bool made = set_up_on_gpus(gpus, least, job_.context, [&](std::uint64_t bytes) {
    for (Side& side : sides_) side.parts.clear();
    for (Side& side : sides_) {
      const std::vector<std::uint64_t> bounds =
          side.rows.lists.shares(side.rows.first, side.rows.last, gpus.size());
      side.parts.resize(gpus.size());
      side_by_side(gpus.size(), thread_count() / gpus.size(), [&](std::size_t part) {
        side.parts[part] =
            cuda::make_multiplier(part_of(side.rows, bounds, part), gpus[part].index, bytes / sides_.size());
      });
    }
  });
  if (made) job_.record.device = device_name(gpus);
  return made;
}

void Matrix::multiply(const Held& x, const Held& y, std::size_t side) {
  if (device_) {
    device_->multiply(side, x.data(), y.data());
    if (loops_.data() != nullptr) device_->run(steps::AddDiagonal{{}, loops_.data(), x.data(), y.data()});
    return;
  }
  const auto& parts = sides_[side].parts;
  side_by_side(parts.size(), thread_count() / parts.size(),
               [&](std::size_t part) { parts[part]->multiply(x.data(), y.data()); });
  if (job_.context.cluster) job_.context.cluster->share(y.data(), sides_[side].rank_bounds);
  for (const Loop& loop : job_.loops()) y.data()[loop.node] += job_.weight(loop) * x.data()[loop.node];
}

bool Matrix::begin_sweeps() {
  Side& side = sides_[0];
  const Lists& lists = side.rows.lists;
  if (on_any_rank(job_.context.cluster, !job_.gpus.empty()) || side.rows.weighted || !job_.loops().empty())
    return false;
  const std::vector<Node> bounds = cpu::row_blocks(lists);
  // Plain steps give symmetric nodes the very same score. That is worth more than speed on a small graph.
  constexpr std::size_t fewest_blocks = 8;
  if (lists.arcs() == 0 || bounds.size() <= fewest_blocks || share_within_blocks(lists, bounds) < 1.0 / 3)
    return false;
  rank_blocks_ = {0, bounds.size() - 1};
  if (!job_.context.cluster) return true;

  // A rank takes whole blocks, so that the result does not depend on the ranks.
  rank_blocks_.clear();
  for (std::uint64_t& bound : side.rank_bounds) {
    rank_blocks_.push_back(
        static_cast<std::uint64_t>(std::ranges::lower_bound(bounds, bound) - bounds.begin()));
    bound = bounds[rank_blocks_.back()];
  }
  side.rows = part_of(side.rows, side.rank_bounds, job_.context.cluster->rank());
  side.parts[0] = cpu::make_multiplier(side.rows, job_.spare_bytes);
  return true;
}

double Matrix::sweep(const steps::Walk& walk) {
  const std::shared_ptr<Cluster>& cluster = job_.context.cluster;
  std::vector<double> moved(rank_blocks_.back());
  dynamic_cast<cpu::Sweeper&>(*sides_[0].parts[0]).sweep(walk, moved.data() + rank_blocks_[own_rank(cluster)]);
  if (cluster) {
    cluster->share(walk.after, sides_[0].rank_bounds);
    cluster->share(moved.data(), rank_blocks_);
  }
  return std::accumulate(moved.begin(), moved.end(), 0.0);
}

void Matrix::multiply_scaled(const Held& x, const Held& y, std::size_t side) {
  multiply(x, y, side);
  if (job_.largest_weight != 1) space().scale(y, 1 / job_.largest_weight);
}

Vector Matrix::scaled_image(const Vector& x) {
  Held y = space().make();
  multiply_scaled(space().view(x), y);
  return space().release(std::move(y));
}

Vector Matrix::row_sums() {
  Held sums = space().make();
  multiply(space().hold(filled(job_.nodes(), 1)), sums);
  return space().release(std::move(sums));
}

}  // namespace hyperball::spectral
