#include "host/io/tables/column_names.hpp"

#include <vector>

#include "host/base/tokens.hpp"

namespace hyperball {
namespace {

/// Neo4j's "user:START_ID(User)" is a start id, and its "weight:float" a weight.
std::string_view without_annotation(std::string_view name) {
  const std::size_t colon = name.rfind(':', name.find('('));
  if (colon == std::string_view::npos) return name;
  const std::string_view kind = name.substr(colon + 1, name.find_first_of("({") - colon - 1);
  if (is_one_of(kind, {"START_ID", "END_ID", "ID"})) return kind;
  return is_one_of(lower_case(kind), {"int", "long", "float", "double", "string"}) ? name.substr(0, colon)
                                                                                   : name;
}

/// "From Node_ID" becomes "fromnodeid".
std::string squeezed(std::string_view name) {
  std::string letters = lower_case(without_annotation(name));
  std::erase_if(letters, [](char c) { return std::string_view(" _-.:~@?").find(c) != std::string_view::npos; });
  return letters;
}

/// That again without the words that any column of nodes may carry: "from".
std::string role(std::string_view name) {
  const std::string letters = squeezed(name);
  std::string_view rest = letters;
  for (const std::string_view word : {"id", "name", "label", "url", "ip", "node", "vertex", "page", "user"}) {
    if (rest.size() > word.size() && rest.ends_with(word)) rest.remove_suffix(word.size());
  }
  for (const std::string_view word : {"node", "vertex", "page", "id"}) {
    if (rest.size() > word.size() + 1 && rest.starts_with(word)) rest.remove_prefix(word.size());
  }
  return std::string(rest);
}

constexpr std::pair<std::string_view, std::string_view> end_names[] = {
    {"source", "target"},     {"source", "destination"}, {"source", "dest"},
    {"src", "dst"},           {"src", "dest"},           {"src", "tgt"},
    {"src", "trg"},           {"src", "target"},         {"from", "to"},
    {"start", "end"},         {"origin", "destination"}, {"origin", "dest"},
    {"sender", "receiver"},   {"sender", "recipient"},   {"citing", "cited"},
    {"follower", "followee"}, {"follower", "followed"},  {"caller", "callee"},
    {"parent", "child"},      {"quelle", "ziel"},        {"von", "nach"},
    {"origen", "destino"},    {"source", "cible"},       {"ego", "alter"},
    {"init", "term"},
};

/// Too short or too common to make a row a header by themselves.
constexpr std::pair<std::string_view, std::string_view> weak_end_names[] = {
    {"u", "v"}, {"i", "j"}, {"row", "col"}, {"subject", "object"}, {"head", "tail"}, {"tail", "head"}};

/// The last word of createdAt or of start_time, in lower case.
std::string last_word(std::string_view name) {
  std::string word;
  while (!name.empty()) {
    const std::string next = first_word(name);
    if (!next.empty()) word = next;
    name.remove_prefix(std::max<std::size_t>(next.size(), 1));
  }
  return word;
}

/// The number in _c0, column_0, V1 or 0.
std::optional<std::uint64_t> place_in_name(std::string_view name) {
  const std::string letters = squeezed(name);
  const std::size_t digits = std::min(letters.find_first_of("0123456789"), letters.size());
  const bool made_up =
      is_one_of(letters.substr(0, digits), {"", "c", "col", "column", "field", "f", "v", "x", "var"});
  return made_up && (digits > 0 || is_integer(name)) ? to_count(letters.substr(digits)) : std::nullopt;
}

constexpr std::string_view weight_names[] = {"weight", "weights", "edgeweight", "value",
                                             "count",  "w",       "preference", "personalization"};

/// Of a data frame's index. Two of them above one value are a matrix that was stacked.
bool is_unnamed_level(std::string_view name) {
  return name.empty() || name.starts_with("level_") || name.starts_with("__index_level_");
}

struct SplitName {
  std::string first;
  std::string rest;
};

bool are_ends(const SplitName& source, const SplitName& target) {
  if (source.first == target.first) {
    if (source.rest == "1id" && target.rest == "2id") return true;
    return ((source.rest == "1" && target.rest == "2") || (source.rest == "a" && target.rest == "b")) &&
           is_one_of(source.first, {"node", "vertex", "v", "id", "name", "user", "person", "author", "actor",
                                    "character", "protein", "gene", "entity", "item", "page", "word"});
  }
  const auto is_pair = [&](const auto& ends) {
    return ends.first == source.first && ends.second == target.first;
  };
  if (source.rest.empty() && target.rest.empty()) return std::ranges::any_of(weak_end_names, is_pair);
  const auto is_time = [&](std::string_view word) { return source.rest.find(word) != std::string::npos; };
  if (source.rest.empty() || source.rest != target.rest || is_time("time") || is_time("date") ||
      is_one_of(source.rest, {"year", "month", "day", "at", "ts"}))
    return false;
  return std::ranges::any_of(end_names, is_pair);
}

}  // namespace

std::string first_word(std::string_view name) {
  const auto is_small = [](char c) { return c >= 'a' && c <= 'z'; };
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  std::size_t length = 0;
  while (length < name.size() &&
         (is_small(name[length]) || (is_capital(name[length]) && (length == 0 || !is_small(name[length - 1])))))
    ++length;
  return lower_case(name.substr(0, length));
}

std::optional<Ends> likely_ends(std::span<const std::string> header) {
  constexpr std::size_t most_columns = 64;
  std::vector<SplitName> names;
  if (header.size() == 3 && is_unnamed_level(header[0]) && is_unnamed_level(header[1])) return Ends(0, 1);
  // V1 and V2 are no pair if V3 follows, and their order is that of the columns anyway.
  if (header.size() > 2 && are_numbered(header)) return std::nullopt;
  for (const std::string& name : header.first(std::min(header.size(), most_columns))) {
    const std::string first = first_word(without_annotation(name));
    names.push_back({first, squeezed(name).substr(first.size())});
    const std::size_t last = names.size() - 1;
    for (std::size_t i = 0; i < last; ++i) {
      if (are_ends(names[i], names[last])) return std::pair(i, last);
      if (are_ends(names[last], names[i])) return std::pair(last, i);
    }
    if (last == 1 && names_nodes(header[0]) && names_nodes(header[1]) && !names_an_index(header[0])) break;
  }
  return std::nullopt;
}

std::optional<Ends> named_ends(std::span<const std::string> header) {
  std::vector<std::string> roles;
  for (const std::string& name : header) roles.push_back(role(name));
  const auto place = [&](std::string_view wanted) {
    return static_cast<std::size_t>(std::find(roles.begin(), roles.end(), wanted) - roles.begin());
  };
  // Where the first two columns name nodes, a later "start" and "end" are more likely times.
  const bool leading =
      header.size() >= 2 && names_nodes(header[0]) && names_nodes(header[1]) && !names_an_index(header[0]);
  for (const auto& [source, target] : end_names) {
    const std::size_t last = std::max(place(source), place(target));
    if (last == roles.size() || (source == "start" && last > 1 && squeezed(header[last]) == "end")) continue;
    if (!leading || last == 1 || std::min(place(source), place(target)) < 2)
      return std::pair(place(source), place(target));
  }
  return std::nullopt;
}

std::vector<std::string> words_of(std::string_view name) {
  std::vector<std::string> words;
  for (name = without_annotation(name); !name.empty();) {
    std::string word = first_word(name);
    if (word.empty()) word = name.substr(0, name.find_first_not_of("0123456789"));
    name.remove_prefix(std::max<std::size_t>(word.size(), 1));
    if (!word.empty()) words.push_back(std::move(word));
  }
  return words;
}

Pairing pairing_of(std::string_view source, std::string_view target) {
  const auto is_pair = [](const auto& pairs, std::string_view one, std::string_view other) {
    return std::ranges::count(pairs, std::pair(one, other)) > 0;
  };
  const std::vector<std::string> from = words_of(source);
  const std::vector<std::string> to = words_of(target);
  const auto is_time = [](const std::string& word) {
    return is_one_of(word, {"time", "date", "year", "month", "day", "at", "ts"});
  };
  if (std::ranges::any_of(from, is_time) || std::ranges::any_of(to, is_time)) return Pairing::none;
  // Alone, start and end are more often times.
  if (is_pair(end_names, role(source), role(target)))
    return squeezed(target) == "end" ? Pairing::none : Pairing::plain;
  const auto [one, other] = std::ranges::mismatch(from, to);
  if (one != from.end() && other != to.end() && std::equal(one + 1, from.end(), other + 1, to.end())) {
    if (is_pair(end_names, *one, *other) || (*one == "u" && *other == "v")) return Pairing::directed;
    if ((*one == "a" && *other == "b") ||
        (((*one == "0" && *other == "1") || (*one == "1" && *other == "2")) && !place_in_name(source)))
      return Pairing::numbered;
  }
  const auto has_role = [&](const std::vector<std::string>& words, auto end) {
    return std::ranges::any_of(end_names,
                               [&](const auto& ends) { return std::ranges::count(words, ends.*end) > 0; });
  };
  using Names = std::pair<std::string_view, std::string_view>;
  return has_role(from, &Names::first) && has_role(to, &Names::second) ? Pairing::loose : Pairing::none;
}

std::optional<std::size_t> weight_rank(std::string_view name) {
  const auto* found = std::ranges::find(weight_names, squeezed(name));
  return found != std::end(weight_names) ? std::optional<std::size_t>(found - std::begin(weight_names))
                                         : std::nullopt;
}

std::optional<std::size_t> label_rank(std::string_view name) {
  constexpr std::string_view names[] = {"label", "name", "title"};
  const auto* found = std::ranges::find(names, squeezed(name));
  // Neo4j's :LABEL and Neptune's ~label are kinds of node.
  if (found == std::end(names) || name[0] == ':' || name[0] == '~') return std::nullopt;
  return found - std::begin(names);
}

bool is_called(std::string_view name, std::string_view wanted) { return squeezed(name) == squeezed(wanted); }

bool has_word(std::string_view name, std::string_view word) {
  name = without_annotation(name);
  return lower_case(name) == word || first_word(name) == word || last_word(name) == word;
}

std::optional<std::size_t> named_column(std::span<const std::string> header, std::string_view name) {
  auto place = std::find(header.begin(), header.end(), name);
  if (place == header.end()) {
    const std::string lower = lower_case(name);
    place = std::find_if(header.begin(), header.end(),
                         [&](const std::string& own) { return lower_case(own) == lower; });
  }
  return place == header.end() ? std::nullopt : std::optional(static_cast<std::size_t>(place - header.begin()));
}

bool names_nodes(std::string_view name) {
  const std::string word = role(name);
  return is_one_of(word, {"source", "target", "src", "dst", "dest", "destination", "from", "to", "sender",
                          "receiver", "recipient", "follower", "followee", "node", "vertex", "id", "name"});
}

bool names_an_index(std::string_view name) {
  const Topic topic = topic_of(name);
  return topic == Topic::index || topic == Topic::row_key ||
         is_one_of(squeezed(name), {"id", "row", "edge", "no"});
}

Topic topic_of(std::string_view name) {
  const std::string letters = squeezed(name);
  if (is_one_of(letters, {"", "index", "unnamed0", "unnamed01", "level0", "indexlevel0", "nulldaskindex"}))
    return Topic::index;
  if (is_one_of(letters, {"rowid", "edgeid", "linkid", "eid", "fid"})) return Topic::row_key;
  if (is_one_of(letters, {"id", "key", "osmid", "uuid"})) return Topic::key;
  if (is_one_of(letters, {"name", "label", "title"})) return Topic::label;
  if (is_one_of(letters, {"type", "edgetype"})) return Topic::type;
  if (weight_rank(name)) return Topic::weight;
  if (names_nodes(name)) return Topic::node;
  if (place_in_name(name)) return Topic::numbered;
  // "time" can also be how long an arc takes, which only its values tell.
  const std::string last = last_word(without_annotation(name));
  if (is_one_of(last, {"timestamp", "date", "datetime", "ts", "epoch", "year", "since", "created", "at"}))
    return Topic::time;
  return is_one_of(last, {"length", "distance", "amount", "cost", "score", "strength", "flow", "weight"})
             ? Topic::amount
             : Topic::unknown;
}

bool are_numbered(std::span<const std::string> header) {
  const std::uint64_t first = header.empty() ? 2 : place_in_name(header[0]).value_or(2);
  for (std::size_t i = 0; i < header.size(); ++i) {
    if (place_in_name(header[i]) != first + i || first_word(header[i]) != first_word(header[0])) return false;
  }
  return first < 2;
}

bool name_other_kinds(std::string_view one, std::string_view other) {
  return last_word(one) == "id" && last_word(other) == "id" && first_word(one) != first_word(other) &&
         first_word(one).size() > 1 && !names_nodes(one) && !names_nodes(other);
}

std::string id_space(std::string_view name) {
  const std::size_t open = name.find("_ID(");
  if (open == std::string_view::npos) return {};
  return std::string(name.substr(open + 4, name.find(')', open) - open - 4));
}

}  // namespace hyperball
