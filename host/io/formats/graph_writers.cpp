#include "host/io/formats/graph_writers.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/graph/transpose.hpp"
#include "host/io/bytes/pipeline.hpp"
#include "host/io/formats/preamble.hpp"
#include "host/io/results/table_writers.hpp"
#include "host/io/tables/records.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball {
namespace {

struct NodeList {
  Node node;
  std::span<const Node> targets;
  const double* weights;  ///< Null without them.
};

void write_lists(const Lists& lists, Sink& sink, const Context& context,
                 const std::function<void(std::string&, const NodeList&)>& append) {
  const std::vector<Node> bounds = lists.blocks(1U << 14U);
  std::vector<Own<ListScratch>> scratch(thread_count());
  sink.write_pieces(bounds.size() - 1, context, [&](std::size_t block, std::size_t thread, std::string& bytes) {
    const Csr part = lists.slice(bounds[block], bounds[block + 1], scratch[thread]);
    for (Node i = 0; i < bounds[block + 1] - bounds[block]; ++i) {
      append(bytes, {bounds[block] + i,
                     {part.targets + part.offsets[i], part.targets + part.offsets[i + 1]},
                     part.weights != nullptr ? part.weights + part.offsets[i] : nullptr});
    }
  });
}

enum class Triangle : std::uint8_t { upper, lower };

/// What stands before each field of a row, and after the last.
struct RowMarks {
  std::string_view source;
  std::string_view target;
  std::string_view weight;
  std::string_view end;
};
constexpr RowMarks parted_by(std::string_view delimiter) { return {"", delimiter, delimiter, "\n"}; }

/// One row for each arc and loop, in order. An edge is written once, as an entry of that triangle.
template <class AppendNode>
void write_arc_rows(const GraphData& graph, Sink& sink, const Context& context, RowMarks marks,
                    Triangle triangle, AppendNode append_node) {
  write_lists(graph.out, sink, context, [&](std::string& bytes, const NodeList& list) {
    std::string source;
    const auto append_row = [&](Node target, const double* weight) {
      if (source.empty()) {
        append_node(source = marks.source, list.node);
        source += marks.target;
      }
      append_node(bytes += source, target);
      if (graph.out.weighted()) append_number(bytes += marks.weight, *weight);
      bytes += marks.end;
    };
    const auto append_rows = [&](std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; ++i)
        append_row(list.targets[i], list.weights != nullptr ? list.weights + i : nullptr);
    };
    const auto lower = static_cast<std::size_t>(
        std::lower_bound(list.targets.begin(), list.targets.end(), list.node) - list.targets.begin());
    const auto loop = std::partition_point(graph.loops.begin(), graph.loops.end(),
                                           [&](const Loop& other) { return other.node < list.node; });
    if (graph.directed || triangle == Triangle::lower) append_rows(0, lower);
    if (loop != graph.loops.end() && loop->node == list.node) append_row(list.node, &loop->weight);
    if (graph.directed || triangle == Triangle::upper) append_rows(lower, list.targets.size());
  });
}

void report_renumbering(const GraphData& graph, std::string_view format, const Context& context) {
  if (graph.labels.kind() == Labels::Kind::range && graph.labels.arrays().first == 1) return;
  context.notice(fmt::format(
      "{} numbers the nodes from 1, in the order of result rows; their own ids are not kept", format));
}

bool has_whole_weights(const Lists& lists) {
  std::atomic<bool> whole = true;
  lists.for_arcs([&](Node, Node, double weight) {
    if (whole && !(weight >= 1 && weight <= 0x1p53 && weight == std::floor(weight))) whole = false;
  });
  return whole;
}

/// An edge list has only the ids to tell its nodes apart.
void require_distinct_labels(const GraphData& graph) {
  if (graph.labels.kind() != Labels::Kind::text) return;
  Dictionary seen;
  Labels::Digits digits{};
  for (Node node = 0; node < graph.out.nodes(); ++node) {
    const std::string_view label = graph.labels.view(node, digits);
    if (label.empty())
      throw Error("a node has an empty name, which an edge list cannot hold; write .hbg or .mtx");
    if (seen.add(Dictionary::key(label)) != node)
      throw Error(fmt::format("two nodes are named {}, and an edge list would merge them; write .hbg or .mtx",
                              in_quotes(label)));
  }
}

}  // namespace

