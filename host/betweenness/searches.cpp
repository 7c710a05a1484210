#include "host/betweenness/searches.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/cluster.hpp"
#include "host/paths/length_graph.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"

namespace hyperball {
namespace {

/// Neighbouring sources that stay together: two batches, which fill a GPU's warp.
constexpr std::size_t run_of_sources = 2 * batch_lanes;

/// A power of two that scales `total` to below 1, and so rounds nothing.
double scale_for(double total) { return total > 0 ? std::ldexp(0.5, -std::ilogb(total)) : 1; }

/// In a random order, the time taken so far predicts the rest, and ranks get equal work.
std::vector<Source> in_random_order(std::span<const Source> sources) {
  std::vector<Source> mixed(sources.begin(), sources.end());
  const std::size_t runs = sources.size() / run_of_sources;
  for (std::size_t i = 0; i < runs; ++i)
    std::copy_n(&sources[shuffled(i, runs, 0) * run_of_sources], run_of_sources, &mixed[i * run_of_sources]);
  return mixed;
}

/// Ranks add words, so each sum goes in three pieces with room for the carries.
void add_over_ranks(std::span<FixedSum> sums, Cluster& cluster) {
  constexpr unsigned bits = 43;
  constexpr std::size_t at_once = 1U << 16U;
  std::vector<std::uint64_t> pieces;
  for (; !sums.empty(); sums = sums.subspan(pieces.size() / 3)) {
    pieces.resize(3 * std::min(at_once, sums.size()));
    for (std::size_t i = 0; i < pieces.size(); ++i)
      pieces[i] = static_cast<std::uint64_t>(sums[i / 3] >> (i % 3 * bits)) % (std::uint64_t{1} << bits);
    cluster.add(pieces);
    for (std::size_t i = 0; i < pieces.size(); i += 3)
      sums[i / 3] = pieces[i] + (FixedSum{pieces[i + 1]} << bits) + (FixedSum{pieces[i + 2]} << (2 * bits));
  }
}

void add_pairs(const PairGraph& graph, Digest& digest) {
  digest.add(graph.successors, graph.lengths);
  if (graph.trips) digest.add(graph.trips->successors, true);
  digest.add<Ends>(graph.weights);
  for (const Node copies : graph.twins) digest.add({to_double(copies)});
  digest.add({to_double(graph.zones)});
}

}  // namespace

Searches::Searches(const PairGraph& graph, SearchTask task)
    : task_(std::move(task)),
      bytes_(graph.bytes),
      inputs_([&graph](Digest& digest) { add_pairs(graph, digest); }) {
  double targets = 0;
  for (Node node = 0; node < graph.nodes(); ++node) targets += graph.ends(node).target;
  kernel_.usual_weight = graph.trips ? 1 : scale_for(targets);
  kernel_.of_arcs = task_.of_arcs;
  kernel_.radii = task_.radii;
}

double Searches::least_bytes(const PairGraph& graph, const SearchTask& task) {
  cpu::BrandesTask estimate;
  estimate.successors = graph.successors;
  estimate.of_arcs = task.of_arcs;
  estimate.radii = task.radii;
  estimate.credit = Credit::scaled;
  // The thread's sums, and as much for those of the wave and of earlier waves.
  const double sums = 2 * to_double(task.radii.size()) * DependencySums::bytes(estimate.items(), true);
  const double by_length = cpu::LaneDistances::bytes(graph.nodes(), batch_lanes) +
                           LengthGraph::bytes(graph, 0) - to_double(graph.bytes);
  return sums + cpu::BrandesSpace::bytes(estimate, batch_lanes, 0) +
         cpu::BrandesSpace::bytes(estimate, wide_lanes, 0) + (graph.lengths ? by_length : 0);
}

void Searches::keep_sources(const PairGraph& graph, std::span<const Node> order) {
  std::ranges::copy_if(order, std::back_inserter(sources_), [&](Node node) {
    return graph.ends(node).source > 0 && graph.successors.degree(node) > 0;
  });
}

NodeWeights Searches::weights_of(const PairGraph& graph, Node node) const {
  return {graph.ends(node).target * kernel_.usual_weight, graph.copies(node)};
}

void Searches::take_trips(const PairGraph& graph, std::span<const Node> starts, std::span<const Node> ends) {
  if (!graph.trips) return;
  const auto start_of = [&](Node node) { return starts.empty() ? node : starts[node]; };
  const Lists& lists = graph.trips->successors;
  CsrArrays& own = trips_.emplace(kernel_.nodes(), lists.arcs(), true);
  for (Node node = 0; node < graph.nodes(); ++node) {
    own.offsets[start_of(node) + 1] = lists.degree(node);
    if (graph.successors.degree(node) == 0) stuck_ += graph.ends(node).source;
  }
  std::partial_sum(own.offsets.begin(), own.offsets.end(), own.offsets.begin());
  const Csr& given = lists.csr();
  for (Node node = 0; node < graph.nodes(); ++node) {
    // An origin weighs as much as all its trips, so that a sample draws it by that.
    for (std::uint64_t trip = given.offsets[node], place = own.offsets[start_of(node)];
         trip < given.offsets[node + 1]; ++trip, ++place) {
      own.targets[place] = ends.empty() ? given.targets[trip] : ends[given.targets[trip]];
      own.weights[place] = given.weights[trip] / graph.ends(node).source;
    }
  }
  kernel_.trips = {own.offsets.data(), own.targets.data(), own.weights.data()};
  bytes_ += lists.bytes();
}

std::vector<DependencySums> Searches::search_all(std::span<Source> sources, Pace& pace) {
  const std::shared_ptr<Cluster>& cluster = task_.context.cluster;
  const std::size_t ranks = rank_count(cluster);
  const auto bound = [&](std::size_t rank) {
    return std::min(sources.size(),
                    divide_up(divide_up(sources.size(), run_of_sources) * rank, ranks) * run_of_sources);
  };
  const std::size_t rank = own_rank(cluster);
  const std::span<Source> own = sources.subspan(bound(rank), bound(rank + 1) - bound(rank));
  Crew crew(
      {kernel_, predecessors_, std::bind_front(&Searches::prepare_batch, this), bytes_ + sources.size_bytes()},
      own, task_.job);
  const auto inputs = [&](Digest& digest) {
    inputs_(digest);
    digest.add(kernel_.radii);
    digest.add({task_.of_arcs ? 1.0 : 0.0, static_cast<double>(kernel_.credit)});
    for (const Source& source : sources) digest.add({to_double(source.node), source.weight, source.contrast});
  };
  SearchStage stage(task_.job.stages, inputs, [&](Archive& archive) {
    for (DependencySums& sums : crew.totals()) archive.bytes(sums.all().data(), sums.all().size_bytes());
  });

  const std::uint64_t earlier = pace.earlier;
  const auto of_all_ranks = [&](std::size_t count) {
    return count * sources.size() / std::max<std::size_t>(1, own.size());
  };
  const std::uint64_t resumed = stage.done;
  pace.earlier += of_all_ranks(resumed);
  pace.restart();
  for (bool busy = true; busy;) {
    // A batch that is cut short would leave part of itself in the sums.
    std::exception_ptr stop;
    const auto report = [&](std::size_t finished) {
      const auto tell = [&] { pace.report(of_all_ranks(stage.done - resumed + finished)); };
      if (!stage.is_saved()) return tell();
      if (!stop) stop = thrown_by(tell);
    };
    stage.done += crew.search(own.subspan(stage.done), report, [&] { return stop || stage.due(); });
    busy = stage.pause(stop, stage.done < own.size());
  }
  stage.finish();
  pace.earlier = earlier + sources.size();
  std::vector<DependencySums> totals = std::move(crew).take_totals();
  for (std::size_t radius = 0; cluster && radius < totals.size(); ++radius)
    add_over_ranks(totals[radius].all(), *cluster);
  return totals;
}

std::vector<Estimates> Searches::run(std::vector<Source> sources, Credit credit, Pace& pace) {
  double total = 0;
  for (const Source& source : sources) total += std::max(source.weight, std::abs(source.contrast));
  const double scale = scale_for(total);
  for (Source& source : sources) source = {source.node, 0, source.weight * scale, source.contrast * scale};
  kernel_.credit = credit;
  prepare_run(sources);
  sources = in_random_order(sources);
  const std::vector<DependencySums> found = search_all(sources, pace);
  stranded_ = found[0].stranded() / scale;

  const double unit = 1 / (scale * kernel_.usual_weight);
  std::vector<Estimates> by_radius;
  for (std::size_t radius = 0; radius < task_.radii.size(); ++radius) {
    Estimates sums(kernel_.items(), credit != Credit::whole);
    const DependencySums& totals = found[radius];
    parallel_ranges(kernel_.items(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
      for (std::size_t item = first; item < last; ++item) {
        sums.set(item, {totals.sum(item) * unit, sums.errors ? std::sqrt(totals.squares(item)) * unit : 0});
      }
    });
    by_radius.push_back(collect(std::move(sums)));
  }
  return by_radius;
}

}  // namespace hyperball
