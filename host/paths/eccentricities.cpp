// A pair of searches from p gives its eccentricity e. For v in the same strong component, e - d(p, v) <= ecc(v)
// <= d(v, p) + e, and for any v, d(v, p) <= ecc(v) (Takes and Kosters). Upper bounds pass from component to
// component through a pivot in each (Borassi and others). Searches start by turns from the highest upper and
// the lowest lower bound, and from the far ends of the searches before.
//
// Once the search to a far node has been made, every lower bound holds the distance to it. So with the furthest
// nodes from a centre c done, ecc(v) is its lower bound, or at most d(v, c) plus the distance to the next
// (Crescenzi and others).
#include "host/paths/eccentricities.hpp"

#include <queue>

#include "host/base/machine.hpp"
#include "host/base/words.hpp"
#include "host/graph/strong_components.hpp"
#include "host/graph/weak_components.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball {
namespace {

/// Sums of lengths in different orders differ by less.
constexpr double rounding = 1 + 1e-12;
constexpr std::size_t most_jobs = 8;

template <class Visit>
void for_arcs_of(const Lists& lists, bool lengths, Node node, ListScratch& scratch, Visit visit) {
  const Csr row = lists.slice(node, node + 1, scratch);
  for (std::uint64_t arc = row.offsets[0]; arc < row.offsets[1]; ++arc)
    visit(row.targets[arc], lengths ? row.weights[arc] : 1);
}

/// Dijkstra's algorithm on the graph's own lists, for small parts of it. It takes time only for what it
/// reaches.
struct NearbySearch {
  using Entry = std::pair<double, Node>;

  /// Goes only where `allows(node)` and `distances` is unreached, sets that, and calls `settle(node,
  /// distance)`.
  template <class Allows, class Settle>
  void run(const Lists& lists, Node source, Allows allows, Settle settle) {
    const auto reach = [&](Node node, double distance) {
      distances[node] = distance;
      heap.emplace(distance, node);
    };
    for (reach(source, 0); !heap.empty();) {
      const Entry entry = heap.top();
      heap.pop();
      if (entry.first > distances[entry.second]) continue;
      settle(entry.second, entry.first);
      for_arcs_of(lists, lengths, entry.second, scratch, [&](Node next, double length) {
        if (allows(next) && entry.first + length < distances[next]) reach(next, entry.first + length);
      });
    }
  }

  bool lengths;
  std::vector<double>& distances;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> heap{};
  ListScratch scratch = {};
};

}  // namespace

Eccentricities::Eccentricities(const BallGraph& graph, const LengthGraph* lengths, double cap, Bulk bulk,
                               const Context& context)
    : graph_(graph),
      lengths_(lengths),
      cap_(cap),
      bulk_(std::move(bulk)),
      context_(context),
      directed_(graph.directed()),
      upper_(graph.successors.nodes(), cpu::unreached),
      searched_(upper_.size()),
      used_as_end_(upper_.size()),
      dijkstras_(make_dijkstras(graph.successors.nodes(),
                                lengths != nullptr ? std::min(most_jobs, thread_count()) : 0)) {
  if (upper_.empty()) return;
  while (lengths == nullptr && by_arcs_.size() < std::min(most_jobs, thread_count()))
    by_arcs_.emplace_back(graph.successors.nodes());
  find_components();
  parallel_tasks(directed_ ? 2 : 1, [&](std::size_t task, std::size_t) {
    search_components(task == 0 ? graph.predecessors : graph.successors, task == 0 ? from_pivot_ : to_pivot_);
  });
  if (!directed_) to_pivot_ = from_pivot_;
  lower_ = to_pivot_;
  for (Node node = 0; node < lower_.size(); ++node) lower_[node] = pivot_[node] == core_ ? 0 : lower_[node];
  search_from({&core_, 1});
  if (!directed_) spread_upper_bounds(upper_, {});
}

double Eccentricities::bytes(Node nodes) {
  return static_cast<double>(nodes) *
         to_double(6 * sizeof(double) + 6 * sizeof(Node) + (most_jobs + 1) * sizeof(Reached) +
                   std::min(most_jobs, thread_count()) * BreadthFirst::bytes_per_node);
}

