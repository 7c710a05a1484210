// The option --plan of centrality and distances.
#include "hyperball/plan.hpp"

#include <fmt/core.h>

#include "host/cli/session.hpp"

namespace hyperball::cli {

bool print_plan(Session& session, bool with_measures) {
  Arguments& arguments = session.arguments;
  const bool counts = arguments.has("node-count") || arguments.has("arc-count") || arguments.has("sink-count");
  if (!arguments.has("plan") && !counts) return false;
  if (!arguments.has("plan") || (counts && (!arguments.has("node-count") || !arguments.has("arc-count") ||
                                            !arguments.operands.empty()))) {
    throw UsageError("--plan takes either a graph, or --node-count and --arc-count");
  }
  if (arguments.own.erase("stats") > 0)
    session.context().notice("--plan runs nothing, so --stats is not written");
  const auto count = [&](std::string_view option) {
    return arguments.has(option) ? parse_count(option, arguments.text(option)) : 0;
  };
  CentralityOptions& options = arguments.settings.centrality;
  const std::optional<Graph> graph = counts ? std::nullopt : std::optional(session.load());
  const GraphSize size = graph ? size_of(*graph, options.balls.direction)
                               : GraphSize{count("node-count"), count("arc-count"), count("sink-count")};
  if (!with_measures) options.measures.clear();
  const Plan chosen =
      graph ? plan_for(*graph, options, session.context()) : plan(size, options, session.context());
  session.console.clear();
  if (std::optional<Output> output = session.open_output()) {
    output->write(fmt::format(
        "nodes\t{}\narcs\t{}\nsinks\t{}\ndevice\t{}\ncounter\t{}\nregisters\t{}\nruns\t{}\nspill\t{}\n"
        "expected_error\t{:.3g}\nmemory_bytes\t{}\nbudget_bytes\t{}\nscratch_bytes\t{}\n"
        "sink_rows\t{}\nsplit\t{}\n",
        size.nodes, size.arcs, size.sinks, chosen.device, name(chosen.counter), chosen.registers, chosen.runs,
        chosen.spill, chosen.expected_error, chosen.memory_bytes, chosen.budget_bytes, chosen.scratch_bytes,
        chosen.sink_rows, name(chosen.split)));
  }
  session.tell(chosen.describe() + (counts ? ", for a stored graph (.hbg)" : ""));
  return true;
}

}  // namespace hyperball::cli
