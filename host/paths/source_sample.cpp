#include "host/paths/source_sample.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"

namespace hyperball {
namespace {

constexpr std::size_t most_bases = 8;
/// A node is remote from so many times the mean distance on.
constexpr double least_remoteness = 4;

}  // namespace

SourceSample::SourceSample(const LengthSums& sums, std::uint32_t count) : sums_(sums) {
  Class everyone;
  for (Node node = 0; node < sums.graph.nodes(); ++node) {
    if (sums.weight(node) > 0) everyone.members.push_back(node);
    everyone.weight += sums.weight(node);
  }
  if (everyone.members.empty()) return;
  const std::vector<double> remote = remoteness(everyone, most_bases);
  double all_shares = 0;
  for (const Node node : everyone.members) {
    const int level = remote[node] < least_remoteness ? 0 : std::ilogb(remote[node] / least_remoteness) + 1;
    classes_.resize(std::max<std::size_t>(classes_.size(), level + 1));
    classes_[level].members.push_back(node);
    classes_[level].weight += sums.weight(node);
    all_shares += std::ldexp(sums.weight(node), level);
  }
  std::size_t given = 0;
  for (std::size_t level = classes_.size(); level-- > 1;) {
    Class& nodes = classes_[level];
    const double pairs = std::ldexp(nodes.weight, static_cast<int>(level)) / all_shares * count / 2;
    given += nodes.strata = 2 * std::min(nodes.members.size(), static_cast<std::size_t>(std::ceil(pairs)));
  }
  classes_[0].strata = classes_[0].members.empty() ? 0 : count - std::min<std::size_t>(given, count / 2);
}

/// For each node, its distance to the bases that it reaches, in units of the mean distance to each.
std::vector<double> SourceSample::remoteness(Class everyone, std::size_t bases) const {
  everyone.strata = bases;
  std::vector<Source> sources;
  draw_from(everyone, mix(~sums_.request.seed), sources);
  std::vector<double> ratios(sums_.graph.nodes());
  std::vector<std::uint8_t> reached(ratios.size());
  std::vector<cpu::Dijkstra> dijkstras = make_dijkstras(sums_.graph.nodes(), std::min(bases, thread_count()));
  for (std::size_t done = 0; done < bases; done += dijkstras.size()) {
    const std::size_t count = std::min(dijkstras.size(), bases - done);
    parallel_tasks(count, [&](std::size_t i, std::size_t) {
      dijkstras[i].search(sums_.graph.predecessors(), sources[done + i].node);
    });
    for (const cpu::Dijkstra& dijkstra : std::span(dijkstras).first(count)) {
      double weight = 0;
      double sum = 0;
      for (const Node node : dijkstra.settled()) {
        weight += sums_.weight(node);
        sum += sums_.weight(node) * dijkstra.distances()[node];
      }
      for (const Node node : sum > 0 ? dijkstra.settled() : std::span<const Node>())
        ratios[node] += (dijkstra.distances()[node] / sum * weight - ratios[node]) / ++reached[node];
    }
  }
  return ratios;
}

void SourceSample::draw_from(const Class& nodes, std::uint64_t key, std::vector<Source>& sources) const {
  const double stratum = nodes.weight / to_double(nodes.strata);
  std::size_t next = 0;
  double passed = 0;
  for (std::size_t i = 0; i < nodes.strata; ++i) {
    const double point = (to_double(i) + to_double(draw(key, sources.size()) >> 11U) * 0x1p-53) * stratum;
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
