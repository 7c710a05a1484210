#include "host/analysis/extremes.hpp"

#include <cmath>

#include "host/base/cluster.hpp"
#include "host/base/machine.hpp"
#include "host/base/phase.hpp"
#include "host/base/words.hpp"
#include "host/engine/source_search.hpp"

namespace hyperball {
namespace {

constexpr std::uint64_t diameter_searches = 128;
/// The nodes and arcs that the searches for all eccentricities may visit.
constexpr double eccentricity_work = 1e10;

/// The engine searches from a batch of nodes at once. That takes about as long as a single search for each
/// round.
double cost_in_batches(std::uint64_t nodes, double diameter) {
  return std::ceil(to_double(nodes) / batch_sources) * std::max(128.0, diameter);
}

/// A sweep takes about as long as a single search with its bookkeeping.
double cost_of_searches(const LengthSums& sums, std::uint64_t nodes) {
  return to_double(sums.sweeps.hierarchy() != nullptr ? divide_up(nodes, cpu::sweep_lanes<double>) : nodes);
}

}  // namespace

Extremes::Extremes(const BallGraph& graph, const BallRequest& request, const LengthSums* lengths,
                   const BallOptions& options, const Context& context)
    : graph_(graph), request_(request), options_(options), context_(context) {
  const double columns =
      8.0 * (request.sums.result_columns + request.sums.other_columns) * to_double(graph.successors.nodes());
  const double needed = to_double(graph.bytes) + columns + Eccentricities::bytes(graph.successors.nodes());
  // Every rank makes the same searches.
  if (on_any_rank(context.cluster, lengths == nullptr && needed > to_double(memory_budget(context)))) return;

  const auto search = [this, lengths](std::span<const Node> nodes) {
    std::vector<double> found(nodes.size());
    if (lengths != nullptr) {
      lengths->search(nodes, {&cpu::unreached, 1},
                      [&](std::size_t i, std::span<const NodeSums> sums) { found[i] = sums[0].eccentricity; });
    } else {
      RunRecord uncounted;
      std::ranges::transform(search_from(graph_, nodes, request_, context_, uncounted), found.begin(),
                             &NodeSums::eccentricity);
    }
    return found;
  };
  // By arcs, a radius only caps the eccentricities. By length it does not come here.
  const double cap =
      lengths == nullptr && request.stop.max_distance ? to_double(*request.stop.max_distance) : cpu::unreached;
  const auto cost = [lengths](std::uint64_t nodes, double diameter) {
    return lengths != nullptr ? cost_of_searches(*lengths, nodes) : cost_in_batches(nodes, diameter);
  };
  bounds_.emplace(graph, lengths != nullptr && lengths->graph.by_length ? &lengths->graph : nullptr, cap,
                  Eccentricities::Bulk{cost, search}, context);
}

std::uint64_t Extremes::budget(bool all) const {
  if (options_.searches) return *options_.searches;
  if (traits(request_.counter).batched) return UINT64_MAX;
  const double size = to_double(graph_.successors.nodes() + graph_.successors.arcs() + 1);
  return all ? std::max(diameter_searches, static_cast<std::uint64_t>(eccentricity_work / size))
             : diameter_searches;
}

std::string Extremes::remedy() const {
  if (!bounds_)
    return "the searches need " + byte_size(Eccentricities::bytes(graph_.successors.nodes())) +
           " of `memory` beside the graph"_msg;
  return fmt::format("the searches ran out after {}; raise `searches`, or set it to all"_msg,
                     grouped(bounds_->searches()));
}

double Extremes::distance_bound() {
  bounds_.value().settle_extremes(std::min(diameter_searches, budget(false)));
  return bounds_->greatest_upper_bound();
}

Diameter Extremes::diameter(Diameter seen, RunRecord& record) {
  const Phase phase("eccentricities", context_);
  if (bounds_) {
    bounds_->settle_extremes(budget(false));
    const Eccentricities::Extreme radius = bounds_->radius();
    const Eccentricities::Extreme diameter = bounds_->diameter();
    seen.length = std::max(seen.length, diameter.value);
    seen.exact = seen.exact || diameter.exact || seen.length >= bounds_->greatest_upper_bound();
    seen.radius = radius.value;
    seen.radius_exact = radius.exact;
    record.searches = bounds_->searches();
  }
  std::vector<std::string> open;
  if (!seen.exact) open.emplace_back("the diameter is a lower bound");
  if (!seen.radius_exact) open.emplace_back(bounds_ ? "the radius is an upper bound" : "the radius is unknown");
  if (!open.empty()) context_.notice(in_series(open, "and") + ": " + remedy());
  return seen;
}

void Extremes::complete(std::vector<double>& bounds, bool in_passing, RunRecord& record) {
  const Phase phase("eccentricities", context_);
  std::uint64_t open = bounds.size();
  if (bounds_) {
    bounds_->raise(bounds);
    open = bounds_->settle_all(budget(!in_passing));
    bounds = bounds_->lower_bounds();
    record.searches = bounds_->searches();
  }
  record.lower_bounds += open;
  if (open > 0 && !in_passing)
    context_.notice(
        fmt::format("eccentricity is only a lower bound for {}: {}", counted(open, "node"), remedy()));
}

}  // namespace hyperball
