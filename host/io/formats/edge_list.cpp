// Edge lists: one arc a row. Blocks of plain integers are parsed in parallel, all others field by field.

#include <algorithm>

#include "host/base/words.hpp"
#include "host/io/bytes/blocks.hpp"
#include "host/io/formats/arc_rows.hpp"
#include "host/io/formats/readers.hpp"
#include "host/io/tables/attributes.hpp"
#include "host/io/tables/sample.hpp"

namespace hyperball {
namespace {

/// The second number, if the line could be "nodes arcs" of a graph too large for that to be chance; else 0.
std::uint64_t rows_if_counts(std::string_view line) {
  const std::uint64_t nodes = to_count(take_word(line)).value_or(0);
  const std::uint64_t arcs = to_count(take_word(line)).value_or(0);
  return arcs >= 10 && nodes > 0 && arcs / nodes <= nodes && take_word(line).empty() ? arcs : 0;
}

/// "2" for "2.0"; empty for any other kind of id.
std::string_view integer_before_point(std::string_view id) {
  if (!id.ends_with(".0")) return {};
  id.remove_suffix(2);
  return is_integer(id) ? id : std::string_view();
}

class RowReader {
 public:
  RowReader(TextInput& input, Draft& draft, const Layout& layout, const Preamble& preamble)
      : input_(input),
        draft_(draft),
        layout_(layout),
        preamble_(preamble),
        arcs_(input, draft, preamble.bipartite ? std::array<std::string, 2>{"left", "right"} : layout.spaces) {
    if (!layout.commented || preamble.doubtful_line != preamble.last_comment_line)
      doubtful_comment_ = preamble.doubtful_line;
  }

  [[nodiscard]] bool saw_decimal_id() const { return saw_decimal_id_; }

  void read() {
    const bool weighted = draft_.arcs.weighted();
    const bool usual = layout_.source == 0 && layout_.target == 1 && (!weighted || layout_.weight == 2) &&
                       layout_.is_simple() &&
                       (layout_.constants.empty() || layout_.header.size() > (weighted ? 2U : 1U));
    // Under a header of two names, a third field is a fault that the careful reading must see.
    const bool further = layout_.header.empty() || layout_.header.size() > (weighted ? 3U : 2U);
    read_rows(
        input_, draft_.context, {layout_.delimiter, 0, weighted, further, false, layout_.tight},
        [&](const PlainRows& rows) {
          if (!usual || preamble_.bipartite) return false;
          draft_.ids.add_arcs(rows.ends, rows.weights, rows.largest);
          integer_rows_ += rows.size();
          return true;
        },
        [&](std::string_view text) { return take_text(text); });

    // A few words among integers are more often a footer or a typing slip than nodes.
    if (text_rows_ > 0 && integer_rows_ > text_rows_ && !preamble_.ours) draft_.remark(first_text_);
    if (text_rows_ > 0 && doubtful_comment_ > 0) {
      draft_.remark(input_.located(doubtful_comment_, comment_advice));
    }
  }

 private:
  std::size_t take_text(std::string_view text) {
    Records records(text, layout_.delimiter);
    while (records.next()) {
      line_ = input_.line() + records.start().lines + 1;
      if (!records.fault().empty()) fail(records.fault());
      if (records.swallows_rows()) doubt_quote();
      if (records.fields().size() == 1 && layout_.delimiter == '\t' && take_spaced_row(records.field(0)))
        continue;
      take_row(records);
    }
    if (doubtful_comment_ == 0 && records.doubtful_comment() > 0)
      doubtful_comment_ = input_.line() + records.doubtful_comment();
    arcs_.flush();
    input_.skip(0, records.start().lines);
    return records.start().bytes;
  }

  /// A row of integers that was typed with spaces into a file with tabs.
  bool take_spaced_row(std::string_view row) {
    Records words(row, ' ');
    if (!words.next() || !is_integer(words.field(layout_.source)) || !is_integer(words.field(layout_.target)))
      return false;
    take_row(words);
    return true;
  }

