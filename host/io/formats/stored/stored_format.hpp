// The frame of a stored graph: an opening, sections, and a directory at the end, so that it is written in one
// pass. docs/stored-graph.md specifies it.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace hyperball::stored {

/// Like PNG's, this is changed by any transfer that takes the file for text.
constexpr std::string_view magic = "\x89HBG\r\n\x1a\n";
/// A graph of lengths has version 2, so that no older program takes them for weights. Any other has version 1.
constexpr std::uint64_t weights_version = 1;
constexpr std::uint64_t lengths_version = 2;
constexpr std::uint64_t opening_bytes = 16;

/// The checksum is the hash of the hashes of pieces this long, which threads can check side by side.
constexpr std::uint64_t piece_bytes = std::uint64_t{1} << 20U;
std::uint64_t checksum(std::span<const std::uint8_t> bytes);

struct Section {
  std::uint64_t offset = 0;  ///< A multiple of 8.
  std::uint64_t bytes = 0;
};

struct Direction {
  Section lists;
  Section index;
  Section weights;
};

struct StoredLoop {
  std::uint64_t node;
  double weight;
};

struct Directory {
  std::uint64_t nodes = 0;
  std::uint64_t arcs = 0;
  std::uint64_t directed = 0;
  std::uint64_t weighted = 0;
  std::uint64_t self_loops = 0;
  std::uint64_t repeated_arcs = 0;
  std::uint64_t label_kind = 0;
  std::uint64_t first_label = 0;
  std::uint64_t negative_labels = 0;
  Direction out;
  Direction in;  ///< All zero in an undirected graph.
  Section loops;
  Section label_words;
  Section label_characters;
  std::uint64_t file_bytes = 0;
  std::uint64_t checksum = 0;  ///< Of all that comes before it.
};
static_assert(sizeof(Directory) == 232);

}  // namespace hyperball::stored
