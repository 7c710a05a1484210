// A graph like a crawl's hosts. Each node has a number of predecessors from a power law, and draws them from
// the senders by another. The exponents are 2.07 and 2.67.
//
// Only square roots are taken, which every machine rounds alike.
#include <algorithm>
#include <cmath>

#include "host/graph/generators.hpp"
#include "kernels/common/messages.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"

namespace hyperball {
namespace {

constexpr std::uint64_t arcs_per_host = 31;
/// A few of these are drawn by no list, which brings the sinks to 76%.
constexpr double sender_share = 0.245;

/// For the place i among `count`: at least 1, and above x in the share x^(-16/15) of the places.
double pareto_quantile(std::uint64_t i, std::uint64_t count) {
  const double share = (to_double(i) + 0.5) / to_double(count);
  return std::sqrt(std::sqrt(std::sqrt(std::sqrt(share)))) / share;
}

/// Hosts are numbered here with the senders first, and those with the most successors foremost.
class HostModel {
 public:
  explicit HostModel(const HostGraph& recipe)
      : nodes_(recipe.nodes),
        senders_(static_cast<std::uint64_t>(sender_share * to_double(nodes_))),
        seed_(recipe.seed) {
    std::uint64_t wanted = arcs_per_host * nodes_;
    for (std::uint64_t host = senders_; host < nodes_; ++host) wanted -= in_degree(host);
    // The senders' lists are stretched until they have the rest of the arcs.
    for (double step = 512; step > 0x1p-8; step /= 2) {
      std::uint64_t arcs = 0;
      for (std::uint64_t i = 0; i < senders_; ++i) arcs += degree_at(i, senders_, stretch_ + step);
      stretch_ += arcs <= wanted ? step : 0;
    }
  }

  /// Appends source, target, source, ... `taken` has a flag for each sender, and is left clear.
  void draw_list(std::uint64_t host, std::vector<bool>& taken, std::vector<std::uint64_t>& ends) const {
    taken.resize(senders_);
    const std::size_t first = ends.size();
    const std::uint64_t key = draw(draw(seed_, 0), host);
    for (std::uint64_t i = 0, left = in_degree(host); left > 0; i += 2) {
      const double u = draw_fraction(key, i);
      const auto sender =
          static_cast<std::uint64_t>(to_double(senders_) * (u * u * std::sqrt(u)) * draw_fraction(key, i + 1));
      if (sender == host || taken[sender]) continue;
      taken[sender] = true;
      ends.insert(ends.end(), {sender, 0});
      --left;
    }
    const std::uint64_t order = draw(seed_, 1);
    const std::uint64_t target = shuffled(host, nodes_, order);
    for (std::size_t i = first; i < ends.size(); i += 2) {
      taken[ends[i]] = false;
      ends[i] = shuffled(ends[i], nodes_, order);
      ends[i + 1] = target;
    }
  }

 private:
  [[nodiscard]] std::uint64_t degree_at(std::uint64_t place, std::uint64_t count, double stretch) const {
    return std::min(senders_ / 2,
                    1 + static_cast<std::uint64_t>(stretch * (pareto_quantile(place, count) - 1)));
  }
  [[nodiscard]] std::uint64_t in_degree(std::uint64_t host) const {
    return host < senders_ ? degree_at(shuffled(host, senders_, draw(seed_, 2)), senders_, stretch_)
                           : degree_at(host - senders_, nodes_ - senders_, 1);
  }

  std::uint64_t nodes_;
  std::uint64_t senders_;
  std::uint64_t seed_;
  double stretch_ = 0;
};

}  // namespace

std::uint64_t arc_draws(const HostGraph& recipe) {
  require_between("`node-count`"_msg, recipe.nodes, 1000, std::uint64_t{1} << 40U);
  return arcs_per_host * checked_node_count(recipe.nodes);
}

Node draw_arcs(const HostGraph& recipe, ArcList& arcs, const Context& context) {
  const std::uint64_t draws = arc_draws(recipe);
  const HostModel model(recipe);
  constexpr std::uint64_t hosts_per_task = 1024;
  const std::uint64_t tasks = divide_up(recipe.nodes, hosts_per_task);
  std::vector<std::vector<bool>> taken(thread_count());
  std::vector<std::vector<std::uint64_t>> ends(4 * thread_count());
  for (std::uint64_t done = 0; done < tasks; done += ends.size()) {
    context.progress({"drawing arcs", 0, {}, to_double(arcs.size()) / to_double(draws), {}});
    parallel_tasks(std::min<std::uint64_t>(ends.size(), tasks - done), [&](std::size_t i, std::size_t thread) {
      // Each task gets its share of the long lists.
      for (std::uint64_t host = done + i; host < recipe.nodes; host += tasks)
        model.draw_list(host, taken[thread], ends[i]);
    });
    for (std::vector<std::uint64_t>& some : ends) arcs.add_pairs(std::exchange(some, {}), {}, 0, 0);
  }
  return static_cast<Node>(recipe.nodes);
}

}  // namespace hyperball