  void take_row(const Records& row) {
    const auto& fields = row.fields();
    const std::string_view source = cell(row, layout_.source);
    const std::string_view target = cell(row, layout_.target);
    // Files that were joined repeat their header. One of integers alone, such as a count, may also be an arc.
    if (std::ranges::equal(fields, layout_.header) && !std::ranges::all_of(fields, is_integer)) return;
    if ((source.empty() || target.empty()) && !preamble_.ours) refuse_short_row(row);
    if (layout_.tight && row.gapped() && fields.size() < layout_.width)
      fail("the row lacks a field, and an extra blank stands where an id should; complete or remove the row");
    if (!layout_.header.empty() && fields.size() > layout_.header.size() && layout_.delimiter != ' ' &&
        draft_.options.columns.empty()) {
      fail(fmt::format(
          "the row has {} fields but the header has {}; quote ids that hold a {}, or choose with `columns`"_msg,
          fields.size(), layout_.header.size(), delimiter_name(layout_.delimiter)));
    }
    if (is_integer(source) && is_integer(target)) {
      ++integer_rows_;
    } else {
      check_text_row(row, is_integer(source) ? target : source);
      if (!integer_before_point(source).empty() || !integer_before_point(target).empty())
        saw_decimal_id_ = true;
      for (const std::string_view id : {source, target}) {
        if (preamble_.ours) break;
        arcs_.doubt(id, line_);
        if (row.spans_lines() && std::ranges::any_of(id, is_line_end)) doubt_quote();
      }
    }
    if (layout_.is_simple()) {
      const bool weighs = draft_.arcs.weighted() && layout_.weight;
      return arcs_.add(source, target, weighs ? draft_.weight(cell(row, *layout_.weight), input_, line_) : 1,
                       line_);
    }
    arcs_.add_row(
        source, target, layout_, [&](std::size_t column) { return cell(row, column); }, line_);
  }

  void doubt_quote() {
    if (preamble_.ours || std::exchange(doubted_quote_, true)) return;
    draft_.remark(
        input_.located(line_,
                       "a quote opens here and closes on a later line, so the lines between are one field; "
                       "if they are rows, write the quote twice inside quotes"));
  }

  [[nodiscard]] std::string_view cell(const Records& row, std::size_t column) const {
    if (column - layout_.header.size() < layout_.constants.size())
      return layout_.constants[column - layout_.header.size()];
    const std::string_view field = row.field(column);
    if (column != layout_.weight || layout_.attribute.empty() || !field.starts_with('{')) return field;
    return attribute_in(row.fields(), layout_.attribute).value_or(draft_.options.lengths ? "" : "1");
  }

  void check_text_row(const Records& row, std::string_view id) {
    if (text_rows_++ == 0) {
      first_text_ = input_.located(
          line_,
          fmt::format("the id {} is not an integer, unlike most; it is read as a node's name", in_quotes(id)));
    }
    const bool settled = !draft_.options.columns.empty() || draft_.options.delimiter || preamble_.ours;
    if (layout_.delimiter == ' ' && !settled && row.fields().size() != layout_.width &&
        (layout_.wordy || is_word(row.field(2)))) {
      fail(
          fmt::format("the row has {} but the first has {}; if ids hold spaces, quote them or give "
                      "`delimiter`, and otherwise add `columns` 1,2"_msg,
                      counted(row.fields().size(), "word"), layout_.width));
    }
    if (layout_.width == 2 && layout_.header.empty() && draft_.options.columns.empty() &&
        is_word(row.field(2)) && !is_missing(row.field(2))) {
      fail(fmt::format(
          "the row has {} fields but the first has 2; quote ids that hold a {}, or add `columns` 1,2"_msg,
          row.fields().size(), delimiter_name(layout_.delimiter)));
    }
  }

  [[noreturn]] void refuse_short_row(const Records& row) const {
    const bool has_source = !row.field(layout_.source).empty();
    const std::size_t missing = has_source ? layout_.target : layout_.source;
    if (row.fields().size() == 1 && !preamble_.rows_place.empty() && has_source && is_integer(row.field(0)))
      fail(fmt::format("the row has only {}; the file may be cut short", in_quotes(row.field(0))));
    if (row.fields().size() == 1) {
      const bool first = integer_rows_ + text_rows_ == 0;
      fail(
          fmt::format("expected two {}-separated ids but found only {}; {}", delimiter_name(layout_.delimiter),
                      in_quotes(row.field(0)),
                      first ? "check `delimiter` and `format`, or skip the row with `header`"_msg
                      : !layout_.header.empty()
                          ? "complete or remove the row"
                          : "complete or remove the row, or add `format` adjlist for lists of neighbours"_msg));
    }
    fail(fmt::format("the {} (column {}) is empty; complete or remove the row, or check `columns`"_msg,
                     has_source ? "target" : "source", missing + 1));
  }

  [[noreturn]] void fail(std::string_view message) const { input_.fail_at(line_, message); }

