#include "host/graph/gap_encoder.hpp"

#include <algorithm>

namespace hyperball {
namespace {

/// Writes all eight bytes, and moves past `width` of them.
void put_bytes(std::uint8_t*& out, std::uint64_t value, unsigned width) {
  std::memcpy(out, &value, sizeof value);
  out += width;
}

std::uint8_t* put_gaps(const GapCodes& codes, Node node, std::span<const Node> list, std::uint8_t* control) {
  const std::uint64_t one = codes.masks[1];
  const std::uint64_t two = codes.masks[2];
  std::uint8_t* out = control + (list.size() + 3) / 4;
  unsigned four_codes = 0;
  for (std::size_t i = 0; i < list.size(); ++i) {
    const std::uint64_t gap = i == 0 ? codes.first_gap(node, list[0]) : list[i] - list[i - 1] - 1;
    const unsigned code = (gap > 0 ? 1 : 0) + (gap > one ? 1 : 0) + (gap > two ? 1 : 0);
    four_codes = (i % 4 == 0 ? 0 : four_codes) | code << (2 * (i % 4));
    control[i / 4] = static_cast<std::uint8_t>(four_codes);
    put_bytes(out, gap, codes.widths[code]);
  }
  return out;
}

std::uint8_t* put_runs(const GapCodes& codes, std::span<const Node> list, std::uint8_t* out) {
  for (std::size_t first = 0; first < list.size();) {
    // Within a run, an entry exceeds its place in the list by the same amount.
    const auto in_run = [&](const Node& entry) {
      return entry - list[first] == static_cast<Node>(&entry - &list[first]);
    };
    const auto last = static_cast<std::size_t>(
        std::partition_point(&list[first], list.data() + list.size(), in_run) - list.data());
    put_bytes(out, list[first], codes.widths[3]);
    put_bytes(out, last - first, codes.widths[3]);
    first = last;
  }
  return out;
}

/// Whether runs take less than half of what the codes of the gaps alone would.
bool is_better_as_runs(const GapCodes& codes, std::span<const Node> list) {
  const std::size_t allowed = list.size() / (16 * codes.widths[3]);
  if (allowed == 0) return false;
  Node runs = 1;
  for (std::size_t i = 1; i < list.size(); ++i) runs += list[i] != list[i - 1] + 1 ? 1 : 0;
  return runs <= allowed;
}

}  // namespace

GapCodes::GapCodes(std::uint64_t nodes) : widths{0, 1, 2, nodes <= 1U << 24U ? 3U : 4U} {
  if (nodes > std::uint64_t{1} << 32U) widths = {0, 1, 3, 6};
  for (std::size_t code = 0; code < 4; ++code) masks[code] = (std::uint64_t{1} << (8 * widths[code])) - 1;
  for (unsigned control = 0; control < 256; ++control) {
    unsigned length = 0;
    for (unsigned lane = 0; lane < 4; ++lane) {
      const unsigned width = widths[(control >> (2 * lane)) & 3U];
      for (unsigned byte = 0; byte < 4; ++byte)
        shuffles[control][4 * lane + byte] = static_cast<std::uint8_t>(byte < width ? length + byte : 0x80);
      length += width;
    }
    lengths[control] = static_cast<std::uint8_t>(length);
  }
}

void GapEncoder::encode(const GapCodes& codes, Node first, Node count, const Csr& lists) {
  entries.clear();
  bytes.clear();
  for (std::uint64_t done = 0; done < count; done += group_nodes) {
    entries.push_back({lists.offsets[done] - lists.offsets[0], bytes.size()});
    encode_group(codes, static_cast<Node>(first + done), static_cast<Node>(std::min(count - done, group_nodes)),
                 lists.offsets + done, lists.targets);
  }
}

void GapEncoder::encode_group(const GapCodes& codes, Node first, Node count, const std::uint64_t* offsets,
                              const Node* targets) {
  std::array<std::uint64_t, group_nodes + 1> places{};
  std::size_t used = 0;
  for (Node i = 0; i < count; ++i) {
    const std::span list(targets + offsets[i], targets + offsets[i + 1]);
    const std::size_t needed = used + list.size() * codes.widths[3] + list.size() / 4 + 16;
    if (body_.size() < needed) body_.resize(needed + needed / 4);
    const bool runs = is_better_as_runs(codes, list);
    places[i] = 2 * used + (runs ? 1 : 0);
    std::uint8_t* const start = body_.data() + used;
    used += static_cast<std::size_t>(
        (runs ? put_runs(codes, list, start) : put_gaps(codes, first + i, list, start)) - start);
  }
  std::fill(places.begin() + count, places.end(), 2 * used);

  GroupEntry& entry = entries.back();
  entry.packed |= static_cast<std::uint64_t>(std::bit_width(offsets[count] - offsets[0])) << 48U |
                  static_cast<std::uint64_t>(std::bit_width(2 * used)) << 56U;
  const std::size_t table = bytes.size();
  bytes.resize(table + entry.table_bytes() + sizeof(std::uint64_t));
  std::uint64_t bit = 0;
  const auto put_field = [&](std::uint64_t value, unsigned width) {
    std::uint8_t* out = bytes.data() + table + bit / 8;
    put_bytes(out, *out | value << (bit % 8), 0);
    bit += width;
  };
  for (std::uint64_t row = 0; row <= group_nodes; ++row) {
    put_field(offsets[std::min<std::uint64_t>(row, count)] - offsets[0], entry.arc_bits());
    put_field(places[row], entry.place_bits());
  }
  bytes.resize(table + entry.table_bytes());
  bytes.insert(bytes.end(), body_.data(), body_.data() + used);
}

}  // namespace hyperball
