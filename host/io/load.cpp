// What is the same for all formats: labels, direction and notices.
#include "host/io/load.hpp"

#include <sys/stat.h>

#include <algorithm>

#include "host/base/gpus.hpp"
#include "host/base/machine.hpp"
#include "host/base/phase.hpp"
#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/io/bytes/paths.hpp"
#include "host/io/graph_files.hpp"
#include "host/io/node_files.hpp"

namespace hyperball {
namespace {

constexpr std::size_t unnamed = SIZE_MAX;

/// With its columns swapped, a list of names would only add as many isolated nodes.
void require_a_named_arc(const std::vector<std::size_t>& name_of, Draft& draft) {
  bool found = draft.arcs.size() == 0;
  draft.arcs.scan([&](const ArcChunk& chunk) {
    for (std::size_t i = 0; i < chunk.size && !found; ++i)
      found = name_of[chunk.sources[i]] != unnamed || name_of[chunk.targets[i]] != unnamed;
  });
  if (!found) {
    throw Error(fmt::format(
        "no id in `labels`, such as {}, occurs in an arc; put the ids first and the names second"_msg,
        in_quotes(draft.names.ids[0])));
  }
}

/// A node without a name keeps its id. `declared` says that the list's ids have been made nodes.
Labels with_names(const Labels& labels, Node nodes, bool declared, Draft& draft) {
  const NodeNames& given = draft.names;
  const std::vector<std::optional<Node>> found = labels.find(given.ids, nodes);
  std::vector<std::size_t> name_of(nodes, unnamed);
  for (std::size_t i = 0; i < found.size(); ++i) {
    const std::optional<Node> node = found[i];
    if (!node)
      throw Error(fmt::format("`labels` names the id {}, which is not a node of this graph"_msg,
                              in_quotes(given.ids[i])));
    if (name_of[*node] != unnamed && given.names[name_of[*node]] != given.names[i]) {
      throw Error(fmt::format("the id {} has two names, {} and {}; remove one", in_quotes(given.ids[i]),
                              in_quotes(given.names[name_of[*node]]), in_quotes(given.names[i])));
    }
    name_of[*node] = i;
  }
  TextList names;
  names.offsets.reserve(std::size_t{nodes} + 1);
  names.characters.reserve(given.names.characters.size());
  Labels::Digits digits{};
  for (Node node = 0; node < nodes; ++node)
    names.push_back(name_of[node] == unnamed ? labels.view(node, digits) : given.names[name_of[node]]);
  if (const auto missing = static_cast<std::uint64_t>(std::count(name_of.begin(), name_of.end(), unnamed));
      missing > 0) {
    if (declared) require_a_named_arc(name_of, draft);
    draft.remark(fmt::format("no name is given for {}; the id stands in its place", counted(missing, "node")));
  }
  return Labels::text(std::move(names));
}

/// Whether the files probably hold enough arcs for `Device::automatic` to take a GPU. Text has 8 bytes or more
/// for an arc, and what is compressed 2 or more.
bool seem_large(const std::vector<std::string>& paths) {
  std::uint64_t arcs = 0;
  for (const std::string& path : part_files(paths)) {
    struct stat file {};
    const bool basename = stat(path.c_str(), &file) != 0;
    if (basename && stat((path + ".graph").c_str(), &file) != 0) continue;
    const bool compressed = basename || path.ends_with(".hbg") || !compression_ending(path).empty();
    arcs += static_cast<std::uint64_t>(file.st_size) / (compressed ? 2 : 8);
  }
  return arcs >= fewest_gpu_arcs;
}

}  // namespace

void read_draft(const std::vector<std::string>& paths, Draft& draft) {
  if (paths.empty()) throw UsageError("no graph file is given");
  const Phase reading("read", draft.context);
  const LoadOptions& options = draft.options;
  for (const std::string& file : files_within(options.labels)) read_node_names(file, draft);
  const std::size_t listed_names = draft.names.ids.size();
  read_graph_files(paths, draft);
  if (!options.label_attribute.empty() && draft.names.ids.size() == listed_names)
    throw Error(fmt::format("no node in {} has the attribute {}", printable(paths[0]),
                            in_quotes(options.label_attribute)));

  if (options.weighted && !options.weight_attribute.empty() && !draft.has_attributes) {
    throw Error(fmt::format("{} has no arc attribute {}; leave out `weight-attribute`"_msg, printable(paths[0]),
                            in_quotes(options.weight_attribute)));
  }

  if (draft.weights_found.empty()) draft.arcs.drop_weights();
  draft.directed = draft.directed && !options.undirected;
  const bool open_ended = !draft.graph && !draft.numbering;
  if (open_ended) {
    const Phase numbering("number_nodes", draft.context);
    // A list of names may have nodes that no arc mentions.
    for (std::size_t i = 0; i < listed_names; ++i) draft.ids.declare(Dictionary::key(draft.names.ids[i]));
    draft.numbering = std::move(draft.ids).finish();
  }
  const Node nodes = draft.graph ? draft.graph->out.nodes() : draft.numbering.value().nodes;
  if (nodes == 0)
    throw Error(fmt::format("{} is empty: it holds no arcs and no nodes",
                            paths[0] == "-" ? "standard input" : printable(paths[0])));
  if (draft.names.ids.size() > 0) {
    Labels& labels = draft.graph ? draft.graph->labels : draft.numbering.value().labels;
    labels = with_names(labels, nodes, open_ended && listed_names > 0, draft);
    draft.names = {};
  }

  if (!draft.cleaner.remark().empty()) draft.context.notice(draft.cleaner.remark());
  for (const std::string& line : draft.remarks) draft.context.notice(line);
  if (!draft.weights_found.empty() && !options.weighted && draft.purpose == Draft::Purpose::analysis) {
    draft.context.notice(
        fmt::format("the file's {} are ignored; distances use them with `lengths`, and the spectral measures "
                    "with `weighted`"_msg,
                    draft.weights_found));
  }
}

void report_dropped(std::uint64_t self_loops, std::uint64_t repeated_arcs, const Draft& draft) {
  std::vector<std::string> changes;
  if (self_loops > 0 && draft.purpose == Draft::Purpose::analysis && !draft.options.keep_loops)
    changes.push_back("dropped " + counted(self_loops, "self-loop"));
  if (repeated_arcs > 0)
    changes.push_back("merged " + counted(repeated_arcs, "repeated arc") +
                      (draft.arcs.lengths ? ", keeping the shortest" : ""));
  if (!changes.empty()) draft.context.notice(in_series(changes, "and"));
}

Graph finish_in_memory(Draft& draft) {
  if (!draft.graph) draft.graph = draft.build();
  draft.graph->provenance = draft.provenance;
  report_dropped(draft.graph->self_loops, draft.graph->repeated_arcs, draft);
  return Graph(std::make_shared<const GraphData>(std::move(*draft.graph)));
}

Graph load_graph(const std::vector<std::string>& paths, const LoadOptions& options, const Context& context) {
  const ThreadScope threads(context);
  const bool for_gpu =
      context.device == Device::cuda || (context.device == Device::automatic && seem_large(paths));
  [[maybe_unused]] const std::future<void> opening =
      for_gpu ? open_gpu_meanwhile(context) : std::future<void>();
  Draft draft(options, Draft::Purpose::analysis, context);
  read_draft(paths, draft);
  return finish_in_memory(draft);
}

}  // namespace hyperball
