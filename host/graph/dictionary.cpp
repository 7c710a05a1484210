#include "host/graph/dictionary.hpp"

#include <xxhash.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <numeric>
#include <utility>

#include "host/base/tokens.hpp"
#include "host/graph/arcs.hpp"
#include "host/graph/radix_sort.hpp"
#include "kernels/common/random.hpp"

namespace hyperball {
namespace {

/// The digits of an integer without its sign and leading zeros; nothing if `id` is not an integer.
std::optional<std::string_view> significant_digits(std::string_view id) {
  if (!is_integer(id)) return std::nullopt;
  return id.substr(std::min(id.find_first_not_of("+-0"), id.size()));
}

bool numerically_less(std::string_view a, std::string_view b) {
  if (a.starts_with('-') != b.starts_with('-')) return a.starts_with('-');
  if (a.starts_with('-')) std::swap(a, b);
  a = significant_digits(a).value_or("");
  b = significant_digits(b).value_or("");
  return a.size() != b.size() ? a.size() < b.size() : a < b;
}

}  // namespace

Dictionary::Key Dictionary::key(std::string_view id) {
  if (const auto number = plain_unsigned(id)) return {*number, {}};
  return {XXH3_64bits_withSeed(id.data(), id.size(), process_key()), id.empty() ? "" : id};
}

std::size_t Dictionary::home(std::uint64_t word) const { return mix(word ^ key_) & (slots_.size() - 1); }

std::string_view Dictionary::text_at(std::uint64_t start) const {
  std::uint32_t length = 0;
  std::memcpy(&length, texts_.data() + start, sizeof length);
  return {texts_.data() + start + sizeof length, length};
}

std::size_t Dictionary::slot_of(const Key& key) const {
  for (std::size_t i = home(key.word);; i = (i + 1) & (slots_.size() - 1)) {
    const Slot& slot = slots_[i];
    if (slot.tag == 0) return i;
    if (slot.word != key.word || (slot.tag % 2 == 0) != key.is_number()) continue;
    if (key.is_number() || text_at(words_[slot.tag / 2 - 1]) == key.text) return i;
  }
}

std::optional<Node> Dictionary::find(const Key& key) const {
  const std::uint64_t tag = slots_[slot_of(key)].tag;
  return tag == 0 ? std::nullopt : std::optional(static_cast<Node>(tag / 2 - 1));
}

Node Dictionary::add(const Key& key) {
  Slot& slot = slots_[slot_of(key)];
  if (slot.tag != 0) return static_cast<Node>(slot.tag / 2 - 1);
  const Node count = checked_node_count(words_.size() + 1);
  slot = {key.word, 2 * std::uint64_t{count} + (key.is_number() ? 0 : 1)};
  words_.push_back(key.is_number() ? key.word : texts_.size());
  is_text_.push_back(!key.is_number());
  if (!key.is_number()) {
    const auto length = static_cast<std::uint32_t>(key.text.size());
    texts_.append(reinterpret_cast<const char*>(&length), sizeof length).append(key.text);
  }
  if (words_.size() * 3 > slots_.size() * 2) grow();
  return count - 1;
}

void Dictionary::grow() {
  const Buffer<Slot> old = std::exchange(slots_, Buffer<Slot>(slots_.size() * 2));
  for (const Slot& slot : old) {
    if (slot.tag == 0) continue;
    std::size_t i = home(slot.word);
    while (slots_[i].tag != 0) i = (i + 1) & (slots_.size() - 1);
    slots_[i] = slot;
  }
}

std::uint64_t Dictionary::peak_bytes(std::size_t more) const {
  const std::uint64_t ids = words_.size() * sizeof(std::uint64_t) + texts_.size();
  const bool grows = (words_.size() + more) * 3 > slots_.size() * 2;
  // A table or a text that grows is held twice for a moment. Ordering copies the ids, or sorts them as numbers.
  const std::uint64_t adding =
      slots_.size() * sizeof(Slot) +
      std::max<std::uint64_t>(grows ? 2 * slots_.size() * sizeof(Slot) : 0, texts_.size());
  return ids + std::max<std::uint64_t>(adding, texts_.empty() ? 48 * words_.size() : ids + 16 * words_.size());
}

std::string_view Dictionary::id(Node entry, Labels::Digits& digits) const {
  if (is_text_[entry]) return text_at(words_[entry]);
  return {digits.text, std::to_chars(digits.text, std::end(digits.text), words_[entry]).ptr};
}

std::optional<Dictionary::Ordered> Dictionary::as_numbers() const {
  struct Entry {
    std::uint64_t word;
    Node entry;
  };
  std::vector<Entry> parts[2];  // The negative ids, and the others.
  for (Node entry = 0; entry < size(); ++entry) {
    const auto word = is_text_[entry] ? plain_negative(text_at(words_[entry])) : words_[entry];
    if (!word) return std::nullopt;
    parts[is_text_[entry] ? 0 : 1].push_back({*word, entry});
  }
  std::vector<Node> node_of(size());
  std::vector<std::uint64_t> ascending;
  ascending.reserve(size());
  for (std::vector<Entry>& part : parts) {
    std::vector<Entry> spare(part.size());
    const auto word_of = [](const Entry& item) { return item.word; };
    for (const Entry& item : radix_sort(std::span(part), spare.data(), 64, word_of)) {
      node_of[item.entry] = static_cast<Node>(ascending.size());
      ascending.push_back(item.word);
    }
  }
  return Ordered{Labels::integers(std::move(ascending), parts[0].size()), std::move(node_of)};
}

Dictionary::Ordered Dictionary::ordered() && {
  slots_ = {};
  if (auto numbers = as_numbers()) return std::move(*numbers);
  TextList list;
  list.offsets.reserve(words_.size() + 1);
  list.characters.reserve(texts_.size());
  Labels::Digits digits{};
  bool integers = true;
  for (Node entry = 0; entry < size(); ++entry) {
    list.push_back(id(entry, digits));
    integers = integers && significant_digits(list[entry]);
  }
  if (!integers) return {Labels::text(std::move(list)), {}};

  std::vector<Node> order(size());
  std::iota(order.begin(), order.end(), Node{0});
  std::stable_sort(order.begin(), order.end(),
                   [&](Node a, Node b) { return numerically_less(list[a], list[b]); });
  TextList sorted;
  std::vector<Node> node_of(size());
  for (const Node entry : order) {
    node_of[entry] = static_cast<Node>(sorted.size());
    sorted.push_back(list[entry]);
  }
  return {Labels::text(std::move(sorted)), std::move(node_of)};
}

}  // namespace hyperball