void Eccentricities::find_components() {
  const Lists& lists = graph_.predecessors;
  const Node nodes = lists.nodes();
  sinks_first_.reserve(nodes);
  const Buffer<Node> names = strong_components(lists, false, context_, &sinks_first_);
  const auto paths = [&](Node node) {
    return to_double(lists.degree(node)) * to_double(graph_.successors.degree(node));
  };
  pivot_.resize(nodes);
  std::vector<Node> sizes(nodes);
  // Of several largest components, the one with the first node is the core.
  std::pair<std::size_t, Node> largest{0, 0};
  for (std::size_t first = 0, last = 0; first < nodes; first = last) {
    while (last < nodes && names[sinks_first_[last]] == names[sinks_first_[first]]) ++last;
    const std::span members(&sinks_first_[first], last - first);
    std::sort(members.begin(), members.end());
    const Node pivot = std::ranges::max(members, {}, paths);
    for (const Node node : members) pivot_[node] = pivot;
    if (const std::pair<std::size_t, Node> own{members.size(), nodes - members[0]}; own > largest) {
      largest = own;
      core_ = pivot;
    }
    sizes[pivot] = static_cast<Node>(members.size());
  }
  in_largest_.resize(nodes);
  for (Node node = 0; node < nodes; ++node) in_largest_[node] = sizes[pivot_[node]] == largest.first;
  island_ = weak_components(lists, context_);
}

/// From each pivot within its component, but for the core's, whose searches go further.
void Eccentricities::search_components(const Lists& lists, std::vector<double>& distances) const {
  distances.assign(pivot_.size(), cpu::unreached);
  NearbySearch nearby{lengths_ != nullptr, distances};
  for (Node pivot = 0; pivot < pivot_.size(); ++pivot) {
    if (pivot_[pivot] == pivot && pivot != core_)
      nearby.run(
          lists, pivot, [&](Node next) { return pivot_[next] == pivot; }, [](Node, double) {});
  }
}

/// In each weak component but the core's, from its two most telling open nodes. No two components share an
/// arc, so all this costs no more than the searches from two nodes of a connected graph.
void Eccentricities::search_islands(std::vector<Node> open) {
  std::erase_if(open, [&](Node node) { return island_[node] == island_[core_]; });
  if (open.empty()) return;
  std::ranges::stable_sort(open, {}, [&](Node node) { return island_[node]; });
  std::vector<double> distances(pivot_.size(), cpu::unreached);
  NearbySearch nearby{lengths_ != nullptr, distances};
  Search job;
  const auto search = [&](Node source, bool own) {
    job.source = source;
    job.own = own;
    job.reached.clear();
    nearby.run(
        own ? graph_.predecessors : graph_.successors, source, [](Node) { return true; },
        [&](Node node, double distance) {
          job.reached.push_back({node, distance});
        });
    for (const Reached& member : job.reached) distances[member.node] = cpu::unreached;
    learn(job);
  };
  const std::size_t far_ends = far_ends_.size();
  for (auto first = open.begin(), last = first; first != open.end(); first = last) {
    last = std::find_if(first, open.end(), [&](Node node) { return island_[node] != island_[*first]; });
    for (const Node source : telling_nodes({first, last})) {
      if (!is_open(source)) continue;
      search(source, true);
      if (directed_) search(source, false);
    }
  }
  far_ends_.resize(far_ends);
}

/// One that may be central, and one that may be remote.
std::array<Node, 2> Eccentricities::telling_nodes(std::span<const Node> open) const {
  const auto degree = [&](Node node) { return to_double(graph_.predecessors.degree(node)); };
  return {std::ranges::min(
              open, {}, [&](Node node) { return std::tuple(!in_largest_[node], lower_[node], -degree(node)); }),
          std::ranges::max(open, {}, [&](Node node) { return std::pair(upper_[node], -degree(node)); })};
}

/// Tightens bounds on the distance to the furthest node that is not `ignored`. No path leads on from an ignored
/// node to another.
void Eccentricities::spread_upper_bounds(std::vector<double>& upper, const std::vector<bool>& ignored) {
  ListScratch scratch;
  for (std::size_t first = 0, last = 0; first < sinks_first_.size(); first = last) {
    const Node pivot = pivot_[sinks_first_[first]];
    // A search from the pivot has left nothing to gain from the components after it.
    const bool known = ignored.empty() ? searched_[pivot] : ignored[pivot];
    double bound = known ? upper[pivot] : 0;
    for (; last < sinks_first_.size() && pivot_[sinks_first_[last]] == pivot; ++last) {
      const Node node = sinks_first_[last];
      if (known) continue;
      bound = std::max(bound, from_pivot_[node]);
      if (!directed_) continue;
      for_arcs_of(graph_.predecessors, lengths_ != nullptr, node, scratch, [&](Node next, double length) {
        if (pivot_[next] == pivot || (!ignored.empty() && ignored[next])) return;
        bound = std::max(bound, from_pivot_[node] + length + upper[next]);
        if (graph_.predecessors.degree(node) == 1) lower_[node] = std::max(lower_[node], length + lower_[next]);
      });
    }
    bound = std::min(bound, upper[pivot]);
    for (const Node node : std::span(&sinks_first_[first], last - first))
      upper[node] = std::min(upper[node], to_pivot_[node] + bound);
  }
}

