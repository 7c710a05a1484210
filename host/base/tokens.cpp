#include "host/base/tokens.hpp"

#include <charconv>
#include <cmath>

namespace hyperball {

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string percent_decoded(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    unsigned byte = 0;
    const bool escape = text[i] == '%' && i + 2 < text.size() &&
                        std::from_chars(&text[i + 1], &text[i + 1] + 2, byte, 16).ptr == &text[i + 1] + 2;
    plain += escape ? static_cast<char>(byte) : text[i];
    i += escape ? 2 : 0;
  }
  return plain;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::vector<std::string_view> split_at(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t start = 0; start <= text.size(); start += parts.back().size() + 1)
    parts.push_back(text.substr(start, text.find(separator, start) - start));
  return parts;
}

std::string_view take_line(std::string_view& text) {
  std::size_t length = 0;
  while (length < text.size() && !is_line_end(text[length])) ++length;
  const std::string_view line = text.substr(0, length);
  text.remove_prefix(length);
  if (!text.empty()) text.remove_prefix(text.starts_with("\r\n") ? 2 : 1);
  return line;
}

std::string_view take_word(std::string_view& text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  std::size_t length = 0;
  while (length < text.size() && !is_blank(text[length])) ++length;
  const std::string_view word = text.substr(0, length);
  text.remove_prefix(length);
  return word;
}

std::optional<std::uint64_t> to_count(std::string_view text) {
  std::uint64_t count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return count;
}

std::optional<double> to_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return number;
}

bool is_integer(std::string_view text) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  return !text.empty() && std::all_of(text.begin(), text.end(), is_digit);
}

bool is_word(std::string_view text) {
  return !text.empty() && text[0] != '{' && !is_digit(text[0]) && !to_number(text);
}

bool is_missing(std::string_view text) {
  if (text.starts_with('#'))
    return is_one_of(lower_case(text.substr(0, 8)),
                     {"#n/a", "#ref!", "#value!", "#div/0!", "#name?", "#num!", "#null!"});
  return text.size() <= 4 && is_one_of(lower_case(text), {"na", "n/a", "<na>", "null", "none", "\\n", "?"});
}

void append_count(std::string& text, std::uint64_t count) {
  char digits[20];
  text.append(digits, static_cast<std::size_t>(std::to_chars(digits, std::end(digits), count).ptr - digits));
}

void append_number(std::string& text, double number) {
  char digits[32];
  char* end = digits;
  if (std::isnan(number)) {
    text += "nan";
  } else if (std::abs(number) < 9e18 && static_cast<double>(static_cast<std::int64_t>(number)) == number) {
    end = std::to_chars(digits, std::end(digits), static_cast<std::int64_t>(number)).ptr;
  } else if (std::abs(number) >= 9e18 && std::abs(number) < 1e30) {
    end = std::to_chars(digits, std::end(digits), number, std::chars_format::fixed).ptr;
  } else {
    end = std::to_chars(digits, std::end(digits), number).ptr;
  }
  text.append(digits, static_cast<std::size_t>(end - digits));
}

}  // namespace hyperball
