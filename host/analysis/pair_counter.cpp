#include "host/analysis/pair_counter.hpp"

#include <cmath>
#include <ranges>

#include "host/base/pacer.hpp"
#include "host/base/words.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/cpu/paths/source_sums.hpp"

namespace hyperball {
namespace {

constexpr double most_steps = 1000;
/// Sources are added up in so many shares, whatever the number of threads.
constexpr std::size_t shares = 512;

/// The length that all arcs have, or else a round one.
double step_for(const cpu::Network& network, double longest) {
  const auto lengths = std::views::transform(network.links, &cpu::Link::length);
  if (longest == 0) return 1;
  if (std::ranges::all_of(lengths, [&](double length) { return length == lengths[0]; })) return lengths[0];
  const bool whole = std::ranges::all_of(lengths, [](double length) { return length == std::floor(length); });
  const double least = std::max(longest / most_steps, whole ? 1 : 0x1p-1000);
  const double power = std::pow(10, std::floor(std::log10(least)));
  return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

/// Bins from the shortest arc on, or none if every length is a whole number of steps.
cpu::FineBins bins_for(const cpu::Network& network, double step) {
  const auto lengths = std::views::transform(network.links, &cpu::Link::length);
  if (std::ranges::all_of(lengths, [&](double length) { return std::fmod(length, step) == 0; })) return {};
  double least = HUGE_VAL;
  for (const double length : lengths) least = length > 0 ? std::min(least, length) : least;
  return {std::max(least, step * 0x1p-48)};
}

cpu::Heading heading_for(bool exact) { return exact ? cpu::Heading::backward : cpu::Heading::forward; }

cpu::PairPlaces places_for(const PairCounts& counts) {
  return {1 / (counts.step * cpu::tie_factor), counts.bins};
}

void add_at(std::vector<double>& counts, std::size_t place, double count) {
  if (place >= counts.size()) counts.resize(place + 1);
  counts[place] += count;
}

/// The pairs one arc apart are known. The next step takes the difference, so that all further sums stay as they
/// are.
void count_arcs_exactly(const LengthSums& sums, std::vector<double>& pairs) {
  double arcs = 0;
  for (const cpu::Link& link : sums.graph.predecessors().links) arcs += sums.weight(link.target);
  pairs.resize(std::max<std::size_t>(pairs.size(), 2));
  pairs[1] += pairs[0] - arcs;
  pairs[0] = arcs;
}

}  // namespace

/// The pairs of some sources.
struct PairCounter::Share {
  std::vector<double> pairs{0};
  std::vector<double> fine;
  PairCounts::Moments moments{};

  /// `other` may have so many `copies` of each count, side by side.
  void add(const Share& other, std::size_t copies = 1) {
    for (std::size_t i = 0; i < other.pairs.size(); ++i) add_at(pairs, i / copies, other.pairs[i]);
    for (std::size_t i = 0; i < other.fine.size(); ++i) add_at(fine, i / copies, other.fine[i]);
    for (std::size_t i = 0; i < moments.size(); ++i) moments[i] += other.moments[i];
  }

