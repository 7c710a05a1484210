#include "host/engine/gatherers.hpp"

#include "host/engine/calibration.hpp"

namespace hyperball {

void SumsByNode::begin(const Pass& pass, BallBackend& counters) {
  correction_ = calibrate(whole_, pass);
  if (used_) counters.clear_scores();
}

void SumsByNode::end(BallBackend& counters) {
  counters.pull_scores();
  used_ = true;
}

SumsBySource::SumsBySource(const SumSet& sums, const BallProblem& whole, const Partition& partition,
                           std::size_t sources)
    : found(sources),
      sums_(sums),
      partition_(partition),
      registers_(whole.counter.registers),
      arrivals_(registers_ * (whole.node_weights.empty() ? 1 : 2)) {}

double SumsBySource::gather(const Round& round, const RoundReport& /*report*/) {
  partition_.add(arrivals_);
  const auto weights = std::span(arrivals_).last(registers_);
  for (std::size_t bit = 0; bit < registers_; ++bit) {
    if (arrivals_[bit] == 0) continue;
    NodeSums& source = found[first_source_ + bit];
    for (std::size_t i = 0; i < sums_.sums.size(); ++i)
      source.value[static_cast<std::size_t>(sums_.sums[i])] += round.coefficient[i] * to_double(weights[bit]);
    source.eccentricity = to_double(round.number);
    if (!profiles.empty()) profiles[first_source_ + bit].push_back(to_double(weights[bit]));
  }
  return 0;
}

}  // namespace hyperball
