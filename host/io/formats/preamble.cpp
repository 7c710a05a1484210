#include "host/io/formats/preamble.hpp"

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/io/tables/sample.hpp"

namespace hyperball {
namespace {

constexpr std::string_view own_banner = "# hyperball edge list, version ";
constexpr std::string_view own_range = "# nodes ";
constexpr std::string_view own_node = "# node ";

class PreambleReader {
 public:
  PreambleReader(TextInput& input, Draft& draft, Preamble& preamble)
      : input_(input), draft_(draft), preamble_(preamble) {}

  void take(std::string_view line) {
    if (line.starts_with('#') || line.starts_with('%')) keep_comment(line);
    if (line.starts_with(own_banner)) {
      take_banner(line.substr(own_banner.size()));
    } else if (preamble_.ours) {
      take_own(line);
    } else if (line.starts_with('%')) {
      take_konect(line.substr(1));
    } else if (line.starts_with('#')) {
      take_snap(line.substr(1));
    }
  }

 private:
  void keep_comment(std::string_view line) {
    preamble_.last_comment = line.substr(1);
    preamble_.last_comment_line = input_.line();
    const bool like_a_row =
        line.find_first_of("\t;,| ", 2) != std::string_view::npos && !is_blank(line[1]) && line[1] != line[0];
    if (like_a_row && preamble_.doubtful_line == 0) preamble_.doubtful_line = input_.line();
  }

  void declare_direction(bool directed) {
    if (preamble_.directed.value_or(directed) != directed && !draft_.options.undirected)
      input_.fail("one part is directed and another is not; add `undirected`, or read them apart"_msg);
    preamble_.directed = directed;
  }

  void announce_rows(std::uint64_t rows) {
    preamble_.rows += rows;
    if (preamble_.rows_place.empty())
      preamble_.rows_place = fmt::format("{}, line {}", input_.name(), input_.line());
  }

  /// "1: directed, 12 rows"
  void take_banner(std::string_view rest) {
    if (take_word(rest) != "1:") input_.fail("this edge list is of a later version; update hyperball");
    const std::string_view direction = take_word(rest);
    const auto rows = to_count(take_word(rest));
    if (!rows || !is_one_of(direction, {"directed,", "undirected,"}))
      input_.fail("this line is damaged; delete it to read a plain edge list");
    declare_direction(direction == "directed,");
    announce_rows(*rows);
    preamble_.ours = true;
  }

  void take_own(std::string_view line) {
    if (line.starts_with(own_node)) {
      const std::string id = percent_decoded(trimmed(line.substr(own_node.size())));
      draft_.ids.declare(Dictionary::key(draft_.cleaner.clean(id, input_, input_.line())));
    } else if (line.starts_with(own_range)) {
      line.remove_prefix(own_range.size());
      const auto first = to_count(take_word(line));
      const bool joined = take_word(line) == "to";
      const auto last = to_count(take_word(line));
      if (!first || !joined || !last || *last < *first || *last - *first == UINT64_MAX)
        input_.fail("expected '# nodes FIRST to LAST'");
      if (preamble_.nodes > 0 && (preamble_.first_node != *first || preamble_.nodes != *last - *first + 1))
        input_.fail("another part declares other nodes; delete this line in all of them");
      preamble_.first_node = *first;
      preamble_.nodes = *last - *first + 1;
    }
  }

  /// "sym unweighted", and on the next line perhaps the counts of rows and nodes.
  void take_konect(std::string_view rest) {
    const std::string_view first = take_word(rest);
    const std::string_view second = take_word(rest);
    if (input_.line() == 1 && is_one_of(first, {"sym", "asym", "bip"})) {
      preamble_.konect = true;
      declare_direction(first == "asym");
      preamble_.bipartite = first == "bip";
      preamble_.unweighted = second == "unweighted";
    } else if (preamble_.konect && input_.line() == 2 && to_count(second)) {
      announce_rows(to_count(first).value_or(0));
    }
  }

  /// "Undirected graph: ..." or "Nodes: 7115 Edges: 103689"
  void take_snap(std::string_view rest) {
    const std::string_view first = take_word(rest);
    const std::string_view second = take_word(rest);
    if (first == "Undirected" && is_one_of(second, {"graph", "graph:"})) {
      declare_direction(false);
      if (!draft_.options.undirected)
        draft_.remark("the graph is read as undirected, as its first comments say");
    } else if (first == "Nodes:" && to_count(second) && take_word(rest) == "Edges:") {
      // Parts may each repeat the count of the whole.
      if (preamble_.rows == 0) announce_rows(to_count(take_word(rest)).value_or(0));
    }
  }

  TextInput& input_;
  Draft& draft_;
  Preamble& preamble_;
};

/// Calls `visit` on each node that has no arc and no loop.
template <class Visit>
void each_unmentioned_node(const GraphData& graph, Visit visit) {
  auto loop = graph.loops.begin();
  for (Node node = 0; node < graph.out.nodes(); ++node) {
    if (loop != graph.loops.end() && loop->node == node) {
      ++loop;
    } else if (graph.out.degree(node) == 0 && graph.in.degree(node) == 0) {
      visit(node);
    }
  }
}

}  // namespace

void read_preamble(TextInput& input, Draft& draft, Preamble& preamble) {
  preamble.delimiter = take_separator_line(input);
  preamble.ours = false;
  preamble.last_comment.clear();
  preamble.doubtful_line = 0;
  PreambleReader reader(input, draft, preamble);
  while (const auto next = input.peek_line()) {
    const std::string_view line = trimmed(*next);
    if (!line.empty() && !starts_comment(line)) break;
    reader.take(trimmed(input.read_line().value_or("")));
  }
}

std::uint64_t unmentioned_nodes(const GraphData& graph) {
  std::uint64_t count = 0;
  each_unmentioned_node(graph, [&](Node) { ++count; });
  return count;
}

std::uint64_t listed_arcs(const GraphData& graph) {
  return graph.out.arcs() / (graph.directed ? 1 : 2) + graph.loops.size();
}

bool needs_preamble(const GraphData& graph) {
  return !graph.directed || graph.labels.kind() == Labels::Kind::text || unmentioned_nodes(graph) > 0;
}

void write_preamble(const GraphData& graph, const std::function<void(std::string_view)>& write) {
  std::string text =
      fmt::format("{}1: {}directed, {} rows\n", own_banner, graph.directed ? "" : "un", listed_arcs(graph));
  Labels::Digits digits{};
  const auto declare = [&](Node node) {
    text += own_node;
    for (const char c : graph.labels.view(node, digits)) {
      if (c == '%' || static_cast<unsigned char>(c) <= ' ') {
        text += fmt::format("%{:02x}", static_cast<unsigned>(c));
      } else {
        text += c;
      }
    }
    text += '\n';
    if (text.size() >= 1U << 16U) write(std::exchange(text, {}));
  };
  const Node nodes = graph.out.nodes();
  if (graph.labels.kind() == Labels::Kind::text) {
    for (Node node = 0; node < nodes; ++node) declare(node);
  } else if (graph.labels.kind() == Labels::Kind::integers) {
    each_unmentioned_node(graph, declare);
  } else if (unmentioned_nodes(graph) > 0) {
    text += fmt::format("{}{} to {}\n", own_range, graph.labels[0], graph.labels[nodes - 1]);
  }
  write(text);
}

}  // namespace hyperball
