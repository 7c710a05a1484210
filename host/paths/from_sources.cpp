#include "host/paths/from_sources.hpp"

#include "host/base/pacer.hpp"
#include "host/base/words.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball {

/// What these sources add, laid out as in `SumsFromSources`.
static std::vector<double> block_from_sources(const LengthSums& sums, std::span<const Node> sources,
                                              std::span<const double> radii, bool sweeping) {
  const LengthGraph& graph = sums.graph;
  std::vector<double> found(graph.nodes() * radii.size() * max_sums);
  const auto add = [&](Node source, Node node, double distance) {
    for (std::size_t r = 0; r < radii.size() && node != source && distance < cpu::unreached; ++r) {
      if (distance <= radii[r] * cpu::tie_factor)
        sums.add(&found[(node * radii.size() + r) * max_sums], sums.weight(source), distance);
    }
  };
  const double widest = std::ranges::max(radii);
  if (sweeping) {
    sums.sweeps.run<double>(sources, cpu::Heading::forward, {}, [&](const Sweeps::Batch<double>& batch) {
      while (const auto block = batch.sweep.next()) {
        batch.enter(*block);
        for (std::size_t i = 0; i < block->nodes.size(); ++i) {
          for (std::size_t k = 0; k < batch.size; ++k)
            add(sources[batch.first + k], block->nodes[i], block->row(i)[cpu::lane_of<double>(k)]);
        }
      }
    });
    return found;
  }

  std::vector<cpu::Dijkstra> dijkstras =
      make_dijkstras(graph.nodes(), std::min(sources.size(), 2 * thread_count()));
  Pacer pacer;
  for (std::size_t done = 0; done < sources.size(); done += dijkstras.size()) {
    pacer.goes_on(0, [&] {
      sums.context.progress({"searching", 0, {}, to_double(done) / to_double(sources.size()), {}});
    });
    const std::size_t count = std::min(dijkstras.size(), sources.size() - done);
    parallel_tasks(count, [&](std::size_t i, std::size_t) {
      dijkstras[i].search(graph.successors(), sources[done + i], widest, [](Node, double) { return true; });
    });
    // Each thread reads all that was found, and adds what falls into its stripes of the nodes.
    parallel_tasks(thread_count(), [&, stripes = thread_count()](std::size_t stripe, std::size_t) {
      for (std::size_t i = 0; i < count; ++i) {
        for (const Node node : dijkstras[i].settled()) {
          if (node / 64 % stripes == stripe) add(sources[done + i], node, dijkstras[i].distances()[node]);
        }
      }
    });
  }
  return found;
}

SumsFromSources::SumsFromSources(const LengthSums& sums, std::span<const double> radii)
    : radii_(radii.size()), values_(sums.graph.nodes() * radii.size() * max_sums) {
  std::vector<Node> sources;
  for (Node node = 0; node < sums.graph.nodes(); ++node) {
    if (sums.weight(node) > 0) sources.push_back(node);
  }
  const double widest = std::ranges::max(radii);
  const bool sweeping = sums.sweeps.prepare_for(sources, cpu::Heading::forward, widest);
  const auto inputs = [&](Digest& digest) {
    sums.add_to(digest, "sums from sources");
    digest.add(radii);
  };
  SearchStage stage(sums.stages, inputs, [&](Archive& archive) { archive.column(values_); });
  // A block takes a pass over all nodes, which searches within a radius may not.
  const std::size_t least = sweeping                  ? least_block_batches * cpu::sweep_lanes<double>
                            : widest < cpu::unreached ? 4096
                                                      : least_block_searches;
  stage.run(
      sources.size(), SearchStage::block_for(sources.size(), least), counted(sources.size(), "source"),
      [&](std::size_t first, std::size_t last) {
        return block_from_sources(sums, std::span(sources).subspan(first, last - first), radii, sweeping);
      },
      [&](std::size_t, std::span<const double> found) { add_column(found, values_); });
  stage.finish();
}

}  // namespace hyperball
