#include "host/structural/job.hpp"

#include "host/base/machine.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball::structural {

void Job::require(double bytes, std::string_view what) const {
  require_memory(to_double(graph.bytes() + neighbour_counts_.size() * sizeof(Node)) + column_bytes + bytes,
                 what, context);
}

void Job::report(std::string_view phase, std::uint64_t done, std::uint64_t all) {
  pacer_.goes_on(0, [&] { context.progress({phase, 0, {}, to_double(done) / to_double(all), {}}); });
}

const Buffer<Node>& Job::neighbour_counts() {
  if (neighbour_counts_.size() == nodes()) return neighbour_counts_;
  neighbour_counts_ = Buffer<Node>(nodes());
  for_neighbours("counting neighbours", [&](Node node, std::span<const Node> list, std::size_t) {
    neighbour_counts_[node] = static_cast<Node>(list.size());
  });
  return neighbour_counts_;
}

}  // namespace hyperball::structural
