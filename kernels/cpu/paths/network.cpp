#include "kernels/cpu/paths/network.hpp"

#include <algorithm>
#include <vector>

#include "kernels/common/random.hpp"

namespace hyperball::cpu {
namespace {

/// An arc leaves its bucket for certain, whatever rounding and ties do, if it is so many buckets long.
constexpr double safe_buckets = 1.5;

/// Few arcs should be too short for a bucket, and few too long for the bucket queue.
double bucket_width(std::span<const Link> links, double longest_path) {
  std::vector<double> sample(1024);
  for (std::size_t i = 0; i < sample.size(); ++i) sample[i] = links[mix(i) % links.size()].length;
  std::sort(sample.begin(), sample.end());
  return std::max({sample[sample.size() / 64] / (safe_buckets + 0.01), sample[sample.size() / 2] / 256,
                   longest_path / 0x1p30, 1e-300});
}

}  // namespace

Network::Network(const Lists& lists, bool lengths, std::span<const Node> order, std::span<const Node> place,
                 Node zone_count)
    : offsets(order.size() + 1), links(lists.arcs()), zones(zone_count > 0 ? order.size() : 0) {
  for (Node zone = 0; zone < zone_count; ++zone) zones[place[zone]] = true;
  for (std::size_t i = 0; i < order.size(); ++i) offsets[i + 1] = offsets[i] + lists.degree(order[i]);
  if (links.empty()) return;
  lists.for_blocks(1U << 16U, [&](Node first, Node last, const Csr& part) {
    for (Node i = 0; i < last - first; ++i) {
      Link* link = links.data() + offsets[place[first + i]];
      for (std::uint64_t arc = part.offsets[i]; arc < part.offsets[i + 1]; ++arc)
        *link++ = {lengths ? part.weights[arc] : 1, place[part.targets[arc]], true};
    }
  });

  for (Node node = 0; node < nodes(); ++node) {
    double longest = 0;
    for (const Link& link : links_of(node)) longest = std::max(longest, link.length);
    longest_path += longest;
  }
  const double width = bucket_width({links.data(), links.size()}, longest_path);
  buckets_per_length = 1 / width;
  std::vector<bool> unsafe(nodes());
  for (const Link& link : links) {
    if (link.length < safe_buckets * width) unsafe[link.target] = true;
  }
  for (Link& link : links) link.safe = !unsafe[link.target];
}

Network Network::shortest_arcs(std::size_t count) const {
  Network few;
  few.buckets_per_length = buckets_per_length;
  few.zones = zones;
  few.offsets = Buffer<std::uint64_t>(offsets.size());
  for (Node node = 0; node < nodes(); ++node)
    few.offsets[node + 1] = few.offsets[node] + std::min<std::uint64_t>(count, links_of(node).size());
  few.links = Buffer<Link>(few.offsets[nodes()]);
  for (Node node = 0; node < nodes(); ++node) {
    std::partial_sort_copy(links.data() + offsets[node], links.data() + offsets[node + 1],
                           few.links.data() + few.offsets[node], few.links.data() + few.offsets[node + 1],
                           [](const Link& a, const Link& b) { return a.length < b.length; });
  }
  return few;
}

double Network::bytes(const Lists& lists) {
  return 8 * to_double(lists.nodes()) + sizeof(Link) * to_double(lists.arcs());
}

}  // namespace hyperball::cpu
