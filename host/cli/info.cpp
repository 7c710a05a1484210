// hyperball info
#include "host/cli/json.hpp"
#include "host/cli/session.hpp"
#include "host/graph/graph_data.hpp"

namespace hyperball::cli {

void run_info(Session& session) {
  Output output = *session.open_output(session.arguments.has("json") ? "json" : "");
  const Graph graph = session.load();
  const GraphInfo found = info(graph, session.context());
  session.console.clear();
  // Otherwise all copies of a graph give the same output.
  if (!found.read_as) session.tell("read as " + graph.data().provenance.describe());
  const Notation lines = session.shows_results() ? Notation::aligned : Notation::tabs;
  output.write(facts(found, output.format() == "json" ? Notation::json : lines));
}

}  // namespace hyperball::cli
