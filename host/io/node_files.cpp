// The small files beside a graph, with an id in each row and perhaps a name or a number for it.
#include "host/io/node_files.hpp"

#include <unistd.h>

#include "host/base/machine.hpp"
#include "host/base/tokens.hpp"
#include "host/io/bytes/archives.hpp"
#include "host/io/bytes/encodings.hpp"
#include "host/io/columnar/columnar_file.hpp"
#include "host/io/graph_files.hpp"
#include "host/io/node_lookup.hpp"

namespace hyperball {
namespace {

/// Whether the first fields are nodes as they stand, and none of them only starts with one.
bool has_whole_ids(std::span<const Row> rows, const NodeTest& are_nodes) {
  // A look at text labels takes a pass over all of them.
  rows = rows.first(std::min<std::size_t>(rows.size(), 4));
  const auto is_node = [&](std::string_view id) { return are_nodes({&id, 1}); };
  return std::ranges::any_of(rows, [&](const Row& row) { return is_node(row[0]); }) &&
         std::ranges::none_of(rows, [&](const Row& row) {
           return !is_node(row[0]) && is_node(row[0].substr(0, row[0].find_first_of(" ,;|")));
         });
}

/// A table of nodes, in text or in a columnar file.
class NodeFile {
 public:
  using Take = std::function<void(std::string_view id, std::string_view value, std::uint64_t line)>;

  NodeFile(const std::string& path, std::unique_ptr<ByteSource> source, std::span<const std::string> given,
           NodeValues values, const NodeTest& are_nodes, const Context& context)
      : values_(values), given_(given), context_(context) {
    if (const std::optional<ColumnarKind> kind = columnar_kind(*source)) {
      sample_ = columnar_.emplace(path, std::move(source), *kind, context).sample();
      header_ = columnar_->table().names;
    } else {
      sample_text(text_.emplace(std::move(source)), are_nodes);
    }
    columns_ =
        read_as_nodes(Evidence(origin(), std::span(sample_.rows).subspan(skipped_), header_, sample_.whole),
                      values, are_nodes, given);
  }

  [[nodiscard]] const Origin& origin() const {
    return text_ ? static_cast<const Origin&>(*text_) : columnar_.value();
  }
  [[nodiscard]] bool has_header() const { return !header_.empty(); }
  /// Whether the header or the user has said that there are no weights.
  [[nodiscard]] bool has_only_ids() const {
    return values_ == NodeValues::weights && columns_.id == columns_.value;
  }
  [[nodiscard]] std::string notice() const {
    return columns_.notice.empty() ? "" : origin().located(0, columns_.notice);
  }

  /// Returns the line of the first comment that could be a row, or 0.
  std::uint64_t read(const Take& take) {
    if (columnar_) {
      read_columns(*columnar_, take);
      return 0;
    }
    std::size_t rows = 0;
    return each_row(text_.value(), sample_.delimiter, limits::columns, context_,
                    [&](const Records& row, std::uint64_t line) {
                      if (rows++ < skipped_) return;
                      check_row(row, line);
                      take(row.field(columns_.id), has_only_ids() ? "" : row.field(columns_.value), line);
                    });
  }

 private:
  [[nodiscard]] bool has_numbers() const {
    return values_ == NodeValues::numbers || (values_ == NodeValues::weights && !has_only_ids());
  }

  void sample_text(TextInput& input, const NodeTest& are_nodes) {
    std::optional<char> delimiter = take_separator_line(input);
    // Names, and ids that stand alone, may hold blanks and commas.
    if (!delimiter && values_ == NodeValues::weights && has_whole_ids(take_sample(input, '\t').rows, are_nodes))
      delimiter = '\t';
    if (!delimiter && !has_numbers() && input.ahead().find('\t') != std::string_view::npos &&
        2 * std::ranges::count(input.ahead(), '\t') >= std::ranges::count(input.ahead(), '\n') - 1)
      delimiter = '\t';
    // No option could choose between this and a decimal comma.
    if (!delimiter && has_numbers() && input.peek_line().value_or("").find(';') != std::string_view::npos &&
        std::ranges::all_of(take_sample(input, ';').rows,
                            [](const Row& row) { return row.fields.size() == 2; }))
      delimiter = ';';
    if (!delimiter && values_ == NodeValues::none) {
      sample_ = take_sample(input, '\t');
      const std::string_view line = sample_.rows.empty() ? "" : sample_.rows[0][0];
      if (line.find_first_of(",;|") == std::string_view::npos || are_nodes({&line, 1})) delimiter = '\t';
    }
    sample_ = take_sample(input, delimiter);
    const std::span rows(sample_.rows);
    const auto is_title = [&](const Row& row) {
      const std::string_view start = row[0];
      return values_ != NodeValues::none && values_ != NodeValues::weights && !is_integer(start) &&
             !(are_nodes && are_nodes({&start, 1})) &&
             (row.width < 2 || (row.fields.size() < 2 && !heads_nodes({&row, 1}, values_, are_nodes)));
    };
    std::size_t titles = 0;
    while (titles + 2 < rows.size() && is_title(rows[titles])) ++titles;
    const bool headed = !rows.empty() && (heads_nodes(rows.subspan(titles), values_, are_nodes) ||
                                          !std::ranges::all_of(given_, is_integer));
    if (headed) header_ = rows[titles].fields;
    skipped_ = headed ? titles + 1 : 0;
    // Without quotes, the further field may as well be the rest of a name, or decimals.
    if (headed && input.lines_ahead()[rows[titles].start.bytes] == '"')
      name_row_names(header_, rows.subspan(skipped_));
    if (!headed && !delimiter && values_ == NodeValues::none && given_.empty()) sample_.delimiter = '\t';
  }

