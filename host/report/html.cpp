#include "host/report/html.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"

namespace hyperball::page {
namespace {

std::string scientific(double value, int digits) {
  constexpr std::string_view raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  const std::string plain = fmt::format("{:.{}e}", value, digits - 1);
  const std::size_t e = plain.find('e');
  std::string text = plain.substr(0, e);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  text = text == "1" ? "10" : text + "×10";
  for (const char letter : std::to_string(std::stoi(plain.substr(e + 1))))
    text += letter == '-' ? "⁻" : raised[letter - '0'];
  return text;
}

}  // namespace

std::string escaped(std::string_view text, std::size_t most) {
  std::string markup;
  // Four bytes more than can be shown, so that no character that is shown has been cut in two.
  for (const char letter : printable(text.substr(0, most + 4))) {
    const bool continues_character = (static_cast<unsigned char>(letter) & 0xc0U) == 0x80;
    if (markup.size() >= most && !continues_character) return markup + "…";
    constexpr std::string_view entities[] = {"&amp;", "&lt;", "&gt;", "&quot;"};
    const std::size_t special = std::string_view("&<>\"").find(letter);
    markup += special < std::size(entities) ? entities[special] : std::string_view(&letter, 1);
  }
  return markup;
}

std::string number(double value, int digits) {
  if (std::isnan(value)) return "undefined";
  if (value < 0) return "−" + number(-value, digits);
  if (std::isinf(value)) return "∞";
  if (value >= 1e12 || (value > 0 && value < 1e-4)) return scientific(value, digits);
  if (value == std::floor(value) || value >= std::pow(10.0, digits - 1) - 0.5)
    return grouped(static_cast<std::uint64_t>(std::llround(value)));
  return fmt::format("{:.{}f}", value, digits - 1 - static_cast<int>(std::floor(std::log10(value))));
}

std::string tick_text(double value) {
  return value >= 1e5 || (value > 0 && value < 1e-3) ? scientific(value, 3) : fmt::format("{:g}", value);
}

std::string plus_minus(std::optional<double> error) {
  return error && *error > 0 ? fmt::format(" <small>±&nbsp;{}</small>", number(*error, 2)) : "";
}

std::string name_cell(std::string_view name) {
  constexpr std::size_t longest_whole_word = 12;
  const bool breaks = std::ranges::any_of(split_at(name, ' '), [](std::string_view word) {
    return word.size() > longest_whole_word && word.find_first_not_of("0123456789.-") != std::string_view::npos;
  });
  return fmt::format("<td class='name{}'><bdi>{}</bdi></td>", breaks ? " long" : "", escaped(name));
}

std::string fact(std::string_view term, std::string_view value, std::string_view meaning) {
  // From a billion on, a number takes two columns.
  const bool wide = std::ranges::count(value.substr(0, value.find(' ')), ',') >= 3;
  return fmt::format("<div{}><dt>{}</dt><dd>{}</dd>{}</div>\n", wide ? " class='wide'" : "", term, value,
                     meaning.empty() ? "" : fmt::format("<dd class='meaning'>{}</dd>", meaning));
}

std::string table_of(std::string_view head, std::string_view rows) {
  return fmt::format("<div class='rows'><table>\n<tr>{}</tr>\n{}</table></div>\n", head, rows);
}

std::string figure(std::string_view title, std::string_view body, std::string_view caption) {
  return fmt::format("<figure>\n<h3>{}</h3>\n{}<figcaption>{}</figcaption>\n</figure>\n", title, body, caption);
}

}  // namespace hyperball::page
