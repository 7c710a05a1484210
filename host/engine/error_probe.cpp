#include "host/engine/error_probe.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "host/engine/random_nodes.hpp"

namespace hyperball {

bool rates_itself(const AnyCounter& counter) {
  return counter.visit([]<class C>(const C&) { return SelfRating<C>; });
}

ErrorProbe::ErrorProbe(const BallProblem& whole, const std::function<std::optional<Node>(Node)>& row_of,
                       const SumSet& sums, std::uint64_t seed)
    : counter_(whole.counter), sums_(sums) {
  for (const Node node : random_reached_nodes(whole.predecessors, most_watched, seed)) {
    const std::optional<Node> row = row_of(node);
    if (!row) continue;
    drawn_.push_back(node);
    nodes_.push_back(*row);
  }
  sums_by_slot_.resize(place(nodes_.size(), 0));
  for (std::uint64_t j = 0; j < counter_.registers; ++j) signs_.push_back(draw(seed, j) % 2 == 0 ? 1 : -1);
}

void ErrorProbe::begin(const Pass& pass) {
  pass_ = pass;
  next_round_ = 1;
  counts_.assign(nodes_.size(), {});
}

void ErrorProbe::look(BallBackend& counters, std::uint64_t round, bool last) {
  if ((round < next_round_ && !last) || round == 0 || nodes_.empty()) return;
  next_round_ = round + 1 + round / 32;
  const std::size_t row_bytes = counter_.row_bytes;
  const std::vector<std::uint8_t> before =
      std::exchange(rows_, std::vector<std::uint8_t>(nodes_.size() * row_bytes));
  counters.read_rows(nodes_, rows_);
  if (round == 1) return;  // Its counts are exact.
  const Round plan = sums_.round(round, 0);
  std::vector<double> parts(counter_.registers);
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    const std::uint8_t* row = &rows_[i * row_bytes];
    if (std::equal(row, row + row_bytes, &before[i * row_bytes])) continue;
    counter_.visit([&]<class C>(const C& typed) {
      if constexpr (SelfRating<C>) typed.rate(pass_, row, parts.data());
    });
    Parts now{};
    for (std::size_t j = 0; j < parts.size(); ++j)
      now[j % slots] += signs_[j] * parts[j] * to_double(counter_.slot_weight) / pass_.parts;
    for (std::size_t sum = 0; sum < sums_.sums.size(); ++sum) {
      for (std::size_t j = 0; j < slots; ++j)
        sums_by_slot_[place(i, sum) + j] += plan.coefficient[sum] * (now[j] - counts_[i][j]);
    }
    counts_[i] = now;
  }
}

std::vector<ErrorProbe::Watched> ErrorProbe::findings() const {
  std::vector<Watched> found;
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    const auto product = [&](Sum a, Sum b) {
      const double* first = &sums_by_slot_[place(i, sums_.find(a))];
      return std::inner_product(first, first + slots, &sums_by_slot_[place(i, sums_.find(b))], 0.0);
    };
    Watched& node = found.emplace_back(Watched{drawn_[i], {}});
    for (const Sum sum : sums_.sums) node.sums.variance[static_cast<std::size_t>(sum)] = product(sum, sum);
    if (sums_.paired()) node.sums.covariance = product(Sum::distance, Sum::others);
  }
  return found;
}

}  // namespace hyperball
