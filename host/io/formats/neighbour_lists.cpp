// Texts in which a line holds many arcs: adjacency lists, Cytoscape's SIF, and a row of sources over one of
// targets.
#include "host/base/machine.hpp"
#include "host/base/tokens.hpp"
#include "host/io/formats/arc_rows.hpp"
#include "host/io/formats/readers.hpp"
#include "host/io/tables/rivals.hpp"

namespace hyperball {
namespace {

using Fields = std::span<const std::string_view>;

void each_list(TextInput& input, std::optional<char> delimiter, Draft& draft,
               const std::function<void(Fields, std::uint64_t)>& take) {
  input.allow_long_lines();
  const std::uint64_t comment =
      each_row(input, take_sample(input, delimiter).delimiter, SIZE_MAX, draft.context,
               [&](const Records& row, std::uint64_t line) { take(row.fields(), line); });
  // NetworkX starts with the command line, right after a #.
  if (comment > 1) draft.remark(input.located(comment, comment_advice));
}

/// With `weighted`, a weight follows each neighbour.
void add_list(std::string_view node, Fields neighbours, std::uint64_t line, const Origin& input, ArcRows& arcs,
              Draft& draft, bool weighted = false) {
  if (weighted && neighbours.size() % 2 != 0) input.fail_at(line, "expected a weight after each neighbour");
  if (node.empty()) input.fail_at(line, "the line starts with an empty field in place of a node");
  draft.ids.declare(Dictionary::key(draft.cleaner.clean(node, input, line)));
  for (std::size_t i = 0; i < neighbours.size(); i += weighted ? 2 : 1) {
    const std::string_view neighbour = neighbours[i];
    if (neighbour.starts_with('{')) input.fail_at(line, multiline_advice);
    if (!neighbour.empty())
      arcs.add(node, neighbour, weighted ? draft.weight(neighbours[i + 1], input, line) : 1, line);
    arcs.doubt(neighbour, line);
  }
  arcs.flush();
}

/// Whether the neighbours are written as NODE:WEIGHT, while the nodes in front have no such number.
bool joins_weights(std::span<const Row> rows) {
  const auto has_weight = [](std::string_view field) {
    return field.find(':') != std::string_view::npos && to_number(field.substr(field.rfind(':') + 1));
  };
  const auto fits = [&](const Row& row) {
    return !has_weight(row[0]) && std::ranges::all_of(std::span(row.fields).subspan(1), has_weight);
  };
  const auto leads_on = [&](const Row& row) {
    const std::string_view next = row[1].substr(0, row[1].rfind(':'));
    return !next.empty() && std::ranges::any_of(rows, [&](const Row& other) {
      return other[0].substr(0, other[0].find_last_not_of(':') + 1) == next;
    });
  };
  return std::ranges::all_of(rows, [&](const Row& row) { return !row.fields.empty() && fits(row); }) &&
         std::ranges::any_of(rows, leads_on);
}

}  // namespace

void read_adjacency_lists(TextInput& input, std::optional<char> delimiter, Draft& draft) {
  input.allow_long_lines();
  const Sample sample = take_sample(input, delimiter);
  const bool joined = joins_weights(sample.rows);
  const auto is_odd = [](const Row& row) { return row.fields.size() % 2 == 1; };
  const bool weighted = joined || lists_have_weights(Evidence(input, sample.rows, {}, sample.whole)) ||
                        (draft.options.weighted && std::ranges::all_of(sample.rows, is_odd));
  weighted ? draft.found_weights("weights after the neighbours") : draft.found_no_weights(input.name());
  ArcRows arcs(input, draft);
  std::optional<bool> colons;
  each_list(input, delimiter, draft, [&](Fields fields, std::uint64_t line) {
    std::string_view node = fields[0];
    if (!colons) colons = node.ends_with(':');
    if (*colons && node.ends_with(':')) node.remove_suffix(1);
    std::vector<std::string_view> neighbours;
    for (const std::string_view field : fields.subspan(1)) {
      if (joined) {
        const std::size_t colon = std::min(field.rfind(':'), field.size());
        neighbours.insert(neighbours.end(),
                          {field.substr(0, colon), field.substr(std::min(colon + 1, field.size()))});
        continue;
      }
      const std::vector<std::string_view> packed =
          is_integer(node) && !weighted ? packed_integers(field) : std::vector<std::string_view>();
      neighbours.insert(neighbours.end(), packed.begin(), packed.end());
      if (packed.empty() && field != "[]") neighbours.push_back(field);
    }
    add_list(node, neighbours, line, input, arcs, draft, weighted);
  });
}

void read_sif(TextInput& input, std::optional<char> delimiter, Draft& draft) {
  draft.found_no_weights(input.name());
  ArcRows arcs(input, draft);
  const bool tabs = input.ahead(1U << 20U).find('\t') != std::string_view::npos;
  each_list(input, delimiter.value_or(tabs ? '\t' : ' '), draft, [&](Fields fields, std::uint64_t line) {
    if (fields.size() == 2)
      input.fail_at(
          line, "expected a node, a relation and other nodes; for two ids a row, add `format` edgelist"_msg);
    add_list(fields[0], fields.subspan(std::min<std::size_t>(2, fields.size())), line, input, arcs, draft);
  });
}

void read_edge_index(TextInput& input, std::optional<char> delimiter, Draft& draft) {
  std::vector<TextList> rows;
  std::uint64_t last_line = 0;
  each_list(input, delimiter, draft, [&](Fields fields, std::uint64_t line) {
    if (rows.size() == 3)
      input.fail_at(line, "expected only a row of sources, one of targets and perhaps one of weights");
    if (!rows.empty() && fields.size() != rows[0].size())
      input.fail_at(line, fmt::format("the row has {} but the first has {}", counted(fields.size(), "field"),
                                      grouped(rows[0].size())));
    TextList& row = rows.emplace_back();
    for (const std::string_view field : fields) {
      if (field.empty()) input.fail_at(line, "the row has an empty field");
      row.push_back(field);
    }
    last_line = line;
  });
  if (rows.size() < 2) input.fail_at(0, "expected a row of sources and a row of targets");
  rows.size() == 3 ? draft.found_weights("weights in row 3") : draft.found_no_weights(input.name());
  ArcRows arcs(input, draft);
  for (std::size_t i = 0; i < rows[0].size(); ++i) {
    arcs.add(rows[0][i], rows[1][i], rows.size() == 3 ? draft.weight(rows[2][i], input, last_line) : 1, 0);
    if (i % 4096 == 0) arcs.flush();
  }
  arcs.flush();
}

}  // namespace hyperball