  void check_row(const Records& row, std::uint64_t line) const {
    const std::size_t width =
        header_.empty() && !given_.empty() ? limits::columns : std::max<std::size_t>(header_.size(), 2);
    const bool overlong = row.fields().size() > width;
    const std::string_view value = row.field(columns_.value);
    if (has_numbers() && overlong && !to_number(value))
      origin().fail_at(line, "expected an id and a number; if the id holds blanks or commas, put it in quotes");
    if (has_numbers() && overlong && row.fields().size() == width + 1 && sample_.delimiter == ',' &&
        is_integer(row.field(width)) && is_integer(value))
      origin().fail_at(line, "expected an id and one number; write a decimal point, and no commas");
    if (values_ == NodeValues::weights && header_.empty() && overlong)
      origin().fail_at(
          line,
          "expected an id and at most one weight; give each node a line, or choose columns as in FILE:1,2");
    if (has_only_ids() && given_.empty() && row.fields().size() > header_.size())
      origin().fail_at(line, "this line has more fields than the header; name the column of the weights there");
    if (values_ != NodeValues::names) return;
    if (row.width() < 2 || row.field(columns_.id).empty()) origin().fail_at(line, "expected an id and a name");
    if (sample_.delimiter != '\t' && overlong && (!header_.empty() || is_word(row.field(width)))) {
      origin().fail_at(line, fmt::format("expected an id and a name; quote names that hold a {}, name all "
                                         "columns in a header, or choose two as in FILE:1,2",
                                         delimiter_name(sample_.delimiter)));
    }
    if (sample_.delimiter == '\t' ? std::ranges::any_of(value, is_line_end) : row.swallows_rows())
      origin().fail_at(line, "a quote opens here and closes on a later line; write it twice inside quotes");
  }

  void read_columns(const ColumnarFile& file, const Take& take) const {
    std::vector<std::size_t> columns{columns_.id};
    const bool valued = values_ != NodeValues::none && !has_only_ids() &&
                        (values_ != NodeValues::weights || file.table().width > 1);
    if (valued) columns.push_back(columns_.value);
    if (valued && columns_.id == columns_.value) file.fail_at(0, "the ids and the values need a column each");
    file.each_stretch(columns, 1U << 14U, [&](std::span<const Cells> cells, std::uint64_t row) {
      for (std::size_t i = 0; i < cells[0].size; ++i)
        take(id_text(cells[0], i, file, row + i),
             !valued         ? ""
             : has_numbers() ? number_text(cells[1], i, file)
                             : cell_text(cells[1], i),
             row + i);
      return true;
    });
  }

