// Reading and writing graph files, and the small files that give a value for some nodes.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hyperball/choices.hpp"
#include "hyperball/context.hpp"
#include "hyperball/graph.hpp"
#include "hyperball/measures.hpp"

namespace hyperball {

struct LoadOptions {
  std::string format = {};                ///< Empty: by content, then by name.
  bool undirected = false;                ///< Read every arc as an edge.
  bool weighted = false;                  ///< Keep arc weights; it is an error if the file has none.
  std::vector<std::string> columns = {};  ///< Source, target and perhaps weight: names, or numbers from 1.
  std::optional<char> delimiter = {};
  std::optional<bool> header = {};
  std::vector<std::string> labels = {};  ///< Files or folders of `id<TAB>name` lines.
  std::string label_attribute =
      {};                   ///< GraphML, GEXF, GML, Pajek: name nodes by this attribute, such as "label".
  bool keep_loops = false;  ///< Says that self-loops will be used, so that no notice calls them dropped.
  /// Keep arc lengths as the weights. Every arc needs one, and of repeats the shortest counts.
  bool lengths = false;
  std::string weight_attribute = {};  ///< The attribute or column with the weights or lengths.
};

/// `paths` holds a file, part files, a folder of parts, an archive, a WebGraph basename, or "-" for standard
/// input.
Graph load_graph(const std::vector<std::string>& paths, const LoadOptions& options = {},
                 const Context& context = {});

/// Writes the form that `format` names or, if that is empty, the one that the path's ending names.
/// The path "-" is standard output.
void save_graph(const Graph& graph, const std::string& path, const std::string& format = {},
                const Context& context = {});

/// Like `load_graph` followed by `save_graph`, but weights are kept wherever the file has usable ones, and a
/// stored graph (.hbg) is built within the memory budget.
void convert_graph(const std::vector<std::string>& paths, const std::string& output,
                   const LoadOptions& options = {}, const std::string& format = {},
                   const Context& context = {});

/// One node id a line.
std::vector<Node> load_nodes(const std::string& path, const Graph& graph, const Context& context = {});
/// Lines of an id and a non-negative integer. A node that the file leaves out weighs 1.
std::vector<std::uint64_t> load_node_weights(const std::string& path, const Graph& graph,
                                             const Context& context = {});
/// Takes any non-negative numbers, and sets `node_weights` if all are whole, or else `real_node_weights`.
void load_node_weights(const std::string& path, const Graph& graph, BallOptions& options,
                       const Context& context = {});
/// For `sources` or `targets`: lines of an id and perhaps a weight, by default 1. Other nodes weigh 0.
std::vector<double> load_pair_ends(const std::string& path, const Graph& graph, const Context& context = {});
/// Rows of an origin, a destination and an amount; a square matrix; or a TNTP trips file.
std::vector<Trip> load_demand(const std::string& path, const Graph& graph, const Context& context = {});
/// Lines of an id and a non-negative number. A node that the file leaves out gets 0.
std::vector<double> load_preference(const std::string& path, const Graph& graph, const Context& context = {});

}  // namespace hyperball
