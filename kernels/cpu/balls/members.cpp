#include "kernels/cpu/balls/members.hpp"

#include <bit>

#include "kernels/common/parallel.hpp"

namespace hyperball::cpu {

template <class C>
void Members::follow_one(const RoundJob& job, const FirstItems& items, Node group, GrowthSum& own) {
  const Twins& twins = job.problem->twins;
  const std::uint8_t* row = twins.is_open(group) ? job.current_row(group) : nullptr;
  bool waiting = false;
  for (Node member = twins.first_member[group]; member < twins.first_member[group + 1]; ++member) {
    const std::uint64_t entry = twins.shares.size() + member;
    if (job.round.number > 1 && has_joined(job.scores, entry)) continue;
    const auto [item, weight] = items.mark_of<C>(twins.members[member]);
    const std::uint8_t byte = item == 0 ? 0 : row[item_register(item)];
    const bool held = C::merge(byte, item_value(item)) == byte;
    own.add(job.counter, follow_group(job.counter, job.scores, job.round, group, entry, held, weight));
    waiting = waiting || !held;
  }
  if (!waiting) waiting_[group / 64] &= ~(std::uint64_t{1} << (group % 64));
}

GrowthSum Members::follow(const RoundJob& job, const FirstItems& items, const Frontier& frontier) {
  const std::size_t groups = job.problem->twins.shares.size();
  const std::uint64_t* modified = frontier.modified();
  std::vector<GrowthSum> parts(thread_count());
  job.counter.visit([&]<class C>(const C&) {
    if (job.round.number > 1 && frontier.tiny()) {
      for (const Node group : frontier.modified_nodes()) {
        if (has_bit(waiting_.data(), group)) follow_one<C>(job, items, group, parts[0]);
      }
      return;
    }
    parallel_ranges(waiting_.size(), 128, [&](std::size_t first, std::size_t last, std::size_t thread) {
      GrowthSum own;
      for (std::size_t word = first; word < last; ++word) {
        for (std::uint64_t left = waiting_[word] & (job.round.number == 1 ? ~std::uint64_t{0} : modified[word]);
             left != 0; left &= left - 1) {
          const std::size_t group = word * 64 + static_cast<std::size_t>(std::countr_zero(left));
          if (group < groups) follow_one<C>(job, items, static_cast<Node>(group), own);
        }
      }
      parts[thread].add(own);
    });
  });
  for (std::size_t thread = 1; thread < parts.size(); ++thread) parts[0].add(parts[thread]);
  return parts[0];
}

}  // namespace hyperball::cpu
