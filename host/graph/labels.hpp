// The ids that a file gave its nodes, in one of three forms: a range, sorted integers, or text.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "hyperball/node.hpp"

namespace hyperball {

/// The number that `text` spells without sign, padding or leading zeros, if it fits 64 bits.
std::optional<std::uint64_t> plain_unsigned(std::string_view text);
/// The same for a number below zero, in two's complement.
std::optional<std::uint64_t> plain_negative(std::string_view text);

/// Strings laid end to end.
struct TextList {
  std::vector<std::uint64_t> offsets{0};
  std::string characters;

  [[nodiscard]] std::size_t size() const { return offsets.size() - 1; }
  std::string_view operator[](std::size_t i) const {
    return {characters.data() + offsets[i], offsets[i + 1] - offsets[i]};
  }
  void push_back(std::string_view text) {
    characters += text;
    offsets.push_back(characters.size());
  }
};

/// Immutable. Copies share their storage.
class Labels {
 public:
  enum class Kind : std::uint8_t { range, integers, text };

  struct Arrays {
    Kind kind = Kind::range;
    std::uint64_t first = 0;      ///< range: the label of node 0.
    std::uint64_t negatives = 0;  ///< integers: how many words, from the start, are in two's complement.
    /// integers: the label of each node, ascending. text: where each label starts, and where the last ends.
    std::span<const std::uint64_t> words;
    std::string_view characters;
  };

  /// Each node is labelled with its number.
  Labels() = default;
  /// `owner` keeps the arrays alive; `bytes` is how much of them is not a mapped file.
  Labels(const Arrays& arrays, std::shared_ptr<const void> owner, std::uint64_t bytes);

  static Labels range(std::uint64_t first);
  /// Consecutive numbers become a range.
  static Labels integers(std::vector<std::uint64_t> ascending, std::uint64_t negatives = 0);
  static Labels text(TextList list);

  [[nodiscard]] const Arrays& arrays() const { return arrays_; }
  [[nodiscard]] Kind kind() const { return arrays_.kind; }
  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }

  /// A label that is not text, in two's complement if it is negative.
  [[nodiscard]] std::uint64_t integer(Node node) const {
    return kind() == Kind::range ? arrays_.first + node : arrays_.words[node];
  }

  /// Holds the digits of one label.
  struct Digits {
    char text[24];
  };
  /// Valid until `digits` is used again.
  [[nodiscard]] std::string_view view(Node node, Digits& digits) const;
  [[nodiscard]] std::string operator[](Node node) const;

  /// The first of the graph's `nodes` nodes with each label.
  [[nodiscard]] std::vector<std::optional<Node>> find(const TextList& wanted, Node nodes) const;
  [[nodiscard]] Labels subset(std::span<const Node> sorted_nodes) const;

 private:
  [[nodiscard]] std::optional<Node> find_integer(std::string_view label, Node nodes) const;

  Arrays arrays_;
  std::shared_ptr<const void> owner_;
  std::uint64_t bytes_ = 0;
};

}  // namespace hyperball
