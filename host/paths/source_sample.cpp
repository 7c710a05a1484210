#include "host/paths/source_sample.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/common/random.hpp"

namespace hyperball {
namespace {

constexpr std::size_t first_bases = 8;
/// There are no more further bases than this or the sources, and together they cost no more than this
/// share of as many searches that reach every node.
constexpr std::uint32_t most_bases = 1024;
constexpr double share_for_bases = 1.0 / 16;
/// A node is remote from so many times the mean on.
constexpr double least_remoteness = 4;

}  // namespace

SourceSample::SourceSample(const LengthSums& sums, std::uint32_t count, std::uint32_t most_count,
                           bool for_distance_sums)
    : sums_(sums), count_(count) {
  Class everyone{{}, sums.total_weight};
  for (Node node = 0; node < sums.graph.nodes(); ++node) {
    if (sums.weight(node) > 0) everyone.members.push_back(node);
  }
  if (everyone.members.empty()) return;
  if (!for_distance_sums) {
    everyone.strata = count;
    classes_.push_back(std::move(everyone));
    return;
  }
  Remoteness remoteness(sums);
  const auto add_bases = [&](std::size_t bases, std::uint64_t key) {
    everyone.strata = bases;
    std::vector<Source> sources;
    draw_from(everyone, key, sources);
    remoteness.add_bases(nodes_of(sources));
  };
  const std::uint64_t key = mix(~sums.request.seed);
  add_bases(first_bases, key);
  if (remoteness.needs_more_bases()) {
    const double share = std::min(1.0, share_for_bases / remoteness.mean_ball());
    add_bases(static_cast<std::size_t>(share * std::min(count, most_bases)), mix(key));
    while (2 * count_ <= most_count && 2 * count_ * remoteness.mean_ball() <= 0.75 * count) count_ *= 2;
  }
  sort_into_classes(everyone, remoteness);
}

void SourceSample::sort_into_classes(const Class& everyone, const Remoteness& remoteness) {
  double mean = 0;
  for (const Node node : everyone.members) mean += sums_.weight(node) / everyone.weight * remoteness.of(node);
  // A node this remote is sure to be drawn, and needs no greater share.
  const double sure = least_remoteness * std::max(1.0, 2 * to_double(everyone.members.size()) / count_);
  double all_shares = 0;
  for (const Node node : everyone.members) {
    const double remote = mean > 0 ? std::min(remoteness.of(node) / mean, sure) : 0;
    const int level = remote < least_remoteness ? 0 : std::ilogb(remote / least_remoteness) + 1;
    classes_.resize(std::max<std::size_t>(classes_.size(), level + 1));
    classes_[level].members.push_back(node);
    classes_[level].weight += sums_.weight(node);
    all_shares += std::ldexp(sums_.weight(node), level);
  }
  std::size_t given = 0;
  for (std::size_t level = classes_.size(); level-- > 1;) {
    Class& nodes = classes_[level];
    const double pairs = std::ldexp(nodes.weight, static_cast<int>(level)) / all_shares * count_ / 2;
    given += nodes.strata = 2 * std::min(nodes.members.size(), static_cast<std::size_t>(std::ceil(pairs)));
  }
  classes_[0].strata = classes_[0].members.empty() ? 0 : count_ - std::min<std::size_t>(given, count_ / 2);
}

void SourceSample::draw_from(const Class& nodes, std::uint64_t key, std::vector<Source>& sources) const {
  const double stratum = nodes.weight / to_double(nodes.strata);
  std::size_t next = 0;
  double passed = 0;
  for (std::size_t i = 0; i < nodes.strata; ++i) {
    const double point = (to_double(i) + draw_fraction(key, sources.size())) * stratum;
    for (; passed <= point && next < nodes.members.size(); ++next) passed += sums_.weight(nodes.members[next]);
    sources.push_back({nodes.members[next - 1], stratum});
  }
}

std::vector<SourceSample::Source> SourceSample::draw_run(std::uint64_t run) const {
  std::vector<Source> sources;
  for (const Class& nodes : classes_) draw_from(nodes, draw(mix(sums_.request.seed), run), sources);
  return sources;
}

std::vector<Node> SourceSample::nodes_of(std::span<const Source> sources) {
  std::vector<Node> nodes(sources.size());
  std::ranges::transform(sources, nodes.begin(), &Source::node);
  return nodes;
}

}  // namespace hyperball