void Eccentricities::search(Search& job, std::size_t thread) {
  job.reached.clear();
  if (lengths_ != nullptr) {
    dijkstras_[thread].search(job.own ? lengths_->predecessors() : lengths_->successors(),
                              lengths_->place[job.source], cpu::unreached, [&](Node node, double distance) {
                                job.reached.push_back({lengths_->order[node], distance});
                                return true;
                              });
    return;
  }
  const BallGraph way = job.own ? graph_ : graph_.reversed();
  const auto note = [&](Node node, Node, Node distance) {
    job.reached.push_back({node, static_cast<double>(distance)});
    return true;
  };
  job.reached.reserve(way.predecessors.nodes());
  by_arcs_[thread].search(way.predecessors, job.source, note, to_the_end, &way.successors);
  by_arcs_[thread].forget();
}

void Eccentricities::learn(const Search& job) {
  const Node pivot = pivot_[job.source];
  if (job.own || !directed_) {
    const Reached far = std::ranges::max(job.reached, {}, &Reached::distance);
    for (const auto& [node, distance] : job.reached) {
      // A difference that is small beside its terms is mostly their rounding.
      if (pivot_[node] == pivot && far.distance - distance > 1e-4 * far.distance)
        lower_[node] = std::max(lower_[node], far.distance - distance);
    }
    lower_[job.source] = upper_[job.source] = far.distance;
    searched_[job.source] = true;
    if (job.own) far_ends_.push_back(far.node);
    if (directed_ && pivot == core_ && beyond_core_.empty()) {
      std::vector<bool> within(pivot_.size());
      for (const Reached& member : job.reached) within[member.node] = true;
      beyond_core_.assign(pivot_.size(), cpu::unreached);
      spread_upper_bounds(beyond_core_, within);
    }
  }
  if (job.own && directed_) return;
  used_as_end_[job.source] = true;
  const double onward = upper_[job.source];
  const bool central = pivot == core_ && directed_;
  for (const auto& [node, distance] : job.reached) {
    lower_[node] = std::max(lower_[node], distance);
    if (pivot_[node] == pivot) {
      upper_[node] = std::min(upper_[node], distance + onward);
    } else if (central) {
      upper_[node] = std::min(upper_[node], std::max(distance + onward, beyond_core_[node]));
    }
  }
}

void Eccentricities::take_centre(const Search& own, const Search& other_way) {
  if (pivot_[own.source] != core_ || upper_[own.source] >= central_) return;
  central_ = upper_[own.source];
  fringe_ = own.reached;
  if (lengths_ != nullptr) std::ranges::stable_sort(fringe_, {}, &Reached::distance);
  to_centre_.assign(pivot_.size(), cpu::unreached);
  for (const auto& [node, distance] : other_way.reached) to_centre_[node] = distance;
}

void Eccentricities::bound_by_fringe() {
  while (!fringe_.empty() && used_as_end_[fringe_.back().node]) fringe_.pop_back();
  const double onward = fringe_.empty() ? 0 : fringe_.back().distance;
  for (Node node = 0; node < upper_.size(); ++node) {
    const double beyond = directed_ && pivot_[node] != core_ ? beyond_core_[node] : 0;
    upper_[node] = std::min(upper_[node], std::max({lower_[node], to_centre_[node] + onward, beyond}));
  }
}

