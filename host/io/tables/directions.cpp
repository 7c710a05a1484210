#include "host/io/tables/directions.hpp"

#include <algorithm>

#include "host/base/tokens.hpp"
#include "host/io/tables/column_choice.hpp"

namespace hyperball {

using DirectionKind = DirectionColumn::Kind;

static std::optional<DirectionKind> direction_named(std::string_view name) {
  std::string letters;
  for (const std::string& word : words_of(name)) {
    if (!is_one_of(word, {"is", "edge", "link"})) letters += word;
  }
  if (topic_of(name) == Topic::type) return DirectionKind::type;
  if (is_one_of(letters, {"direction", "dir"})) return DirectionKind::sign;
  if (letters == "directed") return DirectionKind::directed;
  if (is_one_of(letters, {"oneway", "unidirectional"})) return DirectionKind::one_way;
  if (is_one_of(letters, {"undirected", "bidirectional", "bidirected", "twoway", "bothways", "bothdirections"}))
    return DirectionKind::two_way;
  return std::nullopt;
}

std::optional<Way> DirectionColumn::way_of(std::string_view cell) const {
  const std::string word = lower_case(cell.substr(0, 16));
  if (word.empty() || is_missing(cell)) return kind == Kind::one_way ? Way::both : Way::forward;
  if (word == "directed") return Way::forward;
  if (is_one_of(word, {"undirected", "mutual"})) return Way::both;
  if (kind == Kind::type) return std::nullopt;
  if (kind == Kind::sign) {
    const std::optional<double> sign = to_number(cell);
    if (sign != 0 && sign != 1 && sign != -1) return std::nullopt;
    return sign == 0 ? Way::both : sign == 1 ? Way::forward : Way::backward;
  }
  // Geofabrik writes F for forward and T for backward, where R means false and true by them.
  if (kind == Kind::one_way && lettered && is_one_of(cell, {"F", "T"}))
    return cell == "F" ? Way::forward : Way::backward;
  const bool yes = is_one_of(word, {"1", "1.0", "true", "t", "yes", "y"});
  if (yes || is_one_of(word, {"0", "0.0", "false", "f", "no", "n"}))
    return yes == (kind == Kind::two_way) ? Way::both : Way::forward;
  if (kind != Kind::one_way) return std::nullopt;
  if (is_one_of(word, {"-1", "-1.0", "reverse", "reversed", "tf"})) return Way::backward;
  if (cell == "B" ? lettered : is_one_of(word, {"both", "reversible", "alternating", "unknown"}))
    return Way::both;
  return word == "ft" ? std::optional(Way::forward) : std::nullopt;
}

std::string DirectionColumn::fault(std::string_view cell) const {
  if (kind == Kind::type)
    return fmt::format("the type must be Directed or Undirected, not {}", in_quotes(cell));
  return fmt::format(
      "column {} says which way each row runs, but {} is no yes or no; correct it, or rename the column",
      column + 1, in_quotes(cell));
}

std::optional<DirectionColumn> find_direction(const Evidence& table, Ends ends) {
  std::optional<DirectionColumn> found;
  for (std::size_t i = 0; i < table.header.size(); ++i) {
    const std::optional<DirectionKind> kind = direction_named(table.header[i]);
    if (!kind || i == ends.first || i == ends.second) continue;
    const DirectionColumn column{i, *kind, table[i].values.contains("B")};
    // OSMnx lists both ways of a street, and says in this column which is which.
    if (kind == DirectionKind::one_way && named_column(table.header, "reversed")) continue;
    const auto is_way = [&](std::string_view cell) { return column.way_of(cell).has_value(); };
    if ((kind == DirectionKind::type || !table[i].values.empty()) &&
        std::ranges::none_of(table[i].values, is_way))
      continue;
    // Elsewhere a direction of 0 or 1 tells outbound from inbound.
    const bool from_a = ends.first < table.header.size() && has_word(table.header[ends.first], "a");
    if (kind == DirectionKind::sign && !(from_a && std::ranges::all_of(table[i].values, is_way))) continue;
    found = column;
  }
  return found;
}

std::optional<Ends> find_costs(const Evidence& table, std::optional<std::size_t> preferred) {
  std::optional<Ends> found;
  const std::size_t width = std::min(table.header.size(), Evidence::examined_columns);
  for (std::size_t reverse = 0; reverse < width; ++reverse) {
    std::vector<std::string> words = words_of(table.header[reverse]);
    if (words == std::vector<std::string>{"rcost"}) words = {"reverse", "cost"};
    if (std::erase_if(words, [](const std::string& word) {
          return is_one_of(word, {"reverse", "rev", "backward"});
        }) != 1)
      continue;
    for (std::size_t forward = 0; forward < width && !words.empty() && !table[reverse].words; ++forward) {
      std::vector<std::string> own = words_of(table.header[forward]);
      std::erase(own, "forward");
      if (own == words &&
          ((forward == preferred && names_lengths(table.header[forward])) || (!found && words[0] == "cost")))
        found = {forward, reverse};
    }
  }
  return found;
}

}  // namespace hyperball
