// Refuses options that are wrong on any graph.
#include <fmt/format.h>

#include <map>

#include "host/analysis/distance_task.hpp"
#include "host/base/weights.hpp"
#include "host/base/words.hpp"
#include "host/betweenness/betweenness.hpp"
#include "hyperball/distances.hpp"

namespace hyperball {
namespace {

std::uint32_t least_registers(const CounterTraits& counter) { return 16 * counter.registers_per_byte; }

void check_radii(const CentralityOptions& options) {
  for (const double radius : options.radii) {
    if (!(radius >= 0))
      throw UsageError(fmt::format("a `radius` must be a number from 0, or all, not {}"_msg, radius));
    if (std::ranges::count(options.radii, radius) > 1)
      throw UsageError(fmt::format("the `radius` {} is named twice"_msg, radius));
    if (!options.balls.lengths && radius != std::floor(radius))
      throw UsageError(fmt::format("without `lengths` a `radius` counts arcs, and cannot be {}"_msg, radius));
  }
  if (!options.radii.empty() &&
      (std::isfinite(distance_limit(options.balls)) || options.betweenness.max_distance))
    throw UsageError(
        "`max-distance` is one `radius` with plain names for the columns; give one of the two"_msg);
  if (options.radii.size() > 1 && !options.balls.lengths && !options.balls.checkpoint.empty() &&
      !of_family(options.measures, Family::distance).empty())
    throw UsageError("a `checkpoint` holds one `radius`"_msg);
}

void check_weight(double weight, std::string_view what) {
  if (!is_weight(weight)) throw UsageError(weight_fault(what, weight, fmt::format("{}", weight)));
}

void check_weights(std::span<const double> weights, std::string_view what) {
  for (const double weight : weights) check_weight(weight, what);
}

/// The lists may still be empty, if they are to come from files.
void check_pairs(const CentralityOptions& options) {
  if (options.sources) check_weights(*options.sources, "a weight in `sources`"_msg);
  if (options.targets) check_weights(*options.targets, "a weight in `targets`"_msg);
  if (options.demand) {
    const std::string what = "an amount in `demand`"_msg;
    for (const Trip& trip : *options.demand) check_weight(trip.amount, what);
  }
  if (options.demand && (options.sources || options.targets) &&
      !of_family(options.measures, Family::betweenness).empty())
    throw UsageError("a `demand` has its own weight for each pair; leave out `sources` and `targets`"_msg);

  const bool inward = options.balls.direction == Direction::in;
  const std::string far = inward ? "`sources`"_msg : "`targets`"_msg;
  for (const Measure measure : options.measures) {
    const bool summed = family(measure) == Family::distance && measure != Measure::eccentricity;
    if ((summed || needs_sources(measure)) && (inward ? options.targets : options.sources)) {
      throw UsageError(fmt::format(
          "{} takes {}, at the far end of each path; to choose the rows give `nodes`, or to take {} give `direction` {}"_msg,
          name(measure), far, inward ? "`targets`"_msg : "`sources`"_msg, inward ? "out" : "in"));
    }
    if (needs_sources(measure) && !far_ends(options))
      throw UsageError(fmt::format("{} needs {}, the nodes to choose from", name(measure), far));
  }
}

void check_ball_options(const BallOptions& options) {
  const CounterTraits& usual = traits(default_counter(false, options.registers, !options.node_weights.empty()));
  const CounterTraits& counter = options.counter == CounterType::automatic ? usual : traits(options.counter);
  // Batches choose their own width, and take what the usual counter would.
  const std::uint32_t least = least_registers(counter.batched ? usual : counter);
  if (options.registers != 0 &&
      (!std::has_single_bit(options.registers) || options.registers < least || options.registers > 65536)) {
    std::map<std::uint32_t, std::vector<std::string_view>> names;
    for (const CounterTraits& other : all_counters) {
      if (!other.batched) names[least_registers(other)].push_back(other.name);
    }
    std::vector<std::string> bounds;
    bounds.reserve(names.size());
    for (const auto& [bound, with] : names)
      bounds.push_back(fmt::format("{} ({})", bound, fmt::join(with, ", ")));
    throw UsageError(fmt::format("`registers` must be a power of two from {} to 65536, not {}"_msg,
                                 fmt::join(bounds, " or "), options.registers));
  }
  if (options.runs == 0 || options.runs > 1U << 20U) throw UsageError("`runs` must be from 1 to 1048576"_msg);
  if (options.error && !(*options.error > 0 && *options.error < 1)) {
    throw UsageError("`error` must lie between 0 and 1, as in 0.01 or 1%"_msg);
  }
  if (options.threshold && !(*options.threshold > 0 && *options.threshold < 1)) {
    throw UsageError("`threshold` must lie between 0 and 1, as in 0.001"_msg);
  }
  if (!(options.checkpoint_seconds >= 0)) throw UsageError("`checkpoint-every` must not be negative"_msg);
  if (options.max_length && !(options.lengths && *options.max_length >= 0))
    throw UsageError(fmt::format(
        "`max-distance` must be a whole number from 0, or with `lengths` any number from 0, not {}"_msg,
        *options.max_length));
  if (!options.node_weights.empty() && !options.real_node_weights.empty())
    throw UsageError("give node_weights or real_node_weights, and not both");
  check_weights(options.real_node_weights, "a node's weight");
  std::uint64_t left = most_whole_total;
  for (const std::uint64_t weight : options.node_weights) {
    if (weight > most_whole_weight) throw Error("a node weight is above 2^42; scale the weights down");
    if (weight > left) throw Error("the node weights add up to more than 2^62; scale them down");
    left -= weight;
  }
}

}  // namespace

void check(const CentralityOptions& options) {
  if (options.measures.empty()) throw UsageError("name at least one measure");
  for (const Measure measure : options.measures) {
    if (std::count(options.measures.begin(), options.measures.end(), measure) > 1) {
      throw UsageError(fmt::format("the measure {} is named twice", name(measure)));
    }
  }
  if (const auto edges = std::ranges::find_if(options.measures, is_of_edges);
      edges != options.measures.end() && (options.nodes || !std::ranges::all_of(options.measures, is_of_edges)))
    throw UsageError(fmt::format(
        "{} has a row for each edge, so it goes with no measure of nodes, nor `nodes`"_msg, name(*edges)));
  check_pairs(options);
  if (options.top == 0U) throw UsageError("`top` must be at least 1"_msg);
  if (options.check == 0U) throw UsageError("`check` must be at least 1"_msg);
  if (options.refine && !options.top)
    throw UsageError("`refine` needs `top` K, the number of rows to refine"_msg);
  if (options.refine && options.balls.threshold) {
    throw UsageError(
        "`refine` cannot bound the error of a run that `threshold` cuts short; leave one of them out"_msg);
  }
  check_ball_options(options.balls);
  check_radii(options);
  const std::function<double(double)> discount = sums_for(options).discount;
  // Only a list can rise, and it has fewer entries than characters.
  for (std::uint64_t d = 1;
       options.refine && options.measures.front() == Measure::discounted && d < options.discount.size(); ++d) {
    if (discount(to_double(d + 1)) > discount(to_double(d))) {
      throw UsageError(
          "`refine` cannot bound the error of a `discount` that rises; use `counter` exact instead"_msg);
    }
  }
  if (!of_family(options.measures, Family::spectral).empty()) spectral::check_options(options.spectral);
  if (!of_family(options.measures, Family::betweenness).empty()) check_betweenness(options);
}

void check(const DistancesOptions& options) {
  check_ball_options(options.balls);
  if (!(options.alpha > 0 && options.alpha <= 1))
    throw UsageError("`alpha` must be above 0 and at most 1, as in 0.9"_msg);
}

}  // namespace hyperball
