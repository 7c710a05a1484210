#include "host/paths/far_sample.hpp"

#include "host/base/words.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/cpu/paths/sample_sums.hpp"
#include "kernels/cpu/simd.hpp"

namespace hyperball {
namespace {

/// A short search scans at most so many arcs for each node that it may settle, which stops it among hubs.
constexpr std::uint64_t arcs_per_near_node = 8;
/// A node that fewer sources reach is searched in full, like one with a `small_ball`.
constexpr std::uint32_t least_hits = 16;

cpu::SampleSums::Term term_of(Sum sum) {
  using enum cpu::SampleSums::Term;
  return sum == Sum::harmonic ? inverse : sum == Sum::distance ? distance : sum == Sum::others ? one : discount;
}

}  // namespace

FarSample::FarSample(const LengthSums& sums, const SourceSample& sample, std::uint32_t near_nodes)
    : sums_(sums),
      near_nodes_(near_nodes),
      sample_(sample),
      near_(sums.graph.nodes()),
      horizons_(near_.size()),
      hits_(near_.size()),
      covariances_(near_.size()) {
  const std::vector<double> zeros(near_.size());
  for (const Sum sum : sums.request.sums.sums) far_.push_back({sum, zeros, zeros, zeros});
  search_nearby();
  const auto inputs = [&](Digest& digest) {
    sums.add_to(digest, "far sample");
    digest.add({to_double(near_nodes_), to_double(sums.request.runs), sums.request.error.value_or(0)});
    for (const SourceSample::Source& source : sample.draw_run(0))
      digest.add({to_double(source.node), source.weight});
  };
  stage_.emplace(sums.stages, inputs, [this](Archive& archive) { transfer(archive); });
  if (runs_ > 0) search_where_sample_is_thin();
}

void FarSample::transfer(Archive& archive) {
  std::uint64_t runs = runs_;
  archive.number(runs);
  runs_ = static_cast<std::uint32_t>(runs);
  for (Far& far : far_) {
    for (std::vector<double>* column : {&far.run, &far.mean, &far.spread}) archive.column(*column);
  }
  archive.column(hits_);
  archive.column(covariances_);
}

void FarSample::search_nearby() {
  std::vector<cpu::Dijkstra> dijkstras = make_dijkstras(sums_.graph.nodes(), thread_count());
  // The way to the k nearest nodes takes only the k shortest arcs of each.
  const cpu::Network network = sums_.graph.predecessors().shortest_arcs(near_nodes_ + 1);
  const auto inputs = [&](Digest& digest) {
    sums_.add_to(digest, "near nodes");
    digest.add({to_double(near_nodes_)});
  };
  const auto search = [&](std::size_t first, std::size_t last, const SearchStages::Put& put) {
    each_search(last - first, "searching nearby", sums_.context, [&](std::size_t i, std::size_t thread) {
      NodeSums sums;
      std::array<double, packed_sums + 1> found{};
      found.back() = search_near(network, static_cast<Node>(first + i), dijkstras[thread], sums);
      pack(sums, found.data());
      put(first + i, found);
    });
  };
  sums_.stages.for_each_source(inputs, near_.size(), packed_sums + 1, search,
                               [&](std::size_t node, std::span<const double> found) {
                                 near_[node] = unpacked(found.data());
                                 horizons_[node] = found.back();
                               });
}

double FarSample::bytes(Node nodes, std::uint64_t arcs) {
  return static_cast<double>(nodes) * (sizeof(NodeSums) + 56 + 5 * sizeof(double) * max_sums) +
         to_double(arcs) * sizeof(cpu::Link) +
         2 * static_cast<double>(thread_count()) * cpu::Dijkstra::bytes(nodes);
}

double FarSample::search_near(const cpu::Network& network, Node node, cpu::Dijkstra& dijkstra,
                              NodeSums& sums) const {
  std::uint64_t arcs = 0;
  bool stopped = false;
  dijkstra.search(network, node, cpu::unreached, [&](Node other, double) {
    arcs += network.links_of(other).size();
    stopped = dijkstra.settled().size() > near_nodes_ || arcs > arcs_per_near_node * near_nodes_;
    return !stopped;
  });
  const double horizon = stopped ? dijkstra.horizon() : cpu::unreached;
  for (const Node other : dijkstra.settled().subspan(1)) {
    if (dijkstra.distances()[other] < horizon)
      sums_.add(sums, sums_.weight(other), dijkstra.distances()[other]);
  }
  return horizon;
}

double FarSample::hit_for(double weight) const {
  return std::min(1.0 / std::min(least_hits, sample_.count() / 4), weight / (small_ball * sums_.total_weight));
}

void FarSample::add_pair(const double* one, const double* other, double weight, std::size_t first,
                         std::size_t last, const Block& block) const {
  const auto add = [&](const Far& far, auto term) {
    const auto sum = static_cast<std::size_t>(far.sum);
    for (std::size_t node = first; node < last; ++node) {
      const double a = one[node] < cpu::unreached ? term(std::max(one[node], horizons_[node])) : 0;
      const double b = other[node] < cpu::unreached ? term(std::max(other[node], horizons_[node])) : 0;
      block.runs[sum][node] += weight * (a + b);
      if (runs_ == 0) block.spreads[sum][node] += weight * (a - b) * weight * (a - b);
    }
  };
  for (const Far& far : far_) {
    if (far.sum == Sum::harmonic) {
      add(far, [](double distance) { return distance > 0 ? 1 / distance : 0; });
    } else if (far.sum == Sum::distance) {
      add(far, [](double distance) { return distance; });
    } else {
      add(far, [&](double distance) { return distance < cpu::unreached ? sums_.term(far.sum, distance) : 0; });
    }
  }
  const double hit = hit_for(weight);
  for (std::size_t node = first; node < last && runs_ == 0; ++node) {
    const unsigned hits = (one[node] < cpu::unreached ? 1 : 0) + (other[node] < cpu::unreached ? 1 : 0);
    block.hits[node] += hits * hit;
    if (hits == 1)
      block.covariances[node] += weight * weight * std::max(std::min(one[node], other[node]), horizons_[node]);
  }
}

void FarSample::fold() {
  const SumSet& set = sums_.request.sums;
  const auto runs = static_cast<double>(++runs_);
  // The first run's own variances give way to the spread of the runs.
  const double kept = runs_ == 2 ? 0 : 1;
  for (std::size_t node = 0; node < near_.size(); ++node) {
    double deviations[max_sums] = {};
    for (Far& far : far_) {
      const double deviation = std::exchange(far.run[node], 0) - far.mean[node];
      far.mean[node] += deviation / runs;
      far.spread[node] = kept * far.spread[node] + deviation * deviation * (runs - 1) / runs;
      deviations[static_cast<std::size_t>(far.sum)] = deviation;
    }
    const double product =
        deviations[static_cast<std::size_t>(Sum::distance)] * deviations[static_cast<std::size_t>(Sum::others)];
    covariances_[node] = set.paired() ? kept * covariances_[node] + product * (runs - 1) / runs : 0;
  }
}

void FarSample::search_where_sample_is_thin() {
  if (sums_.total_weight == 0) return;
  std::vector<Node> nodes;
  for (Node node = 0; node < near_.size(); ++node) {
    if (horizons_[node] == cpu::unreached || hits_[node] >= 1) continue;
    nodes.push_back(sums_.graph.order[node]);
    horizons_[node] = cpu::unreached;
  }
  sums_.search(nodes, {&cpu::unreached, 1}, [&](std::size_t i, std::span<const NodeSums> found) {
    near_[sums_.graph.place[nodes[i]]] = found[0];
  });
}

void FarSample::search_singly(std::span<const SourceSample::Source> sources, const Block& block) const {
  const LengthGraph& graph = sums_.graph;
  std::vector<cpu::Dijkstra> dijkstras = make_dijkstras(graph.nodes(), 2 * thread_count());
  for (std::size_t done = 0; done < sources.size(); done += dijkstras.size()) {
    sums_.context.progress({"searching", 0, {}, to_double(done) / to_double(sources.size()), {}});
    const std::size_t count = std::min(dijkstras.size(), sources.size() - done);
    parallel_tasks(count, [&](std::size_t i, std::size_t) {
      dijkstras[i].search(graph.successors(), sources[done + i].node);
    });
    parallel_ranges(graph.nodes(), 1U << 11U, [&](std::size_t first, std::size_t last, std::size_t) {
      for (std::size_t i = 0; i < count; i += 2)
        add_pair(dijkstras[i].distances(), dijkstras[i + 1].distances(), sources[done + i].weight, first, last,
                 block);
    });
  }
}

void FarSample::sweep(std::span<const SourceSample::Source> sources, const Block& block) const {
  const std::unique_ptr<cpu::DiscountTable> discount = sums_.discount_table();
  const bool first_run = runs_ == 0;
  cpu::SampleSums sample{resolve_simd(sums_.context.simd), 0, sums_.sweeps.float_scale(), horizons_.data(),
                         discount.get()};
  const auto descend = [&](const Sweeps::Batch<float>& batch) {
    while (const auto swept = batch.sweep.next()) {
      batch.enter(*swept);
      for (const Far& far : far_) {
        const auto sum = static_cast<std::size_t>(far.sum);
        sample.add(*swept, term_of(far.sum), block.runs[sum], block.spreads[sum]);
      }
      if (first_run) sample.add_hits(*swept, hit_for(sample.weight), block.hits);
      if (first_run && sums_.request.sums.paired()) sample.add_covariances(*swept, block.covariances);
    }
  };
  for (auto first = sources.begin(), last = first; first != sources.end(); first = last) {
    sample.weight = first->weight;
    last =
        std::find_if(first, sources.end(), [&](const auto& source) { return source.weight != sample.weight; });
    sums_.sweeps.run<float>(SourceSample::nodes_of({first, last}), cpu::Heading::forward, {}, descend);
  }
}

std::vector<std::span<double>> FarSample::summed_columns() {
  std::vector<std::span<double>> columns;
  for (Far& far : far_) {
    columns.emplace_back(far.run);
    if (runs_ == 0) columns.emplace_back(far.spread);
  }
  if (runs_ == 0) columns.insert(columns.end(), {hits_, covariances_});
  return columns;
}

// Either way, each node adds the sources up in their order, however many are searched at once.
std::vector<double> FarSample::search_block(std::span<const SourceSample::Source> sources) {
  std::vector<double> found(summed_columns().size() * near_.size());
  auto column = [next = found.data(), this]() mutable { return std::exchange(next, next + near_.size()); };
  Block block;
  for (const Far& far : far_) {
    block.runs[static_cast<std::size_t>(far.sum)] = column();
    if (runs_ == 0) block.spreads[static_cast<std::size_t>(far.sum)] = column();
  }
  if (runs_ == 0) {
    block.hits = column();
    block.covariances = column();
  }
  sums_.sweeps.hierarchy() != nullptr ? sweep(sources, block) : search_singly(sources, block);
  return found;
}

void FarSample::add_run() {
  const std::vector<SourceSample::Source> sources = sample_.draw_run(runs_);
  const std::size_t least = sums_.sweeps.hierarchy() != nullptr ? least_block_batches * cpu::sweep_lanes<float>
                                                                : least_block_searches;
  stage_->run(
      sources.size(), SearchStage::block_for(sources.size(), least),
      fmt::format("run {}, {}", runs_ + 1, counted(sources.size(), "source")),
      [&](std::size_t first, std::size_t last) {
        return search_block(std::span(sources).subspan(first, last - first));
      },
      [&](std::size_t, std::span<const double> found) {
        for (const std::span<double> column : summed_columns()) found = add_column(found, column);
      });
  fold();
  stage_->done = 0;
  stage_->finish();
  if (runs_ == 1) search_where_sample_is_thin();
}

NodeSums FarSample::at(Node node) const {
  const Node own = sums_.graph.place[node];
  NodeSums sums = near_[own];
  if (horizons_[own] == cpu::unreached) return sums;
  const double inside = sums.value[static_cast<std::size_t>(Sum::others)] + sums_.weight(own);
  const double scale = runs_ > 1 ? 1 / (runs_ * (runs_ - 1.0)) : 1;
  for (const Far& far : far_) {
    const auto i = static_cast<std::size_t>(far.sum);
    sums.value[i] += std::max(0.0, far.mean[own] - inside * sums_.term(far.sum, horizons_[own]));
    sums.variance[i] = far.spread[own] * scale;
  }
  sums.covariance = covariances_[own] * scale;
  if (runs_ > 1) sums.doubt(1 / (to_double(sample_.count()) * runs_ * 4));
  return sums;
}

}  // namespace hyperball
