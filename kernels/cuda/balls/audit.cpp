#include "kernels/cuda/balls/audit.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <string>
#include <vector>

namespace hyperball::cuda {

Audit::Audit(const Stream& stream, const BallProblem& problem, ListSample sample, const double* sizes)
    : stream_(stream),
      problem_(problem),
      sample_(std::move(sample)),
      row_vectors_(sample_.nodes.size() * (problem.counter.row_bytes / sizeof(uint4))),
      sizes_(sizes),
      nodes_(stream.copy_of(sample_.nodes.data(), sample_.nodes.size())),
      copy_(row_vectors_ + divide_up(sample_.lists(), 2)),
      kept_(audited_states.size() * copy_.size()) {
  stream.zero(copy_);
}

void Audit::begin(const Pass& pass, std::uint64_t round) {
  pass_ = pass;
  first_round_ = round;
  ++passes_;
}

uint4* Audit::kept(std::uint64_t round) const {
  const auto* found = std::ranges::find(audited_states, round - first_round_);
  if (found == audited_states.end() || !std::has_single_bit(passes_)) return nullptr;
  return kept_.data() + static_cast<std::size_t>(found - audited_states.begin()) * copy_.size();
}

Snapshot Audit::snapshot(std::uint64_t round) const {
  if (kept(round) == nullptr) return {};
  return {{nodes_.data(), copy_.data(), static_cast<unsigned>(row_vectors_)},
          sizes_,
          reinterpret_cast<double*>(copy_.data() + row_vectors_),
          sizes_ != nullptr ? static_cast<unsigned>(sample_.lists()) : 0};
}

void Audit::keep(std::uint64_t round) const {
  if (kept(round) != nullptr) stream_.download(kept(round), copy_.data(), copy_.size());
}

/// In round 0, or for a group of twins in round 1.
template <class C>
bool Audit::starts_rightly(const C& counter, std::size_t place) const {
  const Twins& twins = problem_.twins;
  const IndexedSet senders = problem_.original_senders();
  std::vector<std::uint8_t> row(counter.row_bytes);
  const auto add = [&](Node node) {
    if (!senders.contains(node)) return;
    const std::uint64_t index = senders.index(node);
    C::add(counter.item(pass_, problem_.sender_number(index)), row.data());
  };
  if (const Node node = sample_.nodes[place]; twins.empty()) {
    add(node);
  } else if (twins.has_leader(node)) {
    ListScratch scratch;
    std::ranges::for_each(twins.predecessors.list(twins.leader_of(node), scratch), add);
    if (!twins.is_open(node)) add(twins.leader_of(node));
  } else {
    return true;  // Another rank's row may have come in by now.
  }
  const auto* found = reinterpret_cast<const char*>(kept(twins.empty() ? 0 : 1));
  return std::memcmp(row.data(), found + place * row.size(), row.size()) == 0;
}

template <class C>
bool Audit::grows_rightly(const C& counter, const Round& round, std::size_t list) const {
  const auto* before = reinterpret_cast<const char*>(kept(round.number - 1));
  const auto* after = reinterpret_cast<const char*>(kept(round.number));
  const std::size_t bytes = counter.row_bytes;
  std::vector<std::uint32_t> row(bytes / 4);
  std::vector<std::uint32_t> other(bytes / 4);
  std::memcpy(row.data(), before + list * bytes, bytes);
  // A predecessor that did not change has nothing to add, so all are merged.
  for (std::size_t at = sample_.bounds[list]; at < sample_.bounds[list + 1]; ++at) {
    std::memcpy(other.data(), before + at * bytes, bytes);
    for (std::size_t i = 0; i < row.size(); ++i) row[i] = C::merge(row[i], other[i]);
  }
  if (sample_.bounds[list + 1] - sample_.bounds[list] < problem_.predecessors.degree(sample_.nodes[list])) {
    // Of a list that was thinned, the new row can only be held to cover what is there.
    std::memcpy(other.data(), after + list * bytes, bytes);
    return std::ranges::equal(
        row, other, [](std::uint32_t least, std::uint32_t found) { return C::merge(least, found) == found; });
  }
  const auto size_in = [&](const char* state) {
    double size = 0;
    std::memcpy(&size, state + row_vectors_ * sizeof(uint4) + list * sizeof size, sizeof size);
    return size;
  };
  double size = size_in(before);
  double scale = 1;
  const Scores scores{.size = &size, .scale = problem_.scores.scale != nullptr ? &scale : nullptr};
  const bool changed = std::memcmp(row.data(), before + list * bytes, bytes) != 0;
  const Tally tally = tally_row(counter, reinterpret_cast<const std::uint8_t*>(row.data()));
  const bool by_degree = round.number == 1 && !C::batched;
  if (sizes_ != nullptr && by_degree) {
    grow_ball(counter, scores, round, 0, size + to_double(sample_.bounds[list + 1] - sample_.bounds[list]));
    if (scores.scale != nullptr && changed) anchor_ball(counter, scores, round, 0, counter.estimate(tally));
  } else if (sizes_ != nullptr && changed) {
    grow_ball(counter, scores, round, 0, counter.estimate(tally));
    if constexpr (Settling<C>) {
      for (std::size_t i = 0, end = counter.settles(tally) ? row.size() : 0; i < end; ++i)
        row[i] = C::settled(row[i]);
    }
  }
  const bool adds_weights = !problem_.node_weights.empty() && (by_degree || C::batched);
  return std::memcmp(row.data(), after + list * bytes, bytes) == 0 &&
         (adds_weights || std::abs(size_in(after) - size) <= 1e-12 * size);
}

void Audit::check(const Round& round) const {
  if (kept(round.number - 1) == nullptr || kept(round.number) == nullptr) return;
  const auto require = [&](bool right, std::size_t place) {
    if (right) return;
    throw WrongResult("the GPU's counter of node number " + std::to_string(sample_.nodes[place]) +
                      " differs from the CPU's in round " + std::to_string(round.number));
  };
  problem_.counter.visit([&](const auto& counter) {
    if (round.number == 1 && problem_.node_weights.empty()) {
      for (std::size_t place = 0; place < sample_.nodes.size(); ++place)
        require(starts_rightly(counter, place), place);
    }
    for (std::size_t list = 0; list < sample_.lists() && (round.number > 1 || problem_.twins.empty()); ++list)
      require(grows_rightly(counter, round, list), list);
  });
}

}  // namespace hyperball::cuda