void write_edge_list(const GraphData& graph, Sink& sink, const Context& context) {
  require_distinct_labels(graph);
  const bool text = graph.labels.kind() == Labels::Kind::text;
  const bool terminal = sink.is_terminal();
  if (needs_preamble(graph) && !(text && terminal))
    write_preamble(graph, [&](std::string_view lines) { sink.write(lines); });
  write_arc_rows(graph, sink, context, parted_by("\t"), Triangle::upper, [&](std::string& bytes, Node node) {
    Labels::Digits digits{};
    const std::string_view label = graph.labels.view(node, digits);
    text ? append_field(bytes, terminal ? printable(label) : label, '\t') : void(bytes += label);
  });
}

void write_csv_edges(const GraphData& graph, Sink& sink, const Context& context) {
  require_distinct_labels(graph);
  if (!graph.directed)
    context.notice("CSV cannot say that the graph is undirected; read it with `undirected`, or write .tsv"_msg);
  if (const std::uint64_t lost = unmentioned_nodes(graph); lost > 0)
    context.notice(fmt::format("CSV cannot hold the graph's {}; .tsv can", counted(lost, "isolated node")));
  Labels::Digits first_digits{};
  for (Node node = 0; graph.labels.kind() == Labels::Kind::text && node < graph.out.nodes(); ++node) {
    const std::string_view label = graph.labels.view(node, first_digits);
    if (!is_formula(label)) continue;
    context.notice(fmt::format(
        "ids such as {} get an apostrophe, lest a spreadsheet run them; .tsv keeps them as they are",
        in_quotes(label)));
    break;
  }
  const bool terminal = sink.is_terminal();
  sink.write(graph.out.weighted() ? "source,target,weight\n" : "source,target\n");
  write_arc_rows(graph, sink, context, parted_by(","), Triangle::upper, [&](std::string& bytes, Node node) {
    Labels::Digits digits{};
    const std::string_view label = graph.labels.view(node, digits);
    append_csv_cell(bytes, terminal ? printable(label) : label);
  });
}

void write_json_edges(const GraphData& graph, Sink& sink, const Context& context) {
  require_distinct_labels(graph);
  if (const std::uint64_t lost = unmentioned_nodes(graph); lost > 0)
    context.notice(fmt::format("JSON lines hold only arcs, so they lack {}; .tsv and .hbg keep all",
                               counted(lost, "isolated node")));
  const bool numbers = graph.labels.kind() != Labels::Kind::text && graph.provenance.ids != IdType::text;
  const auto append_node = [&](std::string& bytes, Node node) {
    Labels::Digits digits{};
    numbers ? void(bytes += graph.labels.view(node, digits))
            : append_json_string(bytes, graph.labels.view(node, digits));
  };
  const RowMarks marks{R"({"source": )", R"(, "target": )",
                       graph.lengths ? R"(, "length": )" : R"(, "weight": )",
                       graph.directed ? "}\n"
                                      : R"(, "directed": false})"
                                        "\n"};
  write_arc_rows(graph, sink, context, marks, Triangle::upper, append_node);
}

void write_matrix_market(const GraphData& graph, Sink& sink, const Context& context) {
  report_renumbering(graph, "Matrix Market", context);
  sink.write(fmt::format("%%MatrixMarket matrix coordinate {0} {1}\n{2} {2} {3}\n",
                         graph.out.weighted() ? "real" : "pattern", graph.directed ? "general" : "symmetric",
                         graph.out.nodes(), listed_arcs(graph)));
  write_arc_rows(graph, sink, context, parted_by(" "), Triangle::lower,
                 [](std::string& bytes, Node node) { append_count(bytes, std::uint64_t{node} + 1); });
}

void write_metis(const GraphData& graph, Sink& sink, const Context& context) {
  if (graph.directed && !are_equal(graph.out, graph.in, true))
    throw Error("METIS holds only undirected graphs; add `undirected`, or write .mtx or .tsv"_msg);
  report_renumbering(graph, "METIS", context);
  if (!graph.loops.empty())
    context.notice(fmt::format("METIS cannot hold the graph's {}", counted(graph.loops.size(), "self-loop")));
  const bool weighted = graph.out.weighted() && has_whole_weights(graph.out);
  if (graph.out.weighted() && !weighted)
    context.notice("METIS holds only weights that are positive integers, so the weights are left out");

  sink.write(fmt::format("{} {}{}\n", graph.out.nodes(), graph.out.arcs() / 2, weighted ? " 1" : ""));
  write_lists(graph.out, sink, context, [&](std::string& bytes, const NodeList& list) {
    for (std::size_t i = 0; i < list.targets.size(); ++i) {
      if (i > 0) bytes += ' ';
      append_count(bytes, std::uint64_t{list.targets[i]} + 1);
      if (weighted) append_number(bytes += ' ', list.weights[i]);
    }
    bytes += '\n';
  });
}

}  // namespace hyperball
