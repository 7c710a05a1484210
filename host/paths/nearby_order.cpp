// Clusters merge, level by level, with the neighbour that they are most strongly bound to for its size. The
// order is that of the leaves of this tree.
#include "host/paths/nearby_order.hpp"

#include <limits>
#include <numeric>

namespace hyperball {
namespace {

constexpr Node no_cluster = std::numeric_limits<Node>::max();

struct Bond {
  Node other;
  float strength;
};

struct Level {
  std::vector<std::uint64_t> offsets{0};
  std::vector<Bond> bonds;
  // Each cluster's nodes are a list.
  std::vector<Node> firsts;
  std::vector<Node> lasts;
  std::vector<Node> sizes;

  [[nodiscard]] std::span<const Bond> of(Node cluster) const {
    return {bonds.data() + offsets[cluster], bonds.data() + offsets[cluster + 1]};
  }
};

Level single_nodes(const Lists& out, const Lists& in, bool lengths) {
  double mean = 0;
  for (std::uint64_t arc = 0; lengths && arc < out.arcs(); ++arc)
    mean += out.csr().weights[arc] / static_cast<double>(out.arcs());
  Level level;
  level.bonds.reserve(2 * out.arcs());
  ListScratch scratch;
  for (Node node = 0; node < out.nodes(); ++node) {
    for (const Lists* lists : {&out, &in}) {
      const Csr row = lists->slice(node, node + 1, scratch);
      for (std::uint64_t arc = row.offsets[0]; arc < row.offsets[1]; ++arc)
        level.bonds.push_back(
            {row.targets[arc], mean > 0 ? static_cast<float>(1 / (0.25 + row.weights[arc] / mean)) : 1});
    }
    level.offsets.push_back(level.bonds.size());
  }
  level.firsts.resize(out.nodes());
  std::iota(level.firsts.begin(), level.firsts.end(), 0);
  level.lasts = level.firsts;
  level.sizes.assign(out.nodes(), 1);
  return level;
}

/// Each cluster's group at the next level, in which each that has a bond has company.
std::vector<std::vector<Node>> group_clusters(const Level& level, std::vector<Node>& group_of) {
  std::vector<std::vector<Node>> groups;
  for (const bool pairing : {true, false}) {
    for (Node cluster = 0; cluster < level.sizes.size(); ++cluster) {
      if (group_of[cluster] != no_cluster) continue;
      Node best = no_cluster;
      float most = 0;
      for (const Bond bond : level.of(cluster)) {
        const float pull = bond.strength / static_cast<float>(level.sizes[bond.other]);
        if ((pairing && group_of[bond.other] != no_cluster) || (best != no_cluster && pull <= most)) continue;
        best = bond.other;
        most = pull;
      }
      if (best == no_cluster) continue;
      if (pairing) {
        group_of[best] = static_cast<Node>(groups.size());
        groups.push_back({best});
      }
      groups[group_of[cluster] = group_of[best]].push_back(cluster);
    }
  }
  return groups;
}

}  // namespace

std::vector<Node> nearby_order(const Lists& out, const Lists& in, bool lengths) {
  std::vector<Node> order;
  std::vector<Node> next(out.nodes(), no_cluster);
  for (Level level = single_nodes(out, in, lengths); !level.sizes.empty();) {
    std::vector<Node> group_of(level.sizes.size(), no_cluster);
    const std::vector<std::vector<Node>> groups = group_clusters(level, group_of);
    // A cluster without bonds is a whole component.
    for (Node cluster = 0; cluster < group_of.size(); ++cluster) {
      for (Node node = level.firsts[cluster]; group_of[cluster] == no_cluster && node != no_cluster;
           node = next[node])
        order.push_back(node);
    }
    Level merged;
    std::vector<std::uint64_t> place(groups.size());  // After the last bond to each group.
    for (const std::vector<Node>& group : groups) {
      merged.firsts.push_back(level.firsts[group.front()]);
      merged.lasts.push_back(level.lasts[group.back()]);
      merged.sizes.push_back(0);
      for (std::size_t i = 0; i < group.size(); ++i) {
        if (i > 0) next[level.lasts[group[i - 1]]] = level.firsts[group[i]];
        merged.sizes.back() += level.sizes[group[i]];
        for (const Bond bond : level.of(group[i])) {
          const Node other = group_of[bond.other];
          if (other == group_of[group[i]]) continue;
          if (place[other] <= merged.offsets.back()) {
            merged.bonds.push_back({other, 0});
            place[other] = merged.bonds.size();
          }
          merged.bonds[place[other] - 1].strength += bond.strength;
        }
      }
      merged.offsets.push_back(merged.bonds.size());
    }
    level = std::move(merged);
  }
  return order;
}

}  // namespace hyperball
