#include "host/graph/gap_lists.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#if defined(__x86_64__) && !defined(HYPERBALL_WIDE_NODES)
#include <tmmintrin.h>
#define HYPERBALL_SHUFFLE_GAPS
#endif

namespace hyperball {
namespace {

/// A decoder may write this many entries past a list.
constexpr std::uint64_t decoding_slack = 16;

void decode_by_words(const GapCodes& codes, std::span<const GapLists::Located> lists, Node* targets) {
  for (const auto& [control, offset, degree, node] : lists) {
    const std::uint8_t* data = control + (std::uint64_t{degree} + 3) / 4;
    const std::uint64_t first_gap = load_word(data) & codes.masks[control[0] & 3U];
    std::uint64_t target = codes.first_neighbour(node, first_gap) - first_gap - 1;
    Node* out = targets + offset;
    for (std::uint64_t i = 0; i < degree; i += 4) {
      for (unsigned lane = 0, four_codes = control[i / 4]; lane < 4; ++lane, four_codes >>= 2U) {
        target += (load_word(data) & codes.masks[four_codes & 3U]) + 1;
        data += codes.widths[four_codes & 3U];
        *out++ = static_cast<Node>(target);
      }
    }
  }
}

#ifdef HYPERBALL_SHUFFLE_GAPS
// Eight gaps to a step, so that most lists of a web graph take one step and the loop's end is easy to predict.
// Past a list's end this takes data for codes, which does no harm.
__attribute__((target("ssse3"))) void decode_by_shuffles(const GapCodes& codes,
                                                         std::span<const GapLists::Located> lists,
                                                         Node* targets) {
  const __m128i steps = _mm_setr_epi32(1, 2, 3, 4);
  for (const auto [first_control, offset, degree, node] : lists) {
    const std::uint8_t* control = first_control;
    const std::uint8_t* data = control + (std::uint64_t{degree} + 3) / 4;
    const std::uint64_t first_gap = load_word(data) & codes.masks[control[0] & 3U];
    __m128i last = _mm_set1_epi32(static_cast<int>(codes.first_neighbour(node, first_gap) - first_gap - 1));
    Node* out = targets + offset;
    for (const Node* const end = out + degree; out < end;) {
      for (int half = 0; half < 2; ++half, out += 4) {
        const std::uint8_t four_codes = *control++;
        __m128i sums =
            _mm_shuffle_epi8(_mm_loadu_si128(reinterpret_cast<const __m128i*>(data)),
                             _mm_load_si128(reinterpret_cast<const __m128i*>(&codes.shuffles[four_codes])));
        data += codes.lengths[four_codes];
        sums = _mm_add_epi32(sums, _mm_slli_si128(sums, 4));
        sums = _mm_add_epi32(_mm_add_epi32(sums, steps), _mm_slli_si128(sums, 8));
        sums = _mm_add_epi32(sums, last);
        _mm_storeu_si128(reinterpret_cast<__m128i*>(out), sums);
        last = _mm_shuffle_epi32(sums, 0xff);
      }
    }
  }
}
#endif

void decode_runs(const GapCodes& codes, const GapLists::Located& list, Node* targets) {
  const std::uint8_t* data = list.bytes;
  for (Node *out = targets + list.offset, *end = out + list.degree; out < end; data += 2 * codes.widths[3]) {
    const std::uint64_t length = load_word(data + codes.widths[3]) & codes.masks[3];
    std::iota(out, out + length, static_cast<Node>(load_word(data) & codes.masks[3]));
    out += length;
  }
}

}  // namespace

GapLists::GapLists(Node nodes, const GroupEntry* index, std::span<const std::uint8_t> lists,
                   std::shared_ptr<const void> owner, [[maybe_unused]] Simd simd)
    : codes_(nodes),
      nodes_(nodes),
      index_(index),
      lists_(lists),
      owner_(std::move(owner)),
      decode_gaps_(decode_by_words) {
#ifdef HYPERBALL_SHUFFLE_GAPS
  if (simd != Simd::portable && __builtin_cpu_supports("ssse3")) decode_gaps_ = decode_by_shuffles;
#endif
}

std::uint64_t GapLists::degree(Node node) const {
  const GroupTable rows = table(node);
  return rows.arcs(node % group_nodes + 1) - rows.arcs(node % group_nodes);
}

std::uint64_t GapLists::arcs_before(Node node) const {
  const std::uint64_t row = node % group_nodes;
  return index_[node / group_nodes].arcs_before + (row == 0 ? 0 : table(node).arcs(row));
}

void GapLists::decode(std::span<const Node> nodes, std::uint64_t* offsets, std::vector<Node>& targets) const {
  // Locating lists before decoding any overlaps their cache misses, and drops empty ones without a branch.
  constexpr std::size_t batch = 64;
  std::uint64_t arcs = offsets[0] = 0;
  for (std::size_t i = 0; i < nodes.size();) {
    Located located[batch];
    std::size_t count = 0;
    bool runs = false;
    for (const std::size_t end = std::min(nodes.size(), i + batch); i < end && !runs;) {
      const std::uint64_t group = nodes[i] / group_nodes;
      const GroupTable rows = table(nodes[i]);
      do {
        const std::uint64_t row = nodes[i] % group_nodes;
        const std::uint64_t degree = rows.arcs(row + 1) - rows.arcs(row);
        const std::uint64_t place = rows.place(row);
        located[count] = {rows.first_list() + place / 2, arcs, static_cast<Node>(degree), nodes[i]};
        __builtin_prefetch(located[count].bytes);
        count += degree > 0 ? 1 : 0;
        offsets[++i] = arcs += degree;
        runs = place % 2 == 1;
      } while (i < end && !runs && nodes[i] / group_nodes == group);
    }
    if (targets.size() < arcs + decoding_slack) targets.resize(arcs + arcs / 4 + decoding_slack);
    decode_gaps_(codes_, {located, count - (runs ? 1 : 0)}, targets.data());
    if (runs) decode_runs(codes_, located[count - 1], targets.data());
  }
}

void GapLists::prefetch(std::span<const Node> nodes) const {
  for (const Node node : nodes) {
    const GroupTable rows = table(node);
    __builtin_prefetch(rows.first_list() + rows.place(node % group_nodes) / 2);
  }
}

bool GapLists::list_is_sound(std::span<const std::uint8_t> bytes, std::uint64_t degree, bool runs) const {
  std::uint64_t total = 0;
  if (runs) {
    const unsigned width = codes_.widths[3];
    for (std::size_t i = 0; i < bytes.size() && total <= degree; i += 2 * width)
      total += load_word(&bytes[i] + width) & codes_.masks[3];
    return degree > 0 && total == degree && bytes.size() % (2 * width) == 0;
  }
  const std::uint64_t controls = (degree + 3) / 4;
  if (controls > bytes.size()) return false;
  for (const std::uint8_t four_codes : bytes.first(controls)) total += codes_.lengths[four_codes];
  return controls + total == bytes.size();
}

bool GapLists::group_is_sound(std::uint64_t group) const {
  const GroupEntry& entry = index_[group];
  const GroupEntry& next = index_[group + 1];
  if (std::max(entry.arc_bits(), entry.place_bits()) > GroupEntry::widest_field ||
      next.offset() > lists_.size() || entry.offset() + entry.table_bytes() > next.offset() ||
      entry.arcs_before > next.arcs_before)
    return false;
  const GroupTable rows(entry, lists_.data());
  const std::uint64_t size = next.offset() - entry.offset() - entry.table_bytes();
  if (rows.arcs(0) != 0 || rows.arcs(group_nodes) != next.arcs_before - entry.arcs_before) return false;
  for (std::uint64_t row = 0; row < group_nodes; ++row) {
    const std::uint64_t degree = rows.arcs(row + 1) - rows.arcs(row);
    const std::uint64_t start = rows.place(row) / 2;
    const std::uint64_t end = rows.place(row + 1) / 2;
    const bool is_node = group * group_nodes + row < nodes_;
    if (degree >= (is_node ? nodes_ : 1) || start > end || end > size ||
        !list_is_sound({rows.first_list() + start, end - start}, degree, rows.place(row) % 2 == 1))
      return false;
  }
  return true;
}

}  // namespace hyperball
