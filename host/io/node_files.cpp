// The small files beside a graph, with an id in each row and perhaps a name or a number for it.
#include "host/io/node_files.hpp"

#include <cmath>

#include "host/base/machine.hpp"
#include "host/base/tokens.hpp"
#include "host/io/bytes/archives.hpp"
#include "host/io/bytes/encodings.hpp"
#include "host/io/columnar/columnar_file.hpp"
#include "host/io/tables/node_columns.hpp"

namespace hyperball {
namespace {

/// A table of nodes, in text or in a columnar file.
class NodeFile {
 public:
  using Take = std::function<void(std::string_view id, std::string_view value, std::uint64_t line)>;

  NodeFile(const std::string& path, NodeValues values, const NodeTest& are_nodes, const Context& context)
      : values_(values), context_(context) {
    std::unique_ptr<ByteSource> source = open_bytes(path);
    if (const std::optional<ColumnarKind> kind = columnar_kind(*source)) {
      sample_ = columnar_.emplace(path, std::move(source), *kind, context).sample();
      header_ = columnar_->table().names;
    } else {
      sample_text(text_.emplace(std::move(source)), are_nodes);
    }
    const std::size_t skipped = text_ && !header_.empty() ? 1 : 0;
    columns_ =
        read_as_nodes(Evidence(origin(), std::span(sample_.rows).subspan(skipped), header_, sample_.whole),
                      values, are_nodes);
  }

  [[nodiscard]] const Origin& origin() const {
    return text_ ? static_cast<const Origin&>(*text_) : columnar_.value();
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
    bool is_header = !header_.empty();
    return each_row(text_.value(), sample_.delimiter, limits::columns, context_,
                    [&](const Records& row, std::uint64_t line) {
                      if (std::exchange(is_header, false)) return;
                      check_row(row, line);
                      take(row.field(columns_.id), row.field(columns_.value), line);
                    });
  }

 private:
  void sample_text(TextInput& input, const NodeTest& are_nodes) {
    std::optional<char> delimiter = take_separator_line(input);
    // Names, and ids that stand alone, may hold blanks and commas.
    if (!delimiter && values_ != NodeValues::numbers && input.ahead().find('\t') != std::string_view::npos)
      delimiter = '\t';
    // No option could choose between this and a decimal comma.
    if (!delimiter && values_ == NodeValues::numbers &&
        input.peek_line().value_or("").find(';') != std::string_view::npos &&
        std::ranges::all_of(take_sample(input, ';').rows,
                            [](const Row& row) { return row.fields.size() == 2; }))
      delimiter = ';';
    if (!delimiter && values_ == NodeValues::none) {
      sample_ = take_sample(input, '\t');
      const std::string_view line = sample_.rows.empty() ? "" : sample_.rows[0][0];
      if (line.find_first_of(",;|") == std::string_view::npos || are_nodes({&line, 1})) delimiter = '\t';
    }
    sample_ = take_sample(input, delimiter);
    const bool headed = heads_nodes(sample_.rows, values_, are_nodes);
    if (headed) header_ = sample_.rows[0].fields;
    // Without quotes, the further field may as well be the rest of a name, or decimals.
    if (headed && input.lines_ahead()[sample_.rows[0].start.bytes] == '"')
      name_row_names(header_, std::span(sample_.rows).subspan(1));
    if (!headed && !delimiter && values_ == NodeValues::none) sample_.delimiter = '\t';
  }

  void check_row(const Records& row, std::uint64_t line) const {
    const std::size_t width = std::max<std::size_t>(header_.size(), 2);
    const bool overlong = row.fields().size() > width;
    const std::string_view value = row.field(columns_.value);
    if (values_ == NodeValues::numbers && overlong && !to_number(value))
      origin().fail_at(line, "expected an id and a number; if the id holds blanks or commas, put it in quotes");
    if (values_ == NodeValues::numbers && overlong && row.fields().size() == width + 1 &&
        sample_.delimiter == ',' && is_integer(row.field(width)) && is_integer(value))
      origin().fail_at(line, "expected an id and one number; write a decimal point, and no commas");
    if (values_ != NodeValues::names) return;
    if (sample_.delimiter != '\t' && overlong && (!header_.empty() || is_word(row.field(width)))) {
      origin().fail_at(
          line,
          fmt::format("expected an id and a name; quote names that hold a {}, or name all columns in a header",
                      delimiter_name(sample_.delimiter)));
    }
    if (sample_.delimiter == '\t' ? std::ranges::any_of(value, is_line_end) : row.swallows_rows())
      origin().fail_at(line, "a quote opens here and closes on a later line; write it twice inside quotes");
  }

