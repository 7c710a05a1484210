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
#include "host/io/tables/spellings.hpp"
#include "kernels/common/random.hpp"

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

/// A spreadsheet drops the zeros in front of an id, and a data frame adds ".0". An id that no arc has is taken
/// for the one that spells the same number, if that has no name of its own.
void match_spellings(Draft& draft, std::size_t listed) {
  const TextList& ids = draft.names.ids;
  bool plain = true;
  for (std::size_t i = 0; i < listed && plain; ++i) plain = plain_unsigned(ids[i]) || !spelled_number(ids[i]);
  if (!draft.ids.has_dictionary() && plain) return;
  const Dictionary& known = draft.ids.dictionary();
  std::vector<bool> named(known.size());
  bool stray = false;
  for (std::size_t i = 0; i < listed; ++i) {
    const std::optional<Node> entry = known.find(Dictionary::key(ids[i]));
    entry ? void(named[*entry] = true) : void(stray = true);
  }
  Spellings spellings;
  Labels::Digits digits{};
  for (Node entry = 0; stray && entry < known.size(); ++entry) {
    if (!named[entry]) spellings.add(known.id(entry, digits));
  }
  TextList matched;
  for (std::size_t i = 0; stray && i < ids.size(); ++i)
    matched.push_back(known.find(Dictionary::key(ids[i])) ? ids[i] : spellings.match(ids[i]));
  if (spellings.notice.empty()) return;
  draft.remark("in `labels`, "_msg + spellings.notice);
  draft.names.ids = std::move(matched);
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

/// Text that is copied from a page brings no-break spaces, which look like any other.
void remark_on_lookalikes(const Labels& labels, Node nodes, Draft& draft) {
  constexpr std::string_view no_break = "\xc2\xa0";
  if (labels.arrays().characters.find(no_break) == std::string_view::npos) return;
  TextList plain;
  for (Node node = 0; node < nodes; ++node) {
    std::string id = labels[node];
    if (id.find(no_break) == std::string::npos) continue;
    for (std::size_t at = 0; (at = id.find(no_break, at)) != std::string::npos; id[at] = ' ') id.erase(at, 1);
    plain.push_back(trimmed(id));
  }
  for (const std::optional<Node> node : labels.find(plain, nodes)) {
    if (node)
      return draft.remark(fmt::format("{} is also written with a no-break space, and that is another node",
                                      in_quotes(labels[*node])));
  }
}

/// Whether each arc comes with its reverse, of the same weight.
bool is_mirrored(const ArcList& arcs) {
  std::uint64_t balance = 0;
  bool any = false;
  arcs.scan([&](const ArcChunk& chunk) {
    for (std::size_t i = 0; i < chunk.size; ++i) {
      const std::uint64_t weight = bits_of(chunk.weights[i]);
      balance += draw(draw(weight, chunk.sources[i]), chunk.targets[i]) -
                 draw(draw(weight, chunk.targets[i]), chunk.sources[i]);
      any = any || chunk.sources[i] != chunk.targets[i];
    }
  });
  return any && balance == 0;
}

/// The weights of repeats are added, which is seldom meant for an edge that is listed from both of its ends.
void heed_mirrored_weights(Draft& draft) {
  if (!draft.arcs.weighted() || draft.arcs.lengths) return;
  const bool converts = draft.purpose == Draft::Purpose::conversion && !draft.options.weighted;
  if (converts && draft.weights_are_lengths) draft.arcs.lengths = true;
  if (draft.directed || draft.arcs.lengths || !is_mirrored(draft.arcs)) return;
  if (converts) {
    draft.remark("each edge is listed in both directions, and its weight is counted once");
    draft.arcs.rewrite([](ArcChunk& chunk) {
      for (std::size_t i = 0; i < chunk.size; ++i)
        chunk.weights[i] /= chunk.sources[i] != chunk.targets[i] ? 2 : 1;
    });
  } else {
    draft.remark(
        "each edge is listed in both directions, so its weight counts twice; to count it once, read the file "
        "as directed");
  }
}

/// Integer ids are numbered in their order, so the zones come first.
void count_zones(Draft& draft) {
  const Numbering& numbering = draft.numbering.value();
  Labels::Digits digits{};
  while (draft.zones < numbering.nodes &&
         to_count(numbering.labels.view(draft.zones, digits)).value_or(UINT64_MAX) <= draft.last_zone)
    ++draft.zones;
  draft.remark(
      fmt::format(draft.for_analysis()
                      ? fmt::runtime("paths start and end at the zones 1 to {}, but do not pass through them")
                      : fmt::runtime("only TNTP can say that no path passes through the zones 1 to {}; in the "
                                     "new file they are nodes like any other"),
                  draft.last_zone));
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
  for (const std::string& table : options.labels) read_node_names(table, draft);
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
  heed_mirrored_weights(draft);
  const bool open_ended = !draft.graph && !draft.numbering;
  if (open_ended) {
    const Phase numbering("number_nodes", draft.context);
    if (listed_names > 0) match_spellings(draft, listed_names);
    // A list of names may have nodes that no arc mentions.
    for (std::size_t i = 0; i < listed_names; ++i) draft.ids.declare(Dictionary::key(draft.names.ids[i]));
    draft.numbering = std::move(draft.ids).finish();
    remark_on_lookalikes(draft.numbering->labels, draft.numbering->nodes, draft);
  }
  const Node nodes = draft.graph ? draft.graph->out.nodes() : draft.numbering.value().nodes;
  if (nodes == 0)
    throw Error(fmt::format("{} is empty: it holds no arcs and no nodes",
                            paths[0] == "-" ? "standard input" : printable(paths[0])));
  if (draft.last_zone > 0) count_zones(draft);
  if (draft.names.ids.size() > 0) {
    Labels& labels = draft.graph ? draft.graph->labels : draft.numbering.value().labels;
    labels = with_names(labels, nodes, open_ended && listed_names > 0, draft);
    draft.names = {};
    draft.provenance.ids = IdType::unstated;
  }

  if (!draft.cleaner.remark().empty()) draft.context.notice(draft.cleaner.remark());
  for (const std::string& line : draft.remarks) draft.context.notice(line);
  if (!draft.weights_found.empty() && !options.weighted && draft.for_analysis()) {
    draft.context.notice(fmt::format(
        "the file's {} are ignored; distances use them with `lengths`, and the spectral measures and strength "
        "with `weighted`"_msg,
        draft.weights_found));
  }
}

void report_dropped(Dropped dropped, const Draft& draft) {
  const auto [self_loops, repeated_arcs] = dropped;
  std::vector<std::string> changes;
  if (self_loops > 0 && draft.for_analysis() && !draft.options.keep_loops)
    changes.push_back("dropped " + counted(self_loops, "self-loop"));
  if (repeated_arcs > 0)
    changes.push_back(
        "merged " + counted(repeated_arcs, "repeated arc") +
        (draft.arcs.lengths ? ", keeping the shortest"
         : draft.arcs.weighted() && draft.purpose == Draft::Purpose::conversion && !draft.options.weighted
             ? ", adding their weights; `lengths` keeps the shortest"_msg
             : ""));
  if (!changes.empty()) draft.context.notice(in_series(changes, "and"));
}

Graph finish_in_memory(Draft& draft) {
  if (!draft.graph) draft.graph = draft.build();
  if (const std::string& named = draft.options.weight_attribute;
      draft.provenance.values.empty() && !named.empty())
    draft.provenance.values = "attribute " + in_quotes(named);
  draft.graph->provenance = draft.provenance;
  report_dropped({draft.graph->self_loops, draft.graph->repeated_arcs}, draft);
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
