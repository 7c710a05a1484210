// Numbers distinct ids in order of first appearance.
//
// An open-addressing table. Its hash is keyed afresh in every process, so no file can be made to collide;
// nothing that leaves the table depends on the key. A plain integer is kept as a number, without its text.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "host/base/machine.hpp"
#include "host/graph/labels.hpp"
#include "kernels/common/buffer.hpp"

namespace hyperball {

class Dictionary {
 public:
  /// An id made ready for look-up, which any thread can do.
  struct Key {
    std::uint64_t word = 0;  ///< The number, or the hash of the text.
    std::string_view text;   ///< Without data for a number.

    [[nodiscard]] bool is_number() const { return text.data() == nullptr; }
  };
  static Key key(std::string_view id);

  /// The id's entry, which is `size()` for a new one.
  Node add(const Key& key);
  [[nodiscard]] std::optional<Node> find(const Key& key) const;
  void prefetch(const Key& key) const { __builtin_prefetch(&slots_[home(key.word)]); }

  [[nodiscard]] Node size() const { return static_cast<Node>(words_.size()); }
  /// The most that it holds while `more` ids are added, and until it has been `ordered`.
  [[nodiscard]] std::uint64_t peak_bytes(std::size_t more) const;
  /// Valid until `digits` is used again or an id is added.
  [[nodiscard]] std::string_view id(Node entry, Labels::Digits& digits) const;

  struct Ordered {
    Labels labels;
    std::vector<Node> node_of;  ///< For each entry; empty if every entry is its own node.
  };
  /// In numeric order if all ids are integers, however long or padded, and otherwise as they were added.
  [[nodiscard]] Ordered ordered() &&;

 private:
  struct Slot {
    std::uint64_t word;
    std::uint64_t tag;  ///< 0 if free, else 2 * (entry + 1), plus 1 for text.
  };

  [[nodiscard]] std::size_t home(std::uint64_t word) const;
  [[nodiscard]] std::size_t slot_of(const Key& key) const;
  [[nodiscard]] std::string_view text_at(std::uint64_t start) const;
  [[nodiscard]] std::optional<Ordered> as_numbers() const;
  void grow();

  std::uint64_t key_ = process_key();
  Buffer<Slot> slots_{64};
  std::vector<std::uint64_t> words_;  ///< For each entry, its number or where its text starts.
  std::vector<bool> is_text_;
  std::string texts_;  ///< Each text after its length in four bytes.
};

}  // namespace hyperball
