#include "kernels/cuda/balls/twin_rounds.hpp"

#include "kernels/common/parallel.hpp"

namespace hyperball::cuda {

TwinRounds::TwinRounds(const Stream& stream, const BallProblem& problem)
    : stream_(stream),
      problem_(problem),
      items_(problem),
      shares_(stream.copy_of(problem.twins.shares.data(), problem.twins.shares.size())),
      member_marks_(problem.twins.members.size()),
      seeds_(seed_capacity),
      seed_counts_(problem.twins.shares.size()) {
  std::vector<Node> groups;
  for (Node group = 0; group < problem.twins.shares.size(); ++group)
    groups.resize(problem.twins.first_member[group + 1], group);
  member_groups_ = stream.copy_of(groups.data(), groups.size());
  if (problem.node_weights.empty()) return;
  const Twins& twins = problem.twins;
  std::vector<GroupWeights> weights(twins.shares.size());
  ListScratch scratch;
  twins.leaders.for_each(0, twins.predecessors.nodes(), [&](Node leader, std::uint64_t) {
    const Node group = twins.group_of(leader);
    weights[group] = {
        twins.senders.contains(leader) && !twins.is_open(group) ? problem.node_weights[leader] : 0, 0, true};
    for (const Node predecessor : twins.predecessors.list(leader, scratch))
      weights[group].gained += problem.node_weights[predecessor];
  });
  weights_ = stream.copy_of(weights.data(), weights.size());
}

void TwinRounds::begin(const Pass& pass) {
  items_.deal(problem_, pass);
  std::vector<FirstItems::Mark> marks(problem_.twins.members.size());
  problem_.counter.visit([&]<class C>(const C&) {
    std::ranges::transform(problem_.twins.members, marks.begin(),
                           [&](Node member) { return items_.mark_of<C>(member); });
  });
  stream_.upload(member_marks_.data(), marks.data(), marks.size());
  stream_.finish();
}

/// Those of the senders from `first` up to `last`. A batch of sources thus costs only its own arcs.
void TwinRounds::list_seeds(Node first, Node last, std::vector<Seed>& seeds) const {
  const Twins& twins = problem_.twins;
  ListScratch scratch;
  std::vector<Item> bytes;
  for (Node sender = first; sender < last; ++sender) {
    if (items_[sender] == 0) continue;
    bytes.clear();
    problem_.counter.visit([&]<class C>(const C&) {
      items_.each_byte<C>(items_[sender], [&](Item byte) { bytes.push_back(byte); });
    });
    const auto sow = [&](Node group, unsigned counts) {
      for (const Item byte : bytes) seeds.push_back({group, byte & 0x3fffffffU, std::exchange(counts, 0) & 3U});
    };
    for (const Node node : twins.successors.list(sender, scratch)) {
      if (twins.leaders.contains(node)) sow(twins.group_of(node), 2);
    }
    if (twins.leaders.contains(sender) && !twins.is_open(twins.group_of(sender)))
      sow(twins.group_of(sender), 1);
  }
}

void TwinRounds::seed(const TwinRound& step, const AnyCounter& counter) {
  stream_.zero(seed_counts_);
  const std::vector<Node> bounds =
      problem_.twins.successors.blocks(seed_capacity / (problem_.node_weights.empty() ? 2 : 8));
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
  score_groups(stream_, step, counter, seed_counts_.data(), weights_.data(), seed_counts_.size());
}

void TwinRounds::follow(const TwinRound& step, const AnyCounter& counter) const {
  follow_members(stream_, step, counter,
                 {member_groups_.data(), member_marks_.data(), member_marks_.size(), shares_.size()});
}

}  // namespace hyperball::cuda
