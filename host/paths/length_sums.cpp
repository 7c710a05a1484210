#include "host/paths/length_sums.hpp"

#include <cmath>
#include <numeric>

#include "host/base/words.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/cpu/paths/source_sums.hpp"

namespace hyperball {

std::span<const double> add_column(std::span<const double> terms, std::span<double> sums) {
  parallel_ranges(sums.size(), 1U << 16U, [&](std::size_t first, std::size_t last, std::size_t) {
    for (std::size_t i = first; i < last; ++i) sums[i] += terms[i];
  });
  return terms.subspan(sums.size());
}

LengthSums::LengthSums(const LengthGraph& length_graph, Sweeps& its_sweeps, const BallRequest& ball_request,
                       SearchStages& its_stages)
    : graph(length_graph),
      sweeps(its_sweeps),
      request(ball_request),
      stages(its_stages),
      context(stages.context()),
      total_weight(to_double(graph.nodes())),
      discounted_(request.sums.has(Sum::discounted)) {
  for (Node i = 0; !request.node_weights.empty() && i < graph.nodes(); ++i)
    weights_.push_back(static_cast<double>(request.node_weights[graph.order[i]]));
  if (!weights_.empty()) total_weight = std::accumulate(weights_.begin(), weights_.end(), 0.0);
}

void LengthSums::add_to(Digest& digest, std::string_view kind) const {
  digest.add<char>(kind);
  const cpu::Network& network = graph.successors();
  digest.add<std::uint64_t>(network.offsets);
  for (const cpu::Link& link : network.links) digest.add({to_double(link.target), link.length});
  for (const auto zone : network.zones) digest.add({static_cast<double>(zone)});
  digest.add<double>(weights_);
  for (const Sum sum : request.sums.sums) digest.add({static_cast<double>(sum)});
  digest.add<char>(request.sums.discount_name);
}

double LengthSums::term(Sum sum, double distance) const {
  if (sum == Sum::distance) return distance;
  if (sum == Sum::others) return 1;
  const double value = sum == Sum::harmonic ? 1 / distance : request.sums.discount(distance);
  return distance > 0 || std::isfinite(value) ? value : 0;
}

std::unique_ptr<cpu::DiscountTable> LengthSums::discount_table() const {
  if (!discounted_) return nullptr;
  return std::make_unique<cpu::DiscountTable>(
      [this](double distance) { return term(Sum::discounted, distance); }, graph.successors().longest_path);
}

void LengthSums::search(std::span<const Node> nodes, std::span<const double> radii, const Take& take) const {
  std::vector<std::size_t> places(nodes.size());
  std::iota(places.begin(), places.end(), 0);
  std::ranges::sort(places, {}, [&](std::size_t i) { return graph.place[nodes[i]]; });
  std::vector<Node> sources(nodes.size());
  std::ranges::transform(places, sources.begin(), [&](std::size_t i) { return graph.place[nodes[i]]; });
  const bool sweeping = sweeps.prepare_for(sources, cpu::Heading::backward, std::ranges::max(radii));
  const auto inputs = [&](Digest& digest) {
    add_to(digest, "sums of sources");
    digest.add(radii);
    for (const Node source : sources) digest.add({to_double(source)});
  };
  const auto search_some = [&](std::size_t first, std::size_t last, const SearchStages::Put& put) {
    const Take packing = [&](std::size_t i, std::span<const NodeSums> sums) {
      std::vector<double> packed(sums.size() * packed_sums);
      for (std::size_t r = 0; r < sums.size(); ++r) pack(sums[r], &packed[r * packed_sums]);
      put(first + i, packed);
    };
    const std::span some = std::span(sources).subspan(first, last - first);
    sweeping ? sweep(some, radii, packing) : search_singly(some, radii, packing);
  };
  stages.for_each_source(inputs, sources.size(), radii.size() * packed_sums, search_some,
                         [&](std::size_t i, std::span<const double> packed) {
                           std::vector<NodeSums> sums(radii.size());
                           for (std::size_t r = 0; r < sums.size(); ++r)
                             sums[r] = unpacked(&packed[r * packed_sums]);
                           take(places[i], sums);
                         });
}

void LengthSums::sweep(std::span<const Node> sources, std::span<const double> radii, const Take& take) const {
  const std::unique_ptr<cpu::DiscountTable> discount = discount_table();
  // By arcs, many nodes have the same distances, and the counters give them the very same scores.
  using enum cpu::SourceSums::Inverses;
  const auto inverses = !request.sums.has(Sum::harmonic) ? none : graph.by_length ? plain : with_errors;
  const bool with_distances = request.sums.has(Sum::distance) || request.sums.has(Sum::others);
  sweeps.run<double>(
      sources, cpu::Heading::backward, counted(sources.size(), "source"),
      [&](const Sweeps::Batch<double>& batch) {
        std::vector<cpu::SourceSums> by_radius;
        by_radius.reserve(radii.size());
        for (const double radius : radii) {
          by_radius.push_back({radius * cpu::tie_factor, weights(), inverses, with_distances, discount.get()});
        }
        while (const auto block = batch.sweep.next()) {
          for (cpu::SourceSums& sums : by_radius) sums.add(*block, batch.sweep.simd());
        }
        std::vector<NodeSums> found(radii.size());
        for (std::size_t i = 0; i < batch.size; ++i) {
          const std::size_t lane = cpu::lane_of<double>(i);
          const double own = weight(sources[batch.first + i]);
          for (std::size_t r = 0; r < radii.size(); ++r) {
            const cpu::SourceSums& sums = by_radius[r];
            found[r].value = {
                sums.inverses[lane], sums.distances[lane], with_distances ? sums.weight[lane] - own : 0,
                discount
                    ? sums.discounted.rounded[lane] - own * discount->exact(0) + sums.discounted.errors[lane]
                    : 0};
            found[r].eccentricity = sums.furthest[lane];
          }
          take(batch.first + i, found);
        }
      });
}

void LengthSums::search_singly(std::span<const Node> sources, std::span<const double> radii,
                               const Take& take) const {
  std::vector<double> rims(radii.begin(), radii.end());
  std::sort(rims.begin(), rims.end());
  const double widest = rims.back();
  for (double& rim : rims) rim *= cpu::tie_factor;
  std::vector<cpu::Dijkstra> dijkstras = make_dijkstras(graph.nodes(), thread_count());
  each_search(sources.size(), "searching", context, [&](std::size_t i, std::size_t thread) {
    const Node source = sources[i];
    // The nodes between each rim and the one before, and then the sums for each radius.
    std::vector<NodeSums> sums(2 * rims.size());
    std::size_t ring = 0;
    dijkstras[thread].search(graph.predecessors(), source, widest, [&](Node node, double distance) {
      while (distance > rims[ring]) ++ring;
      while (ring > 0 && distance <= rims[ring - 1]) --ring;
      if (node != source) add(sums[ring], weight(node), distance);
      return true;
    });
    const std::span found = std::span(sums).last(radii.size());
    for (std::size_t r = 0; r < radii.size(); ++r) {
      for (ring = 0; ring < rims.size() && rims[ring] <= radii[r] * cpu::tie_factor; ++ring) {
        for (std::size_t k = 0; k < max_sums; ++k) found[r].value[k] += sums[ring].value[k];
        found[r].eccentricity = std::max(found[r].eccentricity, sums[ring].eccentricity);
      }
    }
    take(i, found);
  });
}

}  // namespace hyperball
