#include "host/io/columnar/json_lines.hpp"

#include <map>
#include <nlohmann/json.hpp>

#include "host/base/tokens.hpp"
#include "host/io/bytes/paths.hpp"
#include "host/io/tables/sample.hpp"

namespace hyperball {
namespace {

struct JsonValue {
  std::string key;
  std::string text;  ///< A number is as it was written.
  bool is_text = false;
  bool is_list = false;
};

/// The events of nlohmann's parser for one line.
class JsonRow {
 public:
  bool null() { return add(""); }
  bool boolean(bool value) { return add(value ? "true" : "false"); }
  bool number_integer(std::int64_t value) { return add(std::to_string(value)); }
  bool number_unsigned(std::uint64_t value) { return add(std::to_string(value)); }
  bool number_float(double /*value*/, const std::string& text) { return add(text); }
  bool string(std::string& text) { return add(std::move(text), true); }
  static bool binary(nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool start_object(std::size_t /*size*/) {
    if (lists_ == 0) starts_.push_back(starts_.empty() ? 0 : (key_ += '.').size());
    return starts_.size() <= limits::nesting;
  }
  bool key(const std::string& name) {
    if (lists_ == 0) key_.replace(starts_.back(), std::string::npos, name);
    return true;
  }
  bool end_object() {
    if (lists_ == 0) starts_.pop_back();
    return true;
  }
  bool start_array(std::size_t /*size*/) {
    if (starts_.empty() && !std::exchange(is_array_, true)) return true;
    if (lists_ == 0) {
      add("[...]");
      values.back().is_list = true;
    }
    return ++lists_ <= limits::nesting;
  }
  bool end_array() {
    lists_ -= lists_ > 0 ? 1 : 0;
    return true;
  }
  static bool parse_error(std::size_t /*place*/, const std::string& /*token*/,
                          const std::exception& /*error*/) {
    return false;
  }

  std::vector<JsonValue> values;

 private:
  bool add(std::string text, bool is_text = false) {
    if (lists_ == 0)
      values.push_back({starts_.empty() ? std::to_string(values.size()) : key_, std::move(text), is_text});
    return is_array_ || !starts_.empty();
  }

  std::string key_;
  std::vector<std::size_t> starts_;  ///< In `key_`, for each open object.
  std::size_t lists_ = 0;            ///< Open, within the row. Their content is passed over.
  bool is_array_ = false;
};

class JsonLines final : public Columnar {
 public:
  explicit JsonLines(std::unique_ptr<ByteSource> source) : input_(std::move(source)) {
    for (JsonRow row; first_rows_.size() <= Sample::enough_rows && next_row(row);) {
      for (const JsonValue& value : first_rows_.emplace_back(std::move(row.values))) {
        if (places_.emplace(value.key, names.size()).second) names.push_back(value.key);
      }
    }
    width = names.size();
  }

  [[nodiscard]] Cursor open(std::size_t /*piece*/, std::vector<std::size_t> columns,
                            std::size_t rows) const override {
    return [this, columns, rows, begun = false](std::span<Cells> cells) mutable {
      for (Cells& column : cells) column.reset(Cells::Kind::texts, 0);
      if (!std::exchange(begun, true)) {
        for (const std::vector<JsonValue>& row : first_rows_) append(row, columns, cells);
      } else {
        for (JsonRow row; cells[0].size < rows && next_row(row);) append(row.values, columns, cells);
      }
      return cells[0].size > 0;
    };
  }

 private:
  bool next_row(JsonRow& row) const {
    std::optional<std::string_view> line;
    while ((line = input_.read_line()) && trimmed(*line).empty()) continue;
    row = {};
    if (line && !nlohmann::json::sax_parse(*line, &row))
      input_.fail("expected a whole JSON object on this line; the file may be cut short");
    return line.has_value();
  }

  void append(const std::vector<JsonValue>& row, std::span<const std::size_t> columns,
              std::span<Cells> cells) const {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const auto value = std::ranges::find(row, names[columns[i]], &JsonValue::key);
      cells[i].add_text(value != row.end() ? std::string_view(value->text) : "");
      ++cells[i].size;
      if (value == row.end()) continue;
      if (value->is_text) cells[i].form = Cells::Form::string;
      if (value->is_list) std::tie(cells[i].kind, cells[i].type) = std::pair(Cells::Kind::nested, "list");
    }
  }

  mutable TextInput input_;
  std::vector<std::vector<JsonValue>> first_rows_;
  std::map<std::string, std::size_t> places_;
};

}  // namespace

bool looks_like_json_lines(ByteSource& source) {
  std::string_view text = source.peek(1U << 16U);
  if (text.starts_with("\xef\xbb\xbf")) text.remove_prefix(3);
  const std::string_view line = trimmed(take_line(text));
  if (is_one_of(format_ending(source.name()), {"jsonl", "ndjson"}))
    return line.starts_with('{') || line.starts_with('[');
  // A whole graph in JSON is one object, which holds lists or objects.
  return line.starts_with('{') &&
         (trimmed(text).starts_with('{') || line.find_first_of("[{", 1) == std::string_view::npos) &&
         line.size() > 2 && nlohmann::json::accept(line);
}

std::unique_ptr<Columnar> json_lines(std::unique_ptr<ByteSource> source) {
  return std::make_unique<JsonLines>(std::move(source));
}

}  // namespace hyperball
