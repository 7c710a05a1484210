#include "host/io/tables/sample.hpp"

#include <algorithm>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/io/bytes/blocks.hpp"

namespace hyperball {
namespace {

Sample split_sample(const TextInput& input, std::string_view text, char delimiter) {
  Sample sample{delimiter, {}, {}};
  Records records(text, delimiter);
  while (records.next() && sample.rows.size() < Sample::enough_rows) {
    sample.rows.push_back({{records.fields().begin(), records.fields().end()},
                           input.line() + records.start().lines + 1,
                           records.start(),
                           records.gapped(),
                           records.width()});
  }
  sample.end = records.start();
  sample.whole = input.reaches_end(text) && sample.end.bytes == text.size();
  return sample;
}

bool few_lines(std::string_view text) {
  for (int lines = 0; lines < 10; ++lines) take_line(text);
  return text.empty();
}

/// Whether a field is only the start of one in quotes or in brackets.
bool is_torn(std::string_view field) {
  return (field.starts_with('"') && field.find('"', 1) == std::string_view::npos) ||
         (field.starts_with('(') && field.find(')') == std::string_view::npos);
}

/// How well a delimiter fits: the more rows of two integers the better, and then the more rows that it splits.
std::pair<std::size_t, std::size_t> fit(const Sample& sample) {
  std::size_t integers = 0;
  std::size_t split = 0;
  for (const Row& row : sample.rows) {
    // NetworkX writes `a b {'weight': 1, 'colour': 'red'}`.
    const bool in_attributes = sample.delimiter != ' ' && row[0].find(" {") != std::string_view::npos;
    integers += is_integer(row[0]) && is_integer(row[1]) ? 1 : 0;
    split += row.fields.size() >= 2 && !in_attributes && !is_torn(row[0]) ? 1 : 0;
  }
  // A few names such as "12 34" must not outvote a delimiter that every row has, nor a title with blanks in it.
  const std::size_t titles = sample.delimiter == ' ' ? 0 : std::min<std::size_t>(split > 0 ? split - 1 : 0, 20);
  return {2 * integers >= sample.rows.size() ? integers : 0, split + titles};
}

/// Two tabs in a row may only line up the columns, but not if that row is no wider than complete ones.
bool lacks_an_id(const Sample& sample) {
  std::size_t complete_width = 0;
  std::size_t gapped_width = SIZE_MAX;
  for (const Row& row : sample.rows) {
    if (is_integer(row[0]) && is_integer(row[1])) complete_width = std::max(complete_width, row.fields.size());
    if (row.fields.size() > 1 && (row[0].empty() || row[1].empty()))
      gapped_width = std::min(gapped_width, row.fields.size());
  }
  return gapped_width <= complete_width;
}

}  // namespace

std::optional<char> take_separator_line(TextInput& input) {
  const std::string_view line = input.peek_line().value_or("");
  if (input.line() > 0 || line.size() != 5 || !line.starts_with("sep=")) return std::nullopt;
  const char separator = line.back();
  input.read_line();
  return separator;
}

Sample take_sample(TextInput& input, std::optional<char> delimiter) {
  std::string_view text = input.lines_ahead();
  // The shape of a wide table shows only in several rows.
  while (!input.reaches_end(text) && input.ahead().size() < limits::line_bytes / 4 && few_lines(text)) {
    input.ahead(input.ahead().size() + 1);
    text = input.lines_ahead();
  }
  if (delimiter) return split_sample(input, text, *delimiter);
  std::optional<Sample> best;
  for (const char candidate : {'\x01', '\t', ';', ',', '|', ' '}) {
    if (candidate != ' ' && text.find(candidate) == std::string_view::npos) continue;
    Sample sample = split_sample(input, text, candidate);
    if (candidate == ' ' && best && best->delimiter == '\t' && lacks_an_id(*best)) break;
    if (!best || fit(sample) > fit(*best)) {
      best = std::move(sample);
    } else if (candidate == ',' && best->delimiter == ';' && fit(sample) == fit(*best) &&
               fit(sample).second > 0) {
      const auto comma_in_ids = [](const Row& row) {
        return row[0].find(',') != std::string_view::npos || row[1].find(',') != std::string_view::npos;
      };
      if (std::all_of(best->rows.begin(), best->rows.end(), comma_in_ids)) {
        input.fail_at(
            best->rows[0].line,
            "both commas and semicolons could separate the ids; add `delimiter` ',' or `delimiter` ';'"_msg);
      }
    }
  }
  return std::move(*best);
}

std::uint64_t each_row(TextInput& input, char delimiter, std::size_t most_fields, const Context& context,
                       const std::function<void(const Records&, std::uint64_t)>& take, bool empty_rows) {
  std::uint64_t doubtful_line = 0;
  read_rows(
      input, context, {}, [](const PlainRows&) { return false; },
      [&](std::string_view text) {
        Records records(text, delimiter, most_fields);
        records.keeps_empty_rows = empty_rows;
        while (records.next()) {
          const std::uint64_t line = input.line() + records.start().lines + 1;
          if (!records.fault().empty()) input.fail_at(line, records.fault());
          take(records, line);
        }
        if (doubtful_line == 0 && records.doubtful_comment() > 0)
          doubtful_line = input.line() + records.doubtful_comment();
        input.skip(0, records.start().lines);
        return records.start().bytes;
      });
  return doubtful_line;
}

bool has_third_word(const Row& row) {
  return !(is_integer(row[0]) && is_integer(row[1])) && is_word(row[2]) && !is_missing(row[2]);
}

std::string delimiter_name(char delimiter) {
  for (const auto& [word, character] : delimiter_words) {
    if (character == delimiter) return std::string(word);
  }
  return delimiter == '\x01' ? "Ctrl-A" : in_quotes({&delimiter, 1});
}

}  // namespace hyperball
