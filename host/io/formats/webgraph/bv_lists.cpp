#include "host/io/formats/webgraph/bv_lists.hpp"

#include <algorithm>
#include <limits>

namespace hyperball {
namespace {

constexpr BadBits out_of_range{"an arc leads to a node that does not exist"};
constexpr BadBits too_long{"a list is longer than its degree"};

[[gnu::noinline]] void grow(std::vector<Node>& array, std::uint64_t size) { array.resize(size + size / 2 + 1); }

Node* with_size_at_least(std::vector<Node>& array, std::uint64_t size) {
  if (array.size() <= size) [[unlikely]]
    grow(array, size);
  return array.data();
}

/// Modulo 2^64, so that a node below 0 is a very large one.
std::uint64_t plus_signed(std::uint64_t node, std::uint64_t code) {
  return node + ((code >> 1U) ^ (0 - (code & 1U)));
}

void read_residuals(BitReader& stream, const BvFormat& format, Node node, Node* out, std::uint64_t count) {
  // A copy whose address is not taken stays in registers.
  BitReader bits = stream;
  const std::uint64_t nodes = format.nodes;
  std::uint64_t target = plus_signed(node, bits.read(format.residuals));
  for (const Node* const last = out + count - 1; target < nodes; target += bits.read(format.residuals) + 1) {
    *out = static_cast<Node>(target);
    if (out++ == last) return void(stream = bits);
  }
  throw out_of_range;
}

/// There must be room for one more after `many`.
void merge_parts(Node* many, Node* many_end, const Node* few, const Node* few_end, Node* out) {
  *many_end = std::numeric_limits<Node>::max();
  for (; few < few_end; ++few) {
    while (*many < *few) *out++ = *many++;
    if (*many == *few) throw BadBits{"a list holds an arc twice"};
    *out++ = *few;
  }
  std::copy(many, many_end, out);
}

}  // namespace

void BvLists::restart(Node node) {
  first_ = node;
  ends_.assign(1, 0);
  absent_.clear();
}

void BvLists::resume(const BvLists& previous, std::uint64_t window) {
  const Node last = previous.next_node();
  restart(last - static_cast<Node>(std::min<std::uint64_t>(window, last - previous.first_)));
  const std::uint64_t base = previous.start(first_);
  for (Node node = first_; node < last; ++node) ends_.push_back(previous.start(node + 1) - base);
  std::copy_n(previous.targets() + base, arcs(), with_size_at_least(targets_, arcs()));
}

Node* BvLists::copy_blocks(BitReader& bits, const BvFormat& format, std::span<const Node> model,
                           std::uint64_t degree) {
  Node* out = with_size_at_least(copied_, model.size());
  const std::uint64_t blocks = bits.read(format.block_counts);
  for (std::uint64_t block = 0; block < blocks; ++block) {
    const std::uint64_t length = bits.read(format.blocks) + (block > 0 ? 1 : 0);
    if (length > model.size()) throw BadBits{"a list copies more than there is"};
    if (block % 2 == 0) out = std::copy_n(model.data(), length, out);
    model = model.subspan(length);
  }
  if (blocks % 2 == 0) out = std::copy(model.begin(), model.end(), out);
  if (static_cast<std::uint64_t>(out - copied_.data()) > degree) throw too_long;
  return out;
}

Node* BvLists::read_intervals(BitReader& bits, const BvFormat& format, std::uint64_t missing) {
  const std::uint64_t count = bits.read(format.intervals);
  if (count == 0) return ranges_.data();
  Node* out = with_size_at_least(ranges_, missing);
  std::uint64_t target = 0;
  for (std::uint64_t i = 0; i < count; ++i) {
    const std::uint64_t gap = bits.read(format.intervals);
    target = i == 0 ? plus_signed(next_node(), gap) : target + gap + 1;
    const std::uint64_t length = bits.read(format.intervals) + format.shortest_interval;
    if (length > missing) throw too_long;
    if (target >= format.nodes || length > format.nodes - target) throw out_of_range;
    missing -= length;
    for (const std::uint64_t end = target + length; target < end; ++target) *out++ = static_cast<Node>(target);
  }
  return out;
}

bool BvLists::decode(BitReader& bits, const BvFormat& format) {
  const Node node = next_node();
  const std::uint64_t degree = bits.read(format.degrees);
  const std::uint64_t base = arcs();
  if (degree == 0) {
    ends_.push_back(base);
    return true;
  }
  if (degree > format.nodes || degree > format.arcs) throw BadBits{"a degree is larger than the graph"};
  Node* const out = with_size_at_least(targets_, base + degree) + base;

  Node* copied_end = copied_.data();
  if (const std::uint64_t back = format.window > 0 ? bits.read(format.references) : 0; back > 0) {
    if (back > format.window || back > node) throw BadBits{"a list refers to one outside its window"};
    const Node model = node - static_cast<Node>(back);
    if (model < first_ || (!absent_.empty() && model <= absent_.back() &&
                           std::binary_search(absent_.begin(), absent_.end(), model))) {
      absent_.push_back(node);
      ends_.push_back(base);
      return false;
    }
    copied_end = copy_blocks(bits, format, {targets() + start(model), targets() + start(model + 1)}, degree);
  }
  const auto copied = static_cast<std::uint64_t>(copied_end - copied_.data());
  const std::uint64_t extra = degree - copied;
  Node* const ranges_end =
      extra > 0 && format.shortest_interval > 0 ? read_intervals(bits, format, extra) : ranges_.data();
  const std::uint64_t residuals = extra - static_cast<std::uint64_t>(ranges_end - ranges_.data());

  Node* const extras = copied == 0 ? out : with_size_at_least(extras_, extra);
  if (residuals < extra) {
    Node* const loose = with_size_at_least(residuals_, residuals);
    if (residuals > 0) read_residuals(bits, format, node, loose, residuals);
    merge_parts(ranges_.data(), ranges_end, loose, loose + residuals, extras);
  } else if (residuals > 0) {
    read_residuals(bits, format, node, extras, residuals);
  }
  if (copied > 0) merge_parts(copied_.data(), copied_end, extras, extras + extra, out);
  ends_.push_back(base + degree);
  return true;
}

}  // namespace hyperball
