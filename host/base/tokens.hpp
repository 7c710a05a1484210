// Lines, words and numbers in text. Nothing here depends on the locale.
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hyperball {

constexpr bool is_blank(char c) { return c == ' ' || c == '\t'; }
constexpr bool is_line_end(char c) { return c == '\n' || c == '\r'; }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

constexpr std::pair<std::string_view, char> delimiter_words[] = {
    {"tab", '\t'}, {"\\t", '\t'}, {"space", ' '}, {"comma", ','}, {"semicolon", ';'}};

inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
/// With a byte for each %XX.
std::string percent_decoded(std::string_view text);

/// Keeps empty parts.
std::vector<std::string_view> split_at(std::string_view text, char separator);
/// Removes the first line and its LF, CRLF or CR from `text`, and returns the line.
std::string_view take_line(std::string_view& text);
/// Removes the first stretch of non-blanks from `text` and returns it; empty if there is none.
std::string_view take_word(std::string_view& text);

/// Digits only.
std::optional<std::uint64_t> to_count(std::string_view text);
/// Any decimal number, "inf" and "nan" included.
std::optional<double> to_number(std::string_view text);
/// Digits of any length, perhaps after a sign.
bool is_integer(std::string_view text);

/// Text that is no number, and does not begin like a date or a dictionary.
bool is_word(std::string_view text);
/// What R, pandas, databases and spreadsheets write in place of a value, such as NA or null.
bool is_missing(std::string_view text);

/// Integers without a point or an exponent, others in the shortest form that reads back as the same number.
void append_number(std::string& text, double number);
void append_count(std::string& text, std::uint64_t count);

}  // namespace hyperball
