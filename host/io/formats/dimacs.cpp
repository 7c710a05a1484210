// DIMACS: a problem line 'p KIND nodes arcs', then 'a u v w' for each arc or 'e u v' for each edge.
// In PACE's form an edge is 'u v'.
#include <fmt/core.h>

#include "host/io/bytes/blocks.hpp"
#include "host/io/draft/numbered_rows.hpp"
#include "host/io/formats/readers.hpp"

namespace hyperball {

void read_dimacs(TextInput& input, Draft& draft) {
  // Lines of 'n' and 'v' give supplies, colours or coordinates, which no measure uses.
  const auto is_aside = [](std::string_view line) {
    const std::string_view kind = take_word(line);
    return kind.starts_with('c') || is_one_of(kind, {"", "n", "v"});
  };
  std::string_view problem;
  while (is_aside(problem)) {
    const auto line = input.read_line();
    if (!line) input.fail_at(0, "the file has no problem line such as 'p sp NODES ARCS'");
    problem = *line;
  }
  const std::uint64_t problem_line = input.line();
  const bool is_problem = take_word(problem) == "p";
  const std::string kind = lower_case(take_word(problem));
  const auto nodes = to_count(take_word(problem));
  const auto arcs = to_count(take_word(problem));
  if (!is_problem || !nodes || !arcs) input.fail("expected a problem line such as 'p sp NODES ARCS'");
  // The PACE challenges list edges without a letter.
  const bool pace = is_one_of(kind, {"tw", "td", "tdp", "cep", "tww", "ds", "vc"});
  if (!pace && !is_one_of(kind, {"sp", "max", "asn", "edge", "edges", "col"}))
    input.fail(
        fmt::format("the problem {} is not supported; choose sp, max, asn, edge, col or tw", in_quotes(kind)));
  checked_node_count(*nodes);
  draft.directed = is_one_of(kind, {"sp", "max", "asn"});
  draft.weights_are_lengths = kind == "sp";
  const std::string_view letter = pace ? "" : draft.directed ? "a" : "e";

  // The first arc tells whether there are weights.
  while (is_aside(input.peek_line().value_or("end"))) input.read_line();
  std::string_view first = input.peek_line().value_or("");
  for (int word = pace ? 1 : 0; word < 3; ++word) take_word(first);
  const bool valued = !take_word(first).empty();
  valued ? draft.found_weights() : draft.found_no_weights(input.name());

  read_rows(
      input, draft.context,
      {' ', pace ? '\0' : letter[0], draft.arcs.weighted(), true, valued && draft.directed},
      [&](const PlainRows& rows) {
        if (rows.smallest == 0 || rows.largest > *nodes) return false;
        draft.arcs.add_pairs(rows.ends, rows.weights, UINT64_MAX, UINT64_MAX);
        return true;
      },
      [&](std::string_view text) {
        return each_line(input, text, [&](std::string_view line) {
          if (is_aside(line)) return;
          if (const std::string_view start = pace ? "" : take_word(line); start != letter)
            input.fail(fmt::format("after 'p {}' a line starts with '{}' or 'c', not {}", kind, letter,
                                   in_quotes(start)));
          const Node source = numbered(take_word(line), *nodes, "node", input);
          const Node target = numbered(take_word(line), *nodes, "node", input);
          const std::string_view value = take_word(line);
          if (valued && draft.directed && value.empty())
            input.fail("the weight is missing; the file may be cut short");
          draft.arcs.add(source, target, draft.weight(value, input, input.line()));
        });
      });
  // Some colouring instances list each edge from both ends.
  const std::uint64_t found = draft.arcs.size();
  if (draft.directed || found != 2 * *arcs)
    require_announced(*arcs, found, draft.directed ? "arcs" : "edges", input, problem_line);
  draft.number_from_one(*nodes, input.name());
}

}  // namespace hyperball
