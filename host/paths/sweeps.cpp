#include "host/paths/sweeps.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/pacer.hpp"
#include "host/base/phase.hpp"
#include "host/paths/contraction.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/cpu/simd.hpp"

namespace hyperball {
namespace {

// Costs, in nodes that Dijkstra's algorithm settles.

/// For each node of the graph. Roads take a quarter of this, and meshes all of it.
constexpr double contraction_cost = 200;
/// For a lane of a sweep at one node, for each unit of `cpu::sweep_work`.
constexpr double work_cost = 1.0 / 256;
/// The work that is expected before contraction, and the most for which a hierarchy is kept.
constexpr double usual_work = 24;
constexpr double most_work = 64;

constexpr std::size_t trial_searches = 8;

/// A weak component is a stretch of the order, and no arc passes over its ends.
std::vector<Node> find_component_starts(const LengthGraph& graph) {
  std::vector<Node> starts;
  Node end = 0;
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (end <= node) starts.push_back(node);
    for (const cpu::Network* network : {&graph.successors(), &graph.predecessors()}) {
      for (const cpu::Link& link : network->links_of(node)) end = std::max<Node>(end, link.target + 1);
    }
  }
  starts.push_back(graph.nodes());
  return starts;
}

template <class Real>
std::span<const Node> batch_at(std::span<const Node> sources, std::size_t first) {
  return sources.subspan(first, std::min(cpu::sweep_lanes<Real>, sources.size() - first));
}

/// Floats must hold the squares of the distances and of their inverses.
constexpr int longest_float_exponent = 30;
constexpr double widest_range = 0x1p88;

bool allows_sweeps(const cpu::Network& network) {
  return network.zones.empty() && std::ranges::none_of(network.links, [&](const cpu::Link& link) {
           return link.length > 0 && link.length * widest_range < network.longest_path;
         });
}

}  // namespace

cpu::Stretch Sweeps::components_of(std::span<const Node> sources) const {
  const auto [least, greatest] = std::ranges::minmax(sources);
  return {std::ranges::upper_bound(component_starts_, least)[-1],
          *std::ranges::upper_bound(component_starts_, greatest)};
}

void Sweeps::build() {
  if (allows_sweeps(graph_.successors())) hierarchy_ = contract(graph_, context_);
  if (!hierarchy_) return;
  hierarchy_->work = cpu::sweep_work(*hierarchy_, float_scale(), resolve_simd(context_.simd), most_work);
  if (hierarchy_->work > most_work) hierarchy_.reset();
}

double Sweeps::mean_component() const {
  double squares = 0;
  for (std::size_t i = 1; i < component_starts_.size(); ++i)
    squares += std::pow(component_starts_[i] - component_starts_[i - 1], 2);
  return squares / to_double(graph_.nodes());
}

bool Sweeps::prepare_for(std::span<const Node> sources, cpu::Heading heading, double radius, double times) {
  const double count = to_double(sources.size()) * times;
  if (sources.empty() || (!hierarchy_ && (tried_ || count < contraction_cost))) return false;
  if (component_starts_.empty()) component_starts_ = find_component_starts(graph_);
  const double lane_cost = work_cost * (hierarchy_ ? hierarchy_->work : usual_work);
  double cost = hierarchy_ ? 0 : contraction_cost * to_double(graph_.nodes());
  for (std::size_t first = 0; first < sources.size(); first += cpu::sweep_lanes<double>) {
    const cpu::Stretch swept = components_of(batch_at<double>(sources, first));
    cost += times * lane_cost * cpu::sweep_lanes<double> * to_double(swept.last - swept.first);
  }

  // A few searches, each standing for its share of the sources, run until they have cost as much.
  const std::size_t trials = std::min(trial_searches, sources.size());
  double budget = cost / count * to_double(trials);
  cpu::Dijkstra dijkstra(graph_.nodes());
  for (std::size_t i = 0; i < trials && budget > 0; ++i) {
    dijkstra.search(graph_.along(heading), sources[(2 * i + 1) * sources.size() / (2 * trials)], radius,
                    [&](Node, double) { return --budget > 0; });
  }
  if (budget > 0) return false;
  if (!std::exchange(tried_, true)) build();
  return hierarchy_.has_value();
}

double Sweeps::float_scale() const {
  const double longest = graph_.successors().longest_path;
  return longest > 0 ? std::ldexp(1.0, longest_float_exponent - std::ilogb(longest)) : 1;
}

template <class Real>
void Sweeps::run(std::span<const Node> sources, cpu::Heading heading, const std::string& detail,
                 const std::function<void(const Batch<Real>&)>& descend) const {
  const Phase phase("sweeps", context_);
  const std::size_t batches = divide_up(sources.size(), cpu::sweep_lanes<Real>);
  const Simd simd = resolve_simd(context_.simd);
  std::vector<std::optional<cpu::Phast<Real>>> sweeps(thread_count());
  Relay relay(batches);
  Pacer pacer;
  parallel_tasks(batches, [&](std::size_t batch, std::size_t thread) {
    Relay::Leg leg(relay, batch);
    const auto report = [&] {
      context_.progress({"sweeping", 0, {}, to_double(batch) / to_double(batches), detail});
    };
    if (!pacer.goes_on(thread, report)) return;
    cpu::Phast<Real>& sweep =
        sweeps[thread] ? *sweeps[thread] : sweeps[thread].emplace(hierarchy_.value(), float_scale(), simd);
    const std::span own = batch_at<Real>(sources, batch * cpu::sweep_lanes<Real>);
    sweep.start(own, heading, components_of(own));
    descend({batch * cpu::sweep_lanes<Real>, own.size(), sweep, leg});
  });
}

template void Sweeps::run(std::span<const Node>, cpu::Heading, const std::string&,
                          const std::function<void(const Batch<float>&)>&) const;
template void Sweeps::run(std::span<const Node>, cpu::Heading, const std::string&,
                          const std::function<void(const Batch<double>&)>&) const;

}  // namespace hyperball