  NodeValues values_;
  std::span<const std::string> given_;
  const Context& context_;
  std::size_t skipped_ = 0;  ///< The rows of any title and header.
  std::optional<TextInput> text_;
  std::optional<ColumnarFile> columnar_;
  Sample sample_;
  std::vector<std::string> header_;
  NodeColumns columns_;
};

bool has_ids_like_comments(const Graph& graph) {
  Labels::Digits digits{};
  for (Node node = 0; node < graph.nodes() && !graph.integer_labels(); ++node) {
    if (is_one_of(graph.data().labels.view(node, digits).substr(0, 1), {"#", "%"})) return true;
  }
  return false;
}

/// Whether this is one name a line, for the nodes from 0 on, as WebGraph keeps them.
bool lists_names(ByteSource& source) {
  std::string_view text = source.peek(1U << 16U);
  if (!is_one_of(format_ending(source.name()), {"nodes", "ids", "urls"}) ||
      text.find('\t') != std::string_view::npos)
    return false;
  // A table has an integer and a delimiter at the start of every line but its header.
  take_line(text);
  const std::string_view line = take_line(text);
  const std::size_t digits = line.find_first_not_of("0123456789");
  return digits == 0 || digits == std::string_view::npos || line.substr(digits, 1).find_first_of(" ,;|") != 0;
}

}  // namespace

Listed read_node_rows(const std::string& named, NodeValues values, const Graph& graph, const Context& context,
                      const std::function<std::string(Node, std::string_view)>& take) {
  const ThreadScope threads(context);
  const auto are_nodes = [&](std::span<const std::string_view> texts) {
    TextList list;
    for (const std::string_view text : texts)
      list.push_back(is_utf8(text) ? std::string(text) : from_windows_1252(text));
    Spellings unused;
    return std::ranges::all_of(find_nodes(graph, list, unused),
                               [](const auto& node) { return node.has_value(); });
  };
  const NamedTable table = split_columns(named);
  NodeFile file(table.path, open_bytes(table.path), table.columns, values, are_nodes, context);
  const Origin& origin = file.origin();
  IdCleaner cleaner;
  TextList ids;
  TextList texts;
  std::vector<std::uint64_t> lines;
  std::uint64_t gaps = 0;
  const std::uint64_t doubtful_line =
      file.read([&](std::string_view id, std::string_view value, std::uint64_t line) {
        if (values == NodeValues::numbers && !id.empty() && (value.empty() || is_missing(value)) &&
            file.has_header())
          return void(++gaps);
        ids.push_back(cleaner.clean(id, origin, line));
        texts.push_back(value);
        lines.push_back(line);
      });
  for (const std::string& notice : {file.notice(), cleaner.remark()}) {
    if (!notice.empty()) context.notice(notice);
  }
  if (doubtful_line > 0 && has_ids_like_comments(graph))
    context.notice(origin.located(doubtful_line, comment_advice));
  if (lines.empty()) origin.fail_at(0, "the file lists no nodes");

  if (gaps > 0)
    context.notice(origin.located(
        0,
        fmt::format("the value is missing in {}, and such a node counts as not listed", counted(gaps, "row"))));

  Spellings spellings;
  const std::vector<std::optional<Node>> found = find_nodes(graph, ids, spellings);
  if (!spellings.notice.empty()) context.notice(origin.located(0, spellings.notice));
  std::vector<bool> seen(graph.nodes());
  const bool unweighted = values == NodeValues::weights &&
                          (file.has_only_ids() || (!file.has_header() && texts.characters.empty()));
  for (std::size_t i = 0; i < found.size(); ++i) {
    const std::optional<Node> node = found[i];
    if (!node) origin.fail_at(lines[i], no_such_node(ids[i]));
    if (values != NodeValues::none && !unweighted && seen[*node])
      origin.fail_at(lines[i], fmt::format("the node {} is listed twice; remove one line", in_quotes(ids[i])));
    seen[*node] = true;
    if (const std::string fault = take(*node, unweighted ? "1" : texts[i]); !fault.empty())
      origin.fail_at(lines[i], fault);
  }
  return {found.size(), origin.located(lines[0], "")};
}

NamedTable split_columns(const std::string& named) {
  const auto exists = [](const std::string& path) {
    return path == "-" || access(holding_file(path).c_str(), F_OK) == 0;
  };
  if (access(named.c_str(), F_OK) == 0) return {named, {}};
  // Both a path and a column's name may hold colons.
  std::size_t colon = named.find(':');
  while (colon != std::string::npos && !exists(named.substr(0, colon))) colon = named.find(':', colon + 1);
  if (colon == std::string::npos) return {named, {}};
  const std::vector<std::string_view> columns = split_at(std::string_view(named).substr(colon + 1), ',');
  return {named.substr(0, colon), {columns.begin(), columns.end()}};
}

void read_node_names(const std::string& named, Draft& draft) {
  std::uint64_t nameless = 0;
  const auto add = [&](std::string_view id, std::string_view name, const Origin& origin, std::uint64_t line) {
    // As in a spreadsheet's row of totals.
    if (name.empty() && !is_integer(id) && draft.names.ids.size() > 0 && is_integer(draft.names.ids[0]))
      origin.fail_at(line,
                     fmt::format("{} has no name, and is unlike the other ids; remove the row", in_quotes(id)));
    nameless += name.empty() ? 1 : 0;
    draft.names.ids.push_back(draft.cleaner.clean(id, origin, line));
    draft.names.names.push_back(draft.cleaner.clean(name.empty() ? id : name, origin, line));
  };
  const NamedTable table = split_columns(named);
  const std::vector<std::string> files = files_within({table.path});
  PartOpener opener(files, draft.context);
  for (const std::string& path : files) {
    std::unique_ptr<ByteSource> source = opener.open(path);
    if (table.columns.empty() && lists_names(*source)) {
      TextInput input(std::move(source));
      while (const std::optional<std::string_view> name = input.read_line())
        add(std::to_string(draft.names.ids.size()), *name, input, input.line());
      continue;
    }
    NodeFile file(path, std::move(source), table.columns, NodeValues::names, nullptr, draft.context);
    if (draft.names.ids.size() == 0 && !file.notice().empty()) draft.remark(file.notice());
    file.read([&](std::string_view id, std::string_view name, std::uint64_t line) {
      add(id, name, file.origin(), line);
    });
  }
  if (nameless > 0)
    draft.remark(fmt::format("{} has no name in {}, and such a node keeps its id", printable(table.path),
                             counted(nameless, "row")));
  if (draft.names.ids.size() == 0) draft.remark(printable(table.path) + " lists no names");
  // The names are held twice while they are put in order, with their ids and four words for each.
  const NodeNames& all = draft.names;
  require_memory(
      static_cast<double>(2 * all.names.characters.size() + all.ids.characters.size() + 40 * all.ids.size()),
      "the list of `labels`"_msg, draft.context);
}

}  // namespace hyperball
