#include "host/analysis/pair_counter.hpp"

#include <cmath>

#include "host/paths/pacer.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball {
namespace {

constexpr double most_steps = 1000;
/// Sources are added up in so many shares, whatever the number of threads.
constexpr std::size_t shares = 512;

/// The length that all arcs have, or else a round one.
double step_for(const Lists& lists, double longest) {
  const std::span lengths(lists.csr().weights, lists.arcs());
  if (longest == 0) return 1;
  if (std::ranges::all_of(lengths, [&](double length) { return length == lengths[0]; })) return lengths[0];
  const bool whole = std::ranges::all_of(lengths, [](double length) { return length == std::floor(length); });
  const double least = std::max(longest / most_steps, whole ? 1 : 0x1p-1000);
  const double power = std::pow(10, std::floor(std::log10(least)));
  return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

/// Bins from the shortest arc on, or none if every length is a whole number of steps.
FineBins bins_for(const Lists& lists, double step) {
  const std::span lengths(lists.csr().weights, lists.arcs());
  if (std::ranges::all_of(lengths, [&](double length) { return std::fmod(length, step) == 0; })) return {};
  double least = HUGE_VAL;
  for (const double length : lengths) least = length > 0 ? std::min(least, length) : least;
  return {std::max(least, step * 0x1p-48)};
}

void add_at(std::vector<double>& counts, std::size_t place, double count) {
  if (place >= counts.size()) counts.resize(place + 1);
  counts[place] += count;
}

struct Share {
  std::vector<double> pairs{0};
  std::vector<double> fine;
  PairCounts::Moments moments{};
};

}  // namespace

PairCounter::PairCounter(const Lists& lists, const LengthSums& sums, double radius, double longest)
    : sums_(sums), radius_(radius) {
  counts.step = step_for(lists, std::min(radius, longest));
  counts.bins = bins_for(lists, counts.step);
}

std::vector<double> PairCounter::add_run(std::span<const SourceSample::Source> sources, bool exact) {
  std::vector<double> furthest(sources.size());
  std::vector<Share> parts(std::min(shares, sources.size()));
  std::vector<cpu::Dijkstra> searches = make_dijkstras(sums_.graph.nodes(), thread_count());
  const double per_length = 1 / (counts.step * cpu::tie_factor);
  const std::size_t fine_steps = counts.bins.least > 0 ? FineBins::useful_steps : 0;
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
      searches[thread].search(exact ? sums_.graph.predecessors() : sums_.graph.successors(), sources[i].node,
                              radius_, [&](Node node, double distance) {
                                if (node == sources[i].node) return true;
                                const double count = exact ? sums_.weight(node) : sources[i].weight;
                                const auto t =
                                    distance > 0 ? static_cast<std::size_t>(distance * per_length) + 1 : 0;
                                add_at(own.pairs, t, count);
                                if (t > 0 && t <= fine_steps) add_at(own.fine, counts.bins.of(distance), count);
                                own.moments[1] += count * distance;
                                own.moments[2] += count * distance * distance;
                                own.moments[3] += distance > 0 ? count / distance : 0;
                                most = std::max(most, distance);
                                return true;
                              });
      furthest[i] = most;
    }
    own.moments[0] = own.pairs[0];
    parts[part] = std::move(own);
  });

  std::vector<double>& run = counts.runs.emplace_back();
  PairCounts::Moments& moments = counts.moments.emplace_back();
  std::vector<double>& fine = counts.fine.emplace_back();
  for (const Share& part : parts) {
    for (std::size_t bin = 0; bin < part.fine.size(); ++bin) add_at(fine, bin, part.fine[bin]);
    run.resize(std::max(run.size(), part.pairs.size() - 1));
    for (std::size_t t = 1; t < part.pairs.size(); ++t) run[t - 1] += part.pairs[t];
    for (std::size_t i = 0; i < moments.size(); ++i) moments[i] += part.moments[i];
  }
  for (const double distance : furthest) counts.longest = std::max(counts.longest, distance);
  return furthest;
}

}  // namespace hyperball
