#include "kernels/common/lists.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

#include "kernels/common/buffer.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball {

Lists::Lists(Node nodes, Csr csr, std::shared_ptr<const void> owner)
    : nodes_(nodes), arcs_(csr.offsets[nodes]), csr_(csr), owner_(std::move(owner)) {}

Lists::Lists(Node nodes, std::shared_ptr<const PackedLists> packed, const double* weights)
    : nodes_(nodes),
      arcs_(packed->arcs_before(nodes)),
      csr_{nullptr, nullptr, weights},
      packed_(packed.get()),
      owner_(std::move(packed)) {}

std::span<const Node> Lists::decode_one(Node node, ListScratch& scratch) const {
  std::uint64_t offsets[2] = {};
  packed_->decode({&node, 1}, offsets, scratch.targets);
  return {scratch.targets.data(), offsets[1]};
}

Node Lists::owner_of_arc(std::uint64_t arc) const {
  std::uint64_t group = 0;
  for (std::uint64_t step = std::bit_floor(nodes_ / 64); step > 0; step /= 2) {
    const std::uint64_t first = (group + step) * 64;
    if (first < nodes_ && arcs_before(static_cast<Node>(first)) <= arc) group += step;
  }
  auto node = static_cast<Node>(group * 64);
  for (std::uint64_t left = arc - arcs_before(node); left >= degree(node); ++node) left -= degree(node);
  return node;
}

Csr Lists::slice(Node first, Node last, ListScratch& scratch) const {
  if (packed_ == nullptr) return {csr_.offsets + first, csr_.targets, csr_.weights};
  scratch.nodes.resize(last - first);
  std::iota(scratch.nodes.begin(), scratch.nodes.end(), first);
  scratch.offsets.resize(scratch.nodes.size() + 1);
  packed_->decode(scratch.nodes, scratch.offsets.data(), scratch.targets);
  return {scratch.offsets.data(), scratch.targets.data(),
          weighted() ? csr_.weights + packed_->arcs_before(first) : nullptr};
}

Lists Lists::unpacked() const {
  if (packed_ == nullptr) return *this;
  struct Arrays {
    Buffer<std::uint64_t> offsets;
    Buffer<Node> targets;
    std::shared_ptr<const void> weights;
  };
  auto arrays = std::make_shared<Arrays>(
      Arrays{Buffer<std::uint64_t>(std::size_t{nodes_} + 1), Buffer<Node>(arcs_), owner_});
  for_blocks(1U << 16U, [&](Node first, Node last, const Csr& part) {
    const std::uint64_t base = arcs_before(first);
    for (Node i = 0; i < last - first; ++i) arrays->offsets[first + i + 1] = base + part.offsets[i + 1];
    std::copy_n(part.targets, part.offsets[last - first], arrays->targets.data() + base);
  });
  return {nodes_, Csr{arrays->offsets.data(), arrays->targets.data(), csr_.weights}, arrays};
}

Node Lists::bound_at(std::uint64_t work) const {
  std::uint64_t low = 0;
  for (std::uint64_t high = (std::uint64_t{nodes_} + 63) / 64; low < high;) {
    const std::uint64_t middle = (low + high) / 2;
    if (work_before(static_cast<Node>(middle * 64)) < work) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return static_cast<Node>(std::min<std::uint64_t>(low * 64, nodes_));
}

std::vector<Node> Lists::blocks(std::uint64_t work) const {
  std::vector<Node> bounds{0};
  while (bounds.back() < nodes_) bounds.push_back(bound_at(work_before(bounds.back()) + work));
  return bounds;
}

void Lists::for_blocks(std::uint64_t work, const std::function<void(Node, Node, const Csr&)>& visit) const {
  const std::vector<Node> bounds = blocks(work);
  std::vector<ListScratch> scratch(thread_count());
  parallel_tasks(bounds.size() - 1, [&](std::size_t i, std::size_t thread) {
    visit(bounds[i], bounds[i + 1], slice(bounds[i], bounds[i + 1], scratch[thread]));
  });
}

std::vector<std::uint64_t> Lists::shares(Node first, Node last, std::size_t parts) const {
  const auto work = static_cast<double>(work_before(last) - work_before(first));
  std::vector<std::uint64_t> bounds(parts + 1, last);
  for (std::size_t part = 0; part < parts; ++part) {
    const double share = std::ceil(work * static_cast<double>(part) / static_cast<double>(parts));
    bounds[part] = bound_at(work_before(first) + static_cast<std::uint64_t>(share));
  }
  return bounds;
}

std::uint64_t Lists::bytes() const {
  if (packed_ != nullptr) return 0;
  return (std::uint64_t{nodes_} + 1) * sizeof(std::uint64_t) +
         arcs_ * (sizeof(Node) + (weighted() ? sizeof(double) : 0));
}

}  // namespace hyperball
