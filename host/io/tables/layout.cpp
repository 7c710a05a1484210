#include "host/io/tables/layout.hpp"

#include <algorithm>

#include "host/base/tokens.hpp"
#include "host/io/tables/heading.hpp"
#include "host/io/tables/rivals.hpp"

namespace hyperball {
namespace {

/// A row that is too short for a header can still show by a quote or a blank that a program wrote it as one.
bool may_head_row_names(TextInput& input, const Row& above, const std::vector<std::string>& header) {
  return above.fields == header || is_one_of(input.lines_ahead().substr(above.start.bytes, 1), {"\"", " "});
}

/// R's write.table starts each row with its name, and gives that column none.
void refuse_row_names(TextInput& input, const Row& above, const Evidence& table) {
  const std::size_t width = above.fields.size();
  const auto one_wider = [&](const Row& row) {
    return row.fields.size() == width + 1 && !row[width].starts_with('{');
  };
  const bool header = may_head_row_names(input, above, table.header);
  const std::size_t enough = table.delimiter == ' ' ? 1 : 2;
  if (!header || width < 2 || table.rows.size() < enough || !std::ranges::all_of(table.rows, one_wider) ||
      is_labelled_matrix(table))
    return;
  const Rival rival =
      other_columns(table, {1, 2}, "every row has one field more than the header, which may be its name");
  refuse_readings(table, {0, 1}, {&rival, 1});
}

bool is_tight(const Evidence& table) {
  const auto full = [&](const Row& row) { return row.fields.size() == table.width; };
  return table.delimiter == ' ' && table.width > 2 &&
         std::ranges::none_of(table.rows, [&](const Row& row) { return full(row) && row.gapped; });
}

/// Adds what was found out about the text to what the reading says.
void describe(Layout& layout, const Evidence& table, const Heading& heading, const LoadOptions& options) {
  const bool text = std::ranges::any_of(table.rows, [&](const Row& row) {
    return !is_integer(row[layout.source]) || !is_integer(row[layout.target]);
  });
  const bool settled =
      options.header && (options.delimiter || !text) && (!options.columns.empty() || layout.width == 2);
  layout.notable = layout.notable || (!settled && (heading.body > 0 || text));
  const std::size_t titles =
      heading.body - (heading.names.empty() || heading.commented ? 0 : 1) - (heading.ruled ? 1 : 0);
  layout.summary =
      fmt::format("{}-separated {} a header {}{}, with {}", delimiter_name(layout.delimiter),
                  layout.header.empty() ? "without" : "with", heading.commented ? "in a comment" : "row",
                  titles > 0 ? ", below " + counted(titles, "title line") : "", layout.summary);
  if (!layout.header.empty()) return;
  if (options.columns.empty() && layout.target == 1 && std::ranges::any_of(table.rows, has_third_word)) {
    const Row& first = table.rows[0];
    layout.advice = fmt::format("; the first is {} to {}, and column 3 ({}) is ignored", in_quotes(first[0]),
                                in_quotes(first[1]), in_quotes(first[2]));
  }
  if (text || heading.body > 0) layout.advice += "; `header` skips the first row"_msg;
}

}  // namespace

Layout find_layout(TextInput& input, const LoadOptions& options, const ReadingRequest& request,
                   std::string_view comment, Parts& parts) {
  const Sample sample = take_sample(input, options.delimiter);
  const bool later = !parts.empty();
  Heading heading = find_heading(input, sample, options, comment, later ? &parts.first_header() : nullptr);
  Layout layout;
  layout.delimiter = sample.delimiter;
  if (sample.rows.empty()) return layout;
  layout.header = later && heading.names.empty() ? parts.first_header() : heading.names;
  layout.commented = heading.commented;

  const std::span body = std::span(sample.rows).subspan(heading.body);
  const bool by_number = !options.columns.empty() && std::ranges::all_of(options.columns, is_integer);
  if (by_number && options.columns[0] != "1" && options.columns[1] != "1" && heading.body > 0 &&
      !heading.commented) {
    const Row& above = sample.rows[heading.body - 1];
    std::vector<std::string> names = above.fields;
    if (may_head_row_names(input, above, layout.header)) name_row_names(names, body);
    if (names.size() > above.fields.size()) layout.header = heading.names = names;
  }
  std::vector<std::string> names = layout.header;
  std::vector<Row> rows(body.begin(), body.end());
  for (const FolderKey& key : further_columns(input.name(), layout.header)) {
    for (Row& row : rows) {
      row.fields.resize(names.size());
      row.fields.push_back(key.value);
    }
    names.push_back(key.name);
    layout.constants.push_back(key.value);
  }
  Evidence table(input, rows, names, sample.whole);
  table.delimiter = sample.delimiter;
  table.constants = layout.constants.size();
  if (heading.body > 0 && !heading.commented && !by_number)
    refuse_row_names(input, sample.rows[heading.body - 1], table);
  static_cast<Reading&>(layout) = read_as_arcs(table, request);
  if (layout.matrix) return layout;
  parts.admit(table, layout);

  layout.body = table.rows.empty() ? sample.end : table.rows[0].start;
  if (!table.rows.empty()) {
    layout.width = body[0].fields.size();
    layout.wordy = is_word(table.rows[0][2]);
  }
  layout.tight = is_tight(table);
  describe(layout, table, heading, options);
  return layout;
}

}  // namespace hyperball
