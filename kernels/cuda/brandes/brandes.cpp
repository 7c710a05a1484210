// Owns the device's arrays for Brandes's algorithm, and takes a set of sources out and back.
#include "kernels/cuda/brandes/brandes.hpp"

#include <algorithm>

#include "kernels/cuda/brandes/levels.hpp"
#include "kernels/cuda/runtime/list_upload.hpp"

namespace hyperball::cuda {
namespace {

class GpuPathCounter final : public PathCounter {
 public:
  GpuPathCounter(const DependencyTask& task, const Lists& predecessors, int gpu, std::uint64_t slots,
                 const Limits& limits);

  [[nodiscard]] std::size_t capacity() const override { return sources_.size(); }
  std::vector<std::size_t> search(std::span<const Source> sources,
                                  const std::function<void()>& progress) override;
  void move_sums(std::span<DependencySums> totals) override;

 private:
  [[nodiscard]] DeviceLists uploaded(const Lists& lists, bool weighted = false) const;
  /// Returns the last level at which a source starts.
  std::uint64_t start(std::span<const Source> sources);
  /// Returns where the visits of each level begin, and where the last end.
  std::vector<std::uint64_t> go_out(std::uint64_t last_start, const std::function<void()>& progress);

  const DependencyTask& task_;
  BrandesSizes sizes_;
  Stream stream_;
  DeviceLists successors_;
  DeviceLists predecessors_;
  DeviceLists trips_;
  DeviceArray<NodeWeights> weights_;
  DeviceArray<FixedSum> sums_;
  DeviceArray<std::uint64_t> bounds_;
  DeviceArray<Source> sources_;
  DeviceArray<unsigned> overflows_;
  DeviceArray<double> paths_;
  DeviceArray<double> onward_;
  DeviceArray<double> amounts_;
  DeviceArray<unsigned> seen_;
  DeviceArray<unsigned> arriving_;
  DeviceArray<LevelMark> marks_;
  DeviceArray<float> contrasts_;
  DeviceArray<LevelVisit> visits_;
  PathArrays arrays_{};
};

Csr on_device(const DeviceLists& lists) {
  return {lists.offsets.data(), lists.entries.data(), lists.weights.data()};
}

GpuPathCounter::GpuPathCounter(const DependencyTask& task, const Lists& predecessors, int gpu,
                               std::uint64_t slots, const Limits& limits)
    : task_(task),
      sizes_(task, predecessors),
      stream_(gpu, limits),
      successors_(uploaded(task.successors)),
      predecessors_(sizes_.directed ? uploaded(predecessors) : DeviceLists()),
      trips_(sizes_.amounts > 0 ? uploaded({task.successors.nodes(), task.trips, nullptr}, true)
                                : DeviceLists()),
      weights_(stream_.copy_of(task.weights.data(), task.weights.size())),
      sums_(sizes_.radii * sizes_.sums),
      bounds_(sizes_.levels()),
      sources_(slots * warp_lanes),
      overflows_(slots),
      paths_(slots * sizes_.nodes * warp_lanes),
      onward_(slots * sizes_.onward),
      amounts_(slots * sizes_.amounts),
      seen_(slots * sizes_.nodes),
      arriving_(seen_.size()),
      marks_(2 * seen_.size()),
      contrasts_(slots * sizes_.contrasts),
      visits_(paths_.size()) {
  stream_.zero(sums_);
  stream_.zero(arriving_);
  stream_.zero(contrasts_);
  arrays_ = {.successors = on_device(successors_),
             .predecessors = on_device(sizes_.directed ? predecessors_ : successors_),
             .trips = on_device(trips_),
             .weights = weights_.data(),
             .usual_weight = task.usual_weight,
             .radius = std::ranges::max(task.radii),
             .arcs = sizes_.arcs,
             .items = sizes_.items,
             .nodes = static_cast<std::uint32_t>(sizes_.nodes),
             .slots = 0,
             .of_arcs = task.of_arcs ? 1U : 0U,
             .credit = static_cast<std::uint32_t>(task.credit),
             .sources = sources_.data(),
             .overflows = overflows_.data(),
             .paths = paths_.data(),
             .onward = (sizes_.onward > 0 ? onward_ : paths_).data(),
             .amounts = amounts_.data(),
             .seen = seen_.data(),
             .arriving = arriving_.data(),
             .even_marks = marks_.data(),
             .odd_marks = marks_.data() + seen_.size(),
             .contrasts = contrasts_.data(),
             .visits = visits_.data(),
             .bounds = bounds_.data()};
}

DeviceLists GpuPathCounter::uploaded(const Lists& lists, bool weighted) const {
  const MatrixRows rows{lists, weighted, 0, lists.nodes()};
  DeviceLists device({lists.nodes(), lists.arcs()}, weighted);
  const ListTarget target{&stream_, &device};
  upload_lists(rows, plan_lists(rows, 0, UINT64_MAX, {}), {&target, 1});
  return device;
}

std::uint64_t GpuPathCounter::start(std::span<const Source> sources) {
  arrays_.slots = static_cast<std::uint32_t>(divide_up(sources.size(), warp_lanes));
  std::vector<Source> by_lane(std::size_t{arrays_.slots} * warp_lanes, {0, never});
  for (std::size_t i = 0; i < sources.size(); ++i)
    by_lane[i - i % batch_lanes + lane_of_source(i % batch_lanes, batch_lanes)] = sources[i];
  stream_.upload(sources_.data(), by_lane.data(), by_lane.size());
  const std::uint64_t places = arrays_.slots * sizes_.nodes;
  stream_.zero(arrays_.seen, places);
  stream_.zero(arrays_.even_marks, places);
  stream_.zero(arrays_.odd_marks, places);
  stream_.zero(arrays_.amounts, arrays_.slots * sizes_.amounts);
  stream_.zero(overflows_);
  stream_.zero(arrays_.bounds, 3);
  stream_.finish();
  return std::ranges::max(sources, {}, &Source::start).start;
}

std::vector<std::uint64_t> GpuPathCounter::go_out(std::uint64_t last_start,
                                                  const std::function<void()>& progress) {
  std::vector<std::uint64_t> bounds{0};
  for (std::uint64_t level = 0; level <= last_start || bounds[level] != bounds[level - 1];) {
    if (level > last_start + sizes_.nodes)
      throw WrongResult("the GPU's searches found more levels than there are");
    const std::uint64_t count = std::clamp(level, least_batch_rounds, most_batch_rounds);
    for (std::uint64_t i = 0; i < count; ++i)
      launch_level(stream_, arrays_, static_cast<std::uint32_t>(level + i));
    bounds.resize(level + count + 1);
    stream_.fetch(&bounds[level + 1], arrays_.bounds + level + 3, count);
    level += count;
    progress();
  }
  return bounds;
}

std::vector<std::size_t> GpuPathCounter::search(std::span<const Source> sources,
                                                const std::function<void()>& progress) {
  use_gpu(stream_.gpu());
  const Range range("count paths");
  const std::vector<std::uint64_t> bounds = go_out(start(sources), progress);
  if (sizes_.amounts > 0) launch_trips(stream_, arrays_, sums_.data() + sizes_.sums - 1);
  for (std::size_t radius = 0; radius < sizes_.radii; ++radius) {
    FixedSum* const sums = sums_.data() + radius * sizes_.sums;
    for (std::size_t level = bounds.size() - 1; level-- > 0;)
      launch_way_back(stream_, arrays_, {sums, task_.radii[radius], bounds[level], bounds[level + 1], level});
    if (sizes_.contrasts > 0) launch_squares(stream_, arrays_, sums);
  }
  std::vector<unsigned> overflows(arrays_.slots);
  stream_.fetch(overflows.data(), overflows_.data(), overflows.size());
  std::vector<std::size_t> left_out;
  for (std::size_t first = 0; first < sources.size(); first += batch_lanes) {
    if ((overflows[first / warp_lanes] >> (first % warp_lanes) & 1U) != 0) left_out.push_back(first);
  }
  return left_out;
}

void GpuPathCounter::move_sums(std::span<DependencySums> totals) {
  use_gpu(stream_.gpu());
  std::vector<FixedSum> piece(std::min<std::uint64_t>(sizes_.sums, 1U << 18U));
  for (std::size_t radius = 0; radius < sizes_.radii; ++radius) {
    const std::span<FixedSum> all = totals[radius].all();
    for (std::size_t first = 0; first < all.size(); first += piece.size()) {
      const std::size_t count = std::min(piece.size(), all.size() - first);
      stream_.fetch(piece.data(), sums_.data() + radius * sizes_.sums + first, count);
      for (std::size_t i = 0; i < count; ++i) all[first + i] += piece[i];
    }
  }
  stream_.zero(sums_);
}

}  // namespace

std::unique_ptr<PathCounter> make_path_counter(const DependencyTask& task, const Lists& predecessors, int gpu,
                                               std::uint64_t slots, const Limits& limits) {
  return std::make_unique<GpuPathCounter>(task, predecessors, gpu, slots, limits);
}

}  // namespace hyperball::cuda