  TextInput& input_;
  Draft& draft_;
  const Layout& layout_;
  const Preamble& preamble_;
  ArcRows arcs_;
  bool doubted_quote_ = false;
  std::uint64_t line_ = 0;
  std::uint64_t integer_rows_ = 0;
  std::uint64_t text_rows_ = 0;
  std::uint64_t doubtful_comment_ = 0;
  bool saw_decimal_id_ = false;
  std::string first_text_;
};

}  // namespace

bool EdgeListReader::read_part(TextInput& input, std::optional<char> delimiter, bool only_header) {
  read_preamble(input, draft_, announced_);
  LoadOptions options = draft_.options;
  options.delimiter = delimiter ? delimiter : announced_.delimiter;
  if (only_header) options.header = options.header.value_or(true);
  if (announced_.ours) {
    options.delimiter = options.delimiter.value_or('\t');
    options.header = options.header.value_or(false);
  }
  if ((announced_.ours || announced_.konect) && options.columns.empty()) options.columns = {"1", "2"};
  const bool first = parts_.empty();
  ReadingRequest request = reading_request(draft_);
  request.columns = options.columns;
  request.header_told = options.header.has_value();
  request.keeps_weights = request.keeps_weights && (!announced_.unweighted || options.weighted);
  Layout layout = find_layout(input, options, request, announced_.last_comment, parts_);
  delimiter_ = layout.delimiter;
  if (layout.matrix) return false;
  input.skip(layout.body.bytes, layout.body.lines);
  if (first) {
    draft_.provenance.reading = layout.summary;
    draft_.provenance.plain =
        announced_.ours || (!layout.notable && layout.header.empty() && draft_.options.columns.empty());
  }
  if (first && layout.notable && !announced_.ours && !announced_.konect)
    draft_.remark(input.located(0, "read as " + layout.summary + layout.advice));
  // Our own files, and those of KONECT, are what they say.
  if (announced_.ours || announced_.konect) layout.cautions.clear();
  if (announced_.unweighted && !options.weighted) layout.weight.reset();
  adopt_reading(layout, input, layout.header, !input.lines_ahead().empty(), draft_);

  const std::uint64_t first_line = input.line() + 1;
  const std::uint64_t counted_rows = options.header ? 0 : rows_if_counts(input.peek_line().value_or(""));
  const std::uint64_t before = draft_.arcs.size();
  RowReader rows(input, draft_, layout, announced_);
  rows.read();
  if (rows.saw_decimal_id() && !announced_.ours && decimal_file_.empty()) decimal_file_ = input.name();
  if (announced_.rows > 0) draft_.doubt_last_line(input);
  if (counted_rows > 0 && draft_.arcs.size() - before == counted_rows + 1)
    draft_.remark(input.located(
        first_line, "this row is read as an arc; if it counts the nodes and arcs, add `header`"_msg));
  return true;
}

/// A data frame turns a column of integers into 1.0, 2.0, ... as soon as one value is missing.
void EdgeListReader::refuse_split_integers() {
  const Dictionary& ids = draft_.ids.dictionary();
  Labels::Digits digits{};
  for (Node entry = 0; entry < ids.size(); ++entry) {
    const std::string_view id = ids.id(entry, digits);
    const std::string_view integer = integer_before_point(id);
    if (integer.empty() || !ids.find(Dictionary::key(integer))) continue;
    const std::string both =
        fmt::format("{}: both {} and {} occur as ids", decimal_file_, in_quotes(integer), in_quotes(id));
    if (is_one_of(draft_.options.format, {"", "auto"}))
      throw Error(both +
                  "; save both columns as integers, or add `format` edgelist if these are two nodes"_msg);
    return draft_.remark(both + ", and are read as two nodes");
  }
}

void EdgeListReader::finish() {
  if (!decimal_file_.empty()) refuse_split_integers();
  draft_.directed = announced_.directed.value_or(true);
  if (announced_.bipartite) draft_.remark("the graph is bipartite: its nodes are named left:ID and right:ID");
  const std::uint64_t rows = draft_.arcs.size();
  const std::string counts = fmt::format("{} announces {}, but there are {}", announced_.rows_place,
                                         counted(announced_.rows, "arc"), grouped(rows));
  if (rows < announced_.rows)
    throw Error(counts + "; the file is cut short (if that is meant, delete that line)");
  // Some undirected files list each edge from both ends.
  if (announced_.rows > 0 && rows != announced_.rows && rows != 2 * announced_.rows) draft_.remark(counts);
  if (announced_.nodes > 0) {
    draft_.require_plausible(announced_.nodes, announced_.rows_place);
    draft_.ids.declare_range(announced_.first_node, checked_node_count(announced_.nodes));
  }
  draft_.settle_direction();
}

}  // namespace hyperball
