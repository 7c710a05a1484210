// Core numbers. Each list is read twice and none is copied, so a stored graph stays on disk.
#include "host/structural/job.hpp"
#include "host/structural/peeling.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball::structural {

Values core(Job& job) {
  job.require(to_double(job.nodes()) * (2 * sizeof(Node) + Peeling<Node>::bytes_per_item), "core");
  std::vector<Node> counts(job.neighbour_counts().begin(), job.neighbour_counts().end());
  Peeling<Node> peeling(counts);
  for (std::span<const Node> wave; !(wave = peeling.next_wave()).empty();) {
    parallel_ranges(wave.size(), 32, [&](std::size_t first, std::size_t last, std::size_t thread) {
      if (thread == 0) job.report("core", peeling.gone() + first, job.nodes());
      for (const Node node : wave.subspan(first, last - first)) {
        for (const Node neighbour : job.neighbours[thread].of(node)) peeling.weaken(neighbour, thread);
      }
    });
  }
  return {{counts.begin(), counts.end()}, ColumnKind::whole};
}

}  // namespace hyperball::structural