  /// The moments, the number of steps, the steps and the bins.
  void append_to(std::vector<double>& numbers) const {
    numbers.insert(numbers.end(), moments.begin(), moments.end());
    numbers.push_back(to_double(pairs.size()));
    for (const std::vector<double>* counts : {&pairs, &fine})
      numbers.insert(numbers.end(), counts->begin(), counts->end());
  }
  static Share from(std::span<const double> numbers) {
    Share share;
    const auto steps =
        std::ranges::copy_n(numbers.begin(), std::ssize(share.moments), share.moments.begin()).in + 1;
    const auto bins = steps + static_cast<std::ptrdiff_t>(steps[-1]);
    share.pairs.assign(steps, bins);
    share.fine.assign(bins, numbers.end());
    return share;
  }
};

PairCounter::PairCounter(const LengthSums& sums, double radius, double longest) : sums_(sums), radius_(radius) {
  counts.step = step_for(sums.graph.successors(), std::min(radius, longest));
  counts.bins = bins_for(sums.graph.successors(), counts.step);
}

void PairCounter::search_singly(std::span<const SourceSample::Source> sources, bool exact,
                                std::span<double> furthest, Share& all) const {
  std::vector<Share> parts(std::min(shares, sources.size()));
  const cpu::PairPlaces places = places_for(counts);
  std::vector<cpu::Dijkstra> searches = make_dijkstras(sums_.graph.nodes(), thread_count());
  const auto start = [&](std::size_t part) { return part * sources.size() / parts.size(); };
  Pacer pacer;
  parallel_tasks(parts.size(), [&](std::size_t part, std::size_t thread) {
    Share own;
    for (std::size_t i = start(part); i < start(part + 1); ++i) {
      const auto report = [&] {
        sums_.context.progress({"searching", 0, {}, to_double(i) / to_double(sources.size()), {}});
      };
      if (!pacer.goes_on(thread, report)) return;
      double most = 0;
      searches[thread].search(sums_.graph.along(heading_for(exact)), sources[i].node, radius_,
                              [&](Node node, double distance) {
                                if (node == sources[i].node) return true;
                                const double count = exact ? sums_.weight(node) : sources[i].weight;
                                const std::size_t t = places.step(distance);
                                add_at(own.pairs, t, count);
                                if (places.has_bins(t)) add_at(own.fine, places.bins.of(distance), count);
                                own.moments[1] += count * distance;
                                own.moments[2] += count * distance * distance;
                                own.moments[3] += distance > 0 ? count / distance : 0;
                                most = std::max(most, distance);
                                return true;
                              });
      furthest[i] = most;
    }
    parts[part] = std::move(own);
  });
  for (const Share& part : parts) all.add(part);
}

void PairCounter::sweep(std::span<const SourceSample::Source> sources, bool exact, std::span<double> furthest,
                        Share& all) const {
  using enum cpu::SourceSums::Inverses;
  // By arcs, the moments follow from the steps.
  const bool by_length = sums_.graph.by_length;
  const auto descend = [&](const Sweeps::Batch<double>& batch) {
    cpu::SourceSums sums{radius_ * cpu::tie_factor, exact ? sums_.weights() : nullptr, by_length ? plain : none,
                         by_length};
    cpu::PairHistogram histogram{places_for(counts), sums.weights};
    cpu::LaneRow<double>& weights = histogram.source_weights;
    for (std::size_t i = 0; i < batch.size; ++i) {
      weights[cpu::lane_of<double>(i)] = exact ? 1 : sources[batch.first + i].weight;
      histogram.sources[cpu::lane_of<double>(i)] = sources[batch.first + i].node;
    }
    while (const auto block = batch.sweep.next()) {
      sums.add(*block, batch.sweep.simd());
      histogram.add(*block, std::ranges::max(sums.furthest), batch.sweep.simd());
    }
    Share own{std::move(histogram.steps), std::move(histogram.bins)};
    for (std::size_t i = 0; i < batch.size; ++i) {
      const std::size_t lane = cpu::lane_of<double>(i);
      own.moments[1] += weights[lane] * sums.distances[lane];
      own.moments[2] += weights[lane] * sums.squares[lane];
      own.moments[3] += weights[lane] * sums.inverses[lane];
      furthest[batch.first + i] = sums.furthest[lane];
    }
    batch.leg.enter(0);
    all.add(own, cpu::PairHistogram::copies);
  };
  sums_.sweeps.run<double>(SourceSample::nodes_of(sources), heading_for(exact), {}, descend);
}

std::vector<double> PairCounter::add_run(std::span<const SourceSample::Source> sources, bool exact) {
  std::vector<double> furthest(sources.size());
  Share all;
  const bool sweeping = sums_.sweeps.prepare_for(SourceSample::nodes_of(sources), heading_for(exact), radius_);
  const auto inputs = [&](Digest& digest) {
    sums_.add_to(digest, exact ? "all pairs" : "sampled pairs");
    digest.add({radius_, counts.step});
    for (const SourceSample::Source& source : sources) digest.add({to_double(source.node), source.weight});
  };
  SearchStage stage(sums_.stages, inputs, [&](Archive& archive) {
    for (std::vector<double>* list : {&furthest, &all.pairs, &all.fine}) archive.list(*list);
    archive.column(all.moments);
  });
  const std::size_t block = SearchStage::block_for(
      sources.size(), sweeping ? least_block_batches * cpu::sweep_lanes<double> : least_block_searches);
  stage.run(
      sources.size(), block, counted(sources.size(), "source"),
      [&](std::size_t first, std::size_t last) {
        std::vector<double> found(last - first);
        Share share;
        const std::span some = sources.subspan(first, last - first);
        sweeping ? sweep(some, exact, found, share) : search_singly(some, exact, found, share);
        share.append_to(found);
        return found;
      },
      [&](std::size_t first, std::span<const double> found) {
        const std::size_t count = std::min(block, sources.size() - first);
        std::ranges::copy(found.first(count), &furthest[first]);
        all.add(Share::from(found.subspan(count)));
      });
  stage.finish();
  counts.runs.emplace_back(all.pairs.begin() + 1, all.pairs.end());
  if (sums_.graph.by_length) {
    all.moments[0] = all.pairs[0];
    counts.moments.push_back(all.moments);
    counts.fine.push_back(std::move(all.fine));
  } else if (!exact) {
    count_arcs_exactly(sums_, counts.runs.back());
  }
  for (const double distance : furthest) counts.longest = std::max(counts.longest, distance);
  return furthest;
}

}  // namespace hyperball
