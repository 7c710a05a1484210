#include "kernels/cuda/balls/twin_rounds.hpp"

#include "kernels/balls/ball_setup.hpp"

namespace hyperball::cuda {

TwinRounds::TwinRounds(const Stream& stream, const BallProblem& problem)
    : stream_(stream),
      problem_(problem),
      items_(problem.twins.predecessors.nodes()),
      shares_(stream.copy_of(problem.twins.shares.data(), problem.twins.shares.size())),
      member_items_(problem.twins.members.size()),
      seeds_(seed_capacity),
      seed_counts_(problem.twins.shares.size()) {
  std::vector<Node> groups;
  for (Node group = 0; group < problem.twins.shares.size(); ++group)
    groups.resize(problem.twins.first_member[group + 1], group);
  member_groups_ = stream.copy_of(groups.data(), groups.size());
}

void TwinRounds::begin(const Pass& pass) {
  deal_items(problem_, pass, items_);
  std::vector<Item> items(problem_.twins.members.size());
  std::ranges::transform(problem_.twins.members, items.begin(), [&](Node member) { return items_[member]; });
  stream_.upload(member_items_.data(), items.data(), items.size());
  stream_.finish();
}

/// Those of the senders from `first` up to `last`. A batch of sources thus costs only its own arcs.
void TwinRounds::list_seeds(Node first, Node last, std::vector<Seed>& seeds) const {
  const Twins& twins = problem_.twins;
  ListScratch scratch;
  for (Node sender = first; sender < last; ++sender) {
    if (items_[sender] == 0) continue;
    Seed seed{0, 0, 0};
    seed.item =
        problem_.counter.visit([&]<class C>(const C&) { return C::as_byte(items_[sender]); }) & 0x7fffffffU;
    for (const Node node : twins.successors.list(sender, scratch)) {
      if (twins.leaders.contains(node)) seeds.emplace_back(seed).group = twins.group_of(node);
    }
    seed.own = 1;
    if (twins.leaders.contains(sender) && !twins.is_open(seed.group = twins.group_of(sender)))
      seeds.push_back(seed);
  }
}

void TwinRounds::seed(const TwinRound& step, const AnyCounter& counter) {
  stream_.zero(seed_counts_);
  const std::vector<Node> bounds = problem_.twins.successors.blocks(seed_capacity / 2);
  std::vector<std::vector<Seed>> lists(thread_count());
  for (std::size_t first = 0; first + 1 < bounds.size(); first += lists.size()) {
    parallel_tasks(smaller(lists.size(), bounds.size() - 1 - first), [&](std::size_t i, std::size_t) {
      list_seeds(bounds[first + i], bounds[first + i + 1], lists[i]);
    });
    for (const std::vector<Seed>& seeds : lists) {
      for (std::size_t done = 0; done < seeds.size(); done += seed_capacity) {
        const std::uint64_t count = smaller<std::uint64_t>(seed_capacity, seeds.size() - done);
        stream_.upload(seeds_.data(), &seeds[done], count);
        add_to_rows(stream_, step, counter, seeds_.data(), count, seed_counts_.data());
      }
    }
    if (std::ranges::any_of(lists, [](const std::vector<Seed>& seeds) { return !seeds.empty(); }))
      stream_.finish();
    for (std::vector<Seed>& seeds : lists) seeds.clear();
  }
  score_groups(stream_, step, counter, seed_counts_.data(), seed_counts_.size());
}

void TwinRounds::follow(const TwinRound& step, const AnyCounter& counter) const {
  follow_members(stream_, step, counter,
                 {member_groups_.data(), member_items_.data(), member_items_.size(), shares_.size()});
}

}  // namespace hyperball::cuda
