#include "host/analysis/lengths.hpp"

#include <cmath>

#include "host/base/words.hpp"
#include "host/engine/error_goal.hpp"
#include "host/graph/graph_data.hpp"
#include "host/paths/far_sample.hpp"

namespace hyperball {

void check_lengths(const Graph& graph, const BallOptions& options, const Context& context) {
  if (context.cluster)
    throw UsageError("`lengths` does not run on a cluster; use the plain hyperball program"_msg);
  if (!graph.weighted() && graph.arcs() > 0)
    throw UsageError("the graph has no lengths; load it with `lengths`"_msg);
  require_lengths(graph.data());
  const std::span lengths(graph.data().out.csr().weights, graph.arcs());
  const auto extreme = [](double length) { return length > 1e100 || (length > 0 && length < 1e-100); };
  if (const auto found = std::ranges::find_if(lengths, extreme); found != lengths.end())
    throw Error(
        fmt::format("an arc has the length {}; lengths must be 0, or between 1e-100 and 1e100", *found));
  if (const auto zeros = static_cast<std::uint64_t>(std::ranges::count(lengths, 0)); zeros > 0) {
    context.notice(fmt::format("the length is 0 for {}; pairs at distance 0 add nothing to harmonic sums",
                               graph.directed() ? counted(zeros, "arc") : counted(zeros / 2, "edge")));
  }
  if (context.device == Device::cuda) context.notice("searches by length run on the CPU, and not on a GPU");
  if (!options.checkpoint.empty() || options.threshold || options.spill)
    context.notice("`checkpoint`, `threshold` and `spill` have no effect with `lengths`"_msg);
}

Graph with_unit_lengths(const Graph& graph) {
  GraphData data = graph.data();
  const auto lengthened = [](const Lists& lists) {
    const auto kept = std::make_shared<std::pair<Lists, std::vector<double>>>(
        lists.unpacked(), std::vector<double>(lists.arcs(), 1));
    return Lists(lists.nodes(), {kept->first.csr().offsets, kept->first.csr().targets, kept->second.data()},
                 kept);
  };
  data.out = lengthened(data.out);
  data.in = data.directed ? lengthened(data.in) : data.out;
  data.lengths = true;
  return Graph(std::make_shared<const GraphData>(std::move(data)));
}

std::uint32_t sampled_sources(const Graph& graph, const BallRequest& request, double radius) {
  const std::uint32_t sources = request.registers > 0 ? request.registers : FarSample::usual_sources;
  // Bounds on eccentricities would not hold.
  if (graph.data().zones > 0) return 0;
  return std::isfinite(radius) || traits(request.counter).batched || sources >= graph.nodes() ? 0 : sources;
}

std::optional<double> add_runs(const BallOptions& options, const std::function<void(std::uint32_t)>& add_run,
                               const std::function<double()>& gauge, const Context& context) {
  std::uint32_t runs = 0;
  while (options.error ? !ErrorGoal{*options.error, options.runs}.is_over(runs, gauge, context)
                       : runs < options.runs)
    add_run(runs++);
  return runs > 1 ? std::optional(gauge()) : std::nullopt;
}

void record_searches(std::uint32_t sources, std::uint32_t runs, RunRecord& record) {
  if (sources == 0 && record.runs > 0) return;
  record.counter = sources > 0 ? "sample" : name(CounterType::exact);
  record.registers = sources;
  record.runs = runs;
  // A sum over a sample whose terms vary by as much as their mean has this error.
  record.expected_error = sources > 0 ? 1 / std::sqrt(to_double(sources) * runs) : 0;
}

}  // namespace hyperball
