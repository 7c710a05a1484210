#include "host/graph/labels.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

#include "host/base/tokens.hpp"
#include "host/graph/dictionary.hpp"

namespace hyperball {

std::optional<std::uint64_t> plain_unsigned(std::string_view text) {
  return text.size() > 1 && text[0] == '0' ? std::nullopt : to_count(text);
}

std::optional<std::uint64_t> plain_negative(std::string_view text) {
  if (!text.starts_with('-')) return std::nullopt;
  const std::uint64_t magnitude = plain_unsigned(text.substr(1)).value_or(0);
  if (magnitude == 0 || magnitude > std::uint64_t{1} << 63U) return std::nullopt;
  return 0 - magnitude;
}

Labels::Labels(const Arrays& arrays, std::shared_ptr<const void> owner, std::uint64_t bytes)
    : arrays_(arrays), owner_(std::move(owner)), bytes_(bytes) {}

Labels Labels::range(std::uint64_t first) { return {{Kind::range, first, 0, {}, {}}, nullptr, 0}; }

Labels Labels::integers(std::vector<std::uint64_t> ascending, std::uint64_t negatives) {
  if (ascending.empty()) return {};
  if (negatives == 0 && ascending.back() - ascending.front() == ascending.size() - 1)
    return range(ascending.front());
  const auto words = std::make_shared<const std::vector<std::uint64_t>>(std::move(ascending));
  return {{Kind::integers, 0, negatives, *words, {}}, words, words->size() * sizeof(std::uint64_t)};
}

Labels Labels::text(TextList list) {
  const auto kept = std::make_shared<const TextList>(std::move(list));
  return {{Kind::text, 0, 0, kept->offsets, kept->characters},
          kept,
          kept->offsets.size() * sizeof(std::uint64_t) + kept->characters.size()};
}

std::string_view Labels::view(Node node, Digits& digits) const {
  const auto words = arrays_.words;
  if (kind() == Kind::text) return arrays_.characters.substr(words[node], words[node + 1] - words[node]);
  std::uint64_t value = integer(node);
  char* start = digits.text;
  if (node < arrays_.negatives) {
    *start++ = '-';
    value = 0 - value;
  }
  return {digits.text, std::to_chars(start, std::end(digits.text), value).ptr};
}

std::string Labels::operator[](Node node) const {
  Digits digits{};
  return std::string(view(node, digits));
}

std::optional<Node> Labels::find_integer(std::string_view label, Node nodes) const {
  const bool negative = label.starts_with('-');
  const auto value = negative ? plain_negative(label) : plain_unsigned(label);
  if (!value) return std::nullopt;
  if (kind() == Kind::range) {
    if (negative || *value < arrays_.first || *value - arrays_.first >= nodes) return std::nullopt;
    return static_cast<Node>(*value - arrays_.first);
  }
  const auto part =
      negative ? arrays_.words.first(arrays_.negatives) : arrays_.words.subspan(arrays_.negatives);
  const auto place = std::lower_bound(part.begin(), part.end(), *value);
  if (place == part.end() || *place != *value) return std::nullopt;
  return static_cast<Node>(&*place - arrays_.words.data());
}

std::vector<std::optional<Node>> Labels::find(const TextList& wanted, Node nodes) const {
  std::vector<std::optional<Node>> found(wanted.size());
  if (kind() != Kind::text) {
    for (std::size_t i = 0; i < wanted.size(); ++i) found[i] = find_integer(wanted[i], nodes);
    return found;
  }
  // Index the few labels that are wanted rather than the many that there are.
  Dictionary dictionary;
  std::vector<Node> entries(wanted.size());
  for (std::size_t i = 0; i < wanted.size(); ++i) entries[i] = dictionary.add(Dictionary::key(wanted[i]));
  std::vector<std::optional<Node>> node_of(dictionary.size());
  Digits digits{};
  for (Node node = 0; node < nodes; ++node) {
    const auto entry = dictionary.find(Dictionary::key(view(node, digits)));
    if (entry && !node_of[*entry]) node_of[*entry] = node;
  }
  for (std::size_t i = 0; i < wanted.size(); ++i) found[i] = node_of[entries[i]];
  return found;
}

Labels Labels::subset(std::span<const Node> sorted_nodes) const {
  if (kind() == Kind::text) {
    TextList list;
    Digits digits{};
    for (const Node node : sorted_nodes) list.push_back(view(node, digits));
    return text(std::move(list));
  }
  std::vector<std::uint64_t> values;
  values.reserve(sorted_nodes.size());
  std::uint64_t negatives = 0;
  for (const Node node : sorted_nodes) {
    values.push_back(integer(node));
    negatives += node < arrays_.negatives ? 1 : 0;
  }
  return integers(std::move(values), negatives);
}

}  // namespace hyperball