void Eccentricities::search_from(std::span<const Node> sources) {
  std::size_t count = 0;
  const auto add = [&](Node source, bool own) {
    if (count == jobs_.size()) jobs_.emplace_back();
    jobs_[count].source = source;
    jobs_[count++].own = own;
  };
  for (const Node source : sources) {
    add(source, true);
    if (directed_) add(source, false);
  }
  const std::size_t pairs = count;
  const auto add_end = [&](Node end) {
    const auto is_same = [&](const Search& job) { return job.source == end; };
    if (!used_as_end_[end] && std::ranges::none_of(std::span(jobs_).first(count), is_same)) add(end, false);
  };
  for (const Node end : std::exchange(far_ends_, {})) add_end(end);
  for (auto far = fringe_.rbegin(); far != fringe_.rend() && count < pairs + most_jobs / 2; ++far)
    add_end(far->node);
  const ThreadScope team(std::min(most_jobs, thread_count()));
  parallel_tasks(count, [&](std::size_t i, std::size_t thread) { search(jobs_[i], thread); });
  for (const Search& job : std::span(jobs_).first(count)) learn(job);
  for (std::size_t i = 0; i < pairs; i += directed_ ? 2 : 1)
    take_centre(jobs_[i], jobs_[directed_ ? i + 1 : i]);
  searches_ += count;
  bound_by_fringe();
  if (directed_) spread_upper_bounds(upper_, {});
}

bool Eccentricities::is_open(Node node) const { return std::min(upper_[node], cap_) > lower_[node] * rounding; }

std::vector<Node> Eccentricities::open_nodes(bool all) const {
  double longest = 0;
  double shortest = cap_;
  for (Node node = 0; node < lower_.size(); ++node) {
    longest = std::max(longest, lower_[node]);
    if (in_largest_[node]) shortest = std::min(shortest, upper_[node]);
  }
  std::vector<Node> open;
  for (Node node = 0; node < lower_.size(); ++node) {
    const bool extreme = std::min(upper_[node], cap_) > longest * rounding ||
                         (in_largest_[node] && lower_[node] * rounding < shortest);
    if ((all || extreme) && is_open(node)) open.push_back(node);
  }
  return open;
}

std::uint64_t Eccentricities::settle(bool all, std::uint64_t budget) {
  while (true) {
    const std::vector<Node> open = open_nodes(all);
    context_.progress({"bounding eccentricities", 0, {}, {}, counted(open.size(), "node") + " open"});
    const std::uint64_t left = budget - std::min(budget, searches_);
    // Bulk takes over when it costs less than has been spent, or at the last moment.
    const double cost = bulk_.cost(open.size(), diameter().value);
    if (!open.empty() && cost <= static_cast<double>(left) &&
        (cost <= to_double(searches_) || cost + most_jobs > static_cast<double>(left))) {
      const std::vector<double> found = bulk_.search(open);
      for (std::size_t i = 0; i < open.size(); ++i) lower_[open[i]] = upper_[open[i]] = found[i];
      searches_ += static_cast<std::uint64_t>(cost);
      continue;
    }
    if (open.empty() || left < most_jobs) return open.size();

    const std::array<Node, 2> sources = telling_nodes(open);
    search_islands(open);
    search_from(std::span(sources).first(sources[0] == sources[1] ? 1 : 2));
  }
}

void Eccentricities::raise(std::span<const double> lower_bounds) {
  for (std::size_t node = 0; node < lower_.size(); ++node)
    lower_[node] = std::max(lower_[node], lower_bounds[node]);
}

void Eccentricities::settle_extremes(std::uint64_t budget) { settle(false, budget); }

std::uint64_t Eccentricities::settle_all(std::uint64_t budget) { return settle(true, budget); }

double Eccentricities::greatest_upper_bound() const {
  return upper_.empty() ? 0 : std::min(cap_, std::ranges::max(upper_));
}

Eccentricities::Extreme Eccentricities::diameter() const {
  const double longest = lower_.empty() ? 0 : std::min(cap_, std::ranges::max(lower_));
  return {longest, greatest_upper_bound() <= longest * rounding};
}

Eccentricities::Extreme Eccentricities::radius() const {
  double least = lower_.empty() ? 0 : cap_;
  double most = least;
  for (Node node = 0; node < lower_.size(); ++node) {
    if (!in_largest_[node]) continue;
    least = std::min(least, lower_[node]);
    most = std::min(most, upper_[node]);
  }
  return {most, most <= least * rounding};
}

std::vector<Node> Eccentricities::core() const {
  std::vector<Node> members;
  std::ranges::copy_if(sinks_first_, std::back_inserter(members), [&](Node node) { return in_largest_[node]; });
  return members;
}

std::vector<double> Eccentricities::lower_bounds() const {
  std::vector<double> bounds = lower_;
  for (double& bound : bounds) bound = std::min(bound, cap_);
  return bounds;
}

}  // namespace hyperball
