#include "host/io/tables/records.hpp"

#include <algorithm>
#include <utility>

#include "host/base/tokens.hpp"

namespace hyperball {
namespace {

constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
constexpr std::string_view no_break_space = "\xc2\xa0";

/// The length of a tuple as Python prints it, at the start of `text`; 0 if there is none.
std::size_t tuple_length(std::string_view text) {
  constexpr std::size_t longest = 256;
  int depth = 0;
  for (std::size_t i = 0; i < std::min(text.size(), longest) && !is_line_end(text[i]); ++i) {
    depth += text[i] == '(' ? 1 : text[i] == ')' ? -1 : 0;
    if (depth == 0) return text.substr(0, i).find(", ") != std::string_view::npos ? i + 1 : 0;
  }
  return 0;
}

/// As titles from URLs do: %C3%85land, %22Weird_Al%22.
bool starts_percent_encoded(std::string_view line) {
  const auto is_hex = [](char c) { return is_digit(c) || (c >= 'A' && c <= 'F'); };
  if (line.size() < 5 || !is_hex(line[1]) || !is_hex(line[2])) return false;
  if (line[3] == '%') return is_hex(line[4]);
  // Not as in "%22nd May".
  const bool title = (line[3] >= 'A' && line[3] <= 'Z') ||
                     line.substr(3, line.find_first_of(" \t,") - 3).find('%') != std::string_view::npos;
  return line[1] == '2' && line[2] != '0' && line[2] != 'D' && title;
}

}  // namespace

bool starts_comment(std::string_view line) {
  if (!line.starts_with('#')) return line.starts_with('%') && !starts_percent_encoded(line);
  return !is_missing(line.substr(0, line.substr(0, 10).find_first_of(",;| \t\r\n")));
}

std::vector<std::string_view> packed_integers(std::string_view field) {
  std::vector<std::string_view> integers;
  while (!field.empty()) {
    const std::size_t length = std::min(field.find_first_of(", []"), field.size());
    if (length > 0) integers.push_back(field.substr(0, length));
    field.remove_prefix(std::min(length + 1, field.size()));
  }
  if (!std::ranges::all_of(integers, is_integer)) integers.clear();
  return integers;
}

bool Records::ends_field(char c) const {
  return c == delimiter_ || is_line_end(c) || (c == '\t' && delimiter_ == ' ');
}

std::size_t Records::past_padding(std::size_t place) const {
  while (at(place) == ' ' || (at(place) == '\t' && delimiter_ != '\t')) ++place;
  return place;
}

void Records::end_line() {
  std::string_view rest = text_.substr(next_.bytes);
  take_line(rest);
  next_ = {text_.size() - rest.size(), next_.lines + 1};
}

bool Records::next() {
  do {
    start_ = next_;
    if (next_.bytes == text_.size()) return false;
    fields_.clear();
    fault_ = {};
    gapped_ = swallows_rows_ = false;
    // Files that were joined keep their marks, and DOS ends a file with Ctrl-Z.
    if (text_.substr(next_.bytes).starts_with(byte_order_mark)) next_.bytes += byte_order_mark.size();
    const std::size_t first = past_padding(next_.bytes);
    if ((at(first) == '#' || at(first) == '%') && starts_comment(text_.substr(first))) {
      const char second = at(first + 1);
      if (doubtful_comment_ == 0 && !ends_field(second) && !is_blank(second) && second != at(first))
        doubtful_comment_ = next_.lines + 1;
    } else if ((at(first) != '\x1a' || !is_line_end(at(first + 1))) && !split_row()) {
      return false;
    }
    end_line();
    width_ = fields_.size();
    while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
  } while (fields_.empty() && fault_.empty() && !(keeps_empty_rows && width_ > 1));
  return true;
}

bool Records::split_row() {
  for (;; ++next_.bytes) {
    const std::size_t before = std::exchange(next_.bytes, past_padding(next_.bytes));
    const char first = at(next_.bytes);
    gapped_ = gapped_ || (fields_.size() < 2 && next_.bytes > before);
    if (delimiter_ == ' ' && fields_.size() >= 2 && (first == '#' || first == '%')) return true;
    const Quote quote = first == '"' ? take_quoted() : Quote::literal;
    if (quote == Quote::open) return false;
    if (quote == Quote::literal) take_plain();
    if (fields_.size() > most_fields_) fault_ = "the row has more columns than the limit of 65,536";
    if (!fault_.empty() || is_line_end(at(next_.bytes))) return true;
  }
}

void Records::take_plain() {
  const std::size_t first = next_.bytes;
  std::size_t last = first;
  if (at(first) == '(') {
    const std::size_t length = tuple_length(text_.substr(first));
    if (ends_field(at(first + length))) last += length;
  }
  while (!ends_field(at(last))) ++last;
  next_.bytes = last;
  std::string_view field = trimmed(text_.substr(first, last - first));
  // Text pasted from a web page or a spreadsheet carries these, and nobody can see them.
  while (field.starts_with(no_break_space)) field = trimmed(field.substr(no_break_space.size()));
  while (field.ends_with(no_break_space))
    field = trimmed(field.substr(0, field.size() - no_break_space.size()));
  fields_.push_back(field);
}

bool Records::take_escaped() {
  std::string plain;
  bool has_quote = false;
  std::size_t last = next_.bytes + 1;
  for (; at(last) != '"' && !is_line_end(at(last)); ++last) {
    if (at(last) == '\\' && (at(last + 1) == '"' || at(last + 1) == '\\'))
      has_quote = at(++last) == '"' || has_quote;
    plain += at(last);
  }
  const std::size_t after = delimiter_ == ' ' ? last + 1 : past_padding(last + 1);
  if (!has_quote || at(last) != '"' || !ends_field(at(after))) return false;
  fields_.push_back(unescaped_.emplace_back(std::move(plain)));
  next_.bytes = after;
  return true;
}

Records::Quote Records::take_quoted() {
  const std::size_t first = next_.bytes + 1;
  std::size_t last = first;
  std::uint64_t breaks = 0;
  bool escapes = false;
  for (;; ++last) {
    if (breaks == 0 && is_line_end(at(last)) && take_escaped()) return Quote::closed;
    if (last >= text_.size()) return Quote::open;
    const char c = text_[last];
    breaks += c == '\n' || (c == '\r' && at(last + 1) != '\n') ? 1 : 0;
    if (c != '"') continue;
    if (at(last + 1) != '"') break;
    escapes = true;
    ++last;
  }
  const std::size_t after = delimiter_ == ' ' ? last + 1 : past_padding(last + 1);
  if (!ends_field(at(after))) {
    if (breaks == 0 && take_escaped()) return Quote::closed;
    // Within one line this is a field such as "Weird Al" Yankovic. Across lines it would swallow rows.
    if (breaks > 0) fault_ = "a quote opens here and does not close on this row; close it, or remove it";
    return Quote::literal;
  }
  std::string_view field = text_.substr(first, last - first);
  if (breaks > 0 && delimiter_ != ' ') {
    const auto delimiters = static_cast<std::uint64_t>(std::ranges::count(field, delimiter_));
    swallows_rows_ = swallows_rows_ || delimiters >= breaks * std::max<std::size_t>(fields_.size(), 1);
  }
  if (escapes) {
    std::string& plain = unescaped_.emplace_back();
    for (std::size_t i = 0; i < field.size(); i += field[i] == '"' ? 2 : 1) plain += field[i];
    field = plain;
  }
  fields_.push_back(field);
  next_ = {after, next_.lines + breaks};
  return Quote::closed;
}

void append_field(std::string& text, std::string_view field, char delimiter) {
  const auto special = [&](char c) { return c == delimiter || c == '"' || c == '\t' || is_line_end(c); };
  const auto padded = [&](std::string_view pad) { return field.starts_with(pad) || field.ends_with(pad); };
  if (!field.empty() && field[0] != '#' && field[0] != '%' && !padded(" ") && !padded(no_break_space) &&
      !padded(byte_order_mark) && std::none_of(field.begin(), field.end(), special)) {
    text += field;
    return;
  }
  text += '"';
  for (const char c : field) text.append(c == '"' ? 2 : 1, c);
  text += '"';
}

bool is_formula(std::string_view cell) {
  const std::size_t first = cell.find_first_not_of(' ');
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\r\n").find(cell[first]) != std::string_view::npos &&
         !(cell[0] == '-' && is_integer(cell));
}

void append_csv_cell(std::string& text, std::string_view cell) {
  // Where lists are separated by semicolons, a spreadsheet would start a new cell after one.
  const char special = cell.find(';') != std::string_view::npos ? ';' : ',';
  is_formula(cell) ? append_field(text, std::string(1, '\'').append(cell), special)
                   : append_field(text, cell, special);
}

}  // namespace hyperball