  void read_columns(const ColumnarFile& file, const Take& take) const {
    std::vector<std::size_t> columns{columns_.id};
    if (values_ != NodeValues::none) columns.push_back(columns_.value);
    file.each_stretch(columns, 1U << 14U, [&](std::span<const Cells> cells, std::uint64_t row) {
      for (std::size_t i = 0; i < cells[0].size; ++i)
        take(id_text(cells[0], i, file, row + i), cell_text(cells.back(), i), row + i);
      return true;
    });
  }

  NodeValues values_;
  const Context& context_;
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

/// Calls `take(node, value)` for each row, which returns what is wrong with the value, if anything.
void read_node_rows(const std::string& path, NodeValues values, const Graph& graph, const Context& context,
                    const std::function<std::string(Node, std::string_view)>& take) {
  const ThreadScope threads(context);
  const auto are_nodes = [&](std::span<const std::string_view> texts) {
    TextList list;
    for (const std::string_view text : texts)
      list.push_back(is_utf8(text) ? std::string(text) : from_windows_1252(text));
    return std::ranges::all_of(graph.data().labels.find(list, graph.nodes()),
                               [](const auto& node) { return node.has_value(); });
  };
  NodeFile file(path, values, are_nodes, context);
  const Origin& origin = file.origin();
  IdCleaner cleaner;
  TextList ids;
  TextList texts;
  std::vector<std::uint64_t> lines;
  const std::uint64_t doubtful_line =
      file.read([&](std::string_view id, std::string_view value, std::uint64_t line) {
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

  const std::vector<std::optional<Node>> found = graph.data().labels.find(ids, graph.nodes());
  std::vector<bool> seen(graph.nodes());
  for (std::size_t i = 0; i < found.size(); ++i) {
    const std::optional<Node> node = found[i];
    if (!node)
      origin.fail_at(lines[i],
                     fmt::format("the graph has no node {}; correct or remove the line", in_quotes(ids[i])));
    if (values != NodeValues::none && seen[*node])
      origin.fail_at(lines[i], fmt::format("the node {} is listed twice; remove one line", in_quotes(ids[i])));
    seen[*node] = true;
    if (const std::string fault = take(*node, texts[i]); !fault.empty()) origin.fail_at(lines[i], fault);
  }
}

}  // namespace

void read_node_names(const std::string& path, Draft& draft) {
  NodeFile file(path, NodeValues::names, nullptr, draft.context);
  if (draft.names.ids.size() == 0 && !file.notice().empty()) draft.remark(file.notice());
  file.read([&](std::string_view id, std::string_view name, std::uint64_t line) {
    if (id.empty() || name.empty()) file.origin().fail_at(line, "expected an id, a tab and a name");
    draft.names.ids.push_back(draft.cleaner.clean(id, file.origin(), line));
    draft.names.names.push_back(draft.cleaner.clean(name, file.origin(), line));
  });
  // The names are held twice while they are put in order, with their ids and four words for each.
  const NodeNames& all = draft.names;
  require_memory(
      static_cast<double>(2 * all.names.characters.size() + all.ids.characters.size() + 40 * all.ids.size()),
      "the list of `labels`"_msg, draft.context);
}

std::vector<Node> load_nodes(const std::string& path, const Graph& graph, const Context& context) {
  std::vector<Node> nodes;
  read_node_rows(path, NodeValues::none, graph, context, [&](Node node, std::string_view) {
    nodes.push_back(node);
    return std::string();
  });
  return nodes;
}

std::vector<std::uint64_t> load_node_weights(const std::string& path, const Graph& graph,
                                             const Context& context) {
  std::vector<std::uint64_t> weights(graph.nodes(), 1);
  read_node_rows(path, NodeValues::numbers, graph, context, [&](Node node, std::string_view value) {
    // Data frames write 3 as 3.0.
    const double number = to_number(value).value_or(-1);
    const bool whole = number >= 0 && number <= 0x1p53 && number == std::floor(number);
    const auto count = to_count(value);
    if (!count && !whole)
      return fmt::format("a node's weight must be an integer from 0 up, not {}", in_quotes(value));
    weights[node] = count ? *count : static_cast<std::uint64_t>(number);
    return std::string();
  });
  return weights;
}

std::vector<double> load_preference(const std::string& path, const Graph& graph, const Context& context) {
  std::vector<double> preference(graph.nodes());
  read_node_rows(path, NodeValues::numbers, graph, context, [&](Node node, std::string_view value) {
    preference[node] = to_number(value).value_or(-1);
    const bool usable = std::isfinite(preference[node]) && preference[node] >= 0;
    return usable ? ""
                  : fmt::format("a preference must be a finite number from 0 up, not {}", in_quotes(value));
  });
  return preference;
}

}  // namespace hyperball
