#include "host/engine/gatherers.hpp"

#include <algorithm>

#include "host/engine/calibration.hpp"

namespace hyperball {

void SumsByNode::attach(BallProblem& problem) {
  twins_ = problem.twins;
  problem.gather_into(scores.view());
}

void SumsByNode::begin(const Pass& pass, BallBackend& counters) {
  correction_ = calibrate(whole_, pass);
  if (used_) counters.clear_scores();
}

double SumsByNode::gather(const Round& /*round*/, const RoundReport& report) {
  // What the members take back is rounded apart from their groups' growth.
  return std::max(0.0, report.growth.value(whole_.counter)) * (twins_.empty() ? 1 : most_twins);
}

void SumsByNode::end(BallBackend& counters) {
  counters.pull_scores();
  finish_members(twins_, scores.view());
  used_ = true;
}

SumsBySource::SumsBySource(const SumSet& sums, const BallProblem& whole, const Partition& partition,
                           std::span<const Node> sources, std::span<const std::uint32_t> waits)
    : found(sources.size()),
      sums_(sums),
      partition_(partition),
      counter_(whole.counter),
      sources_(sources),
      waits_(waits),
      arrivals_(std::size_t{counter_.registers} * (whole.node_weights.empty() ? 1 : 2)) {}

void SumsBySource::begin(const Pass& pass, BallBackend& /*counters*/) {
  pass_ = pass;
  batch_size_ = std::min<std::size_t>(counter_.registers, sources_.size() - pass.first_source);
  longest_wait_ = std::ranges::max(waits_.subspan(pass.first_source, batch_size_));
}

void SumsBySource::start_late_sources(const Round& round, BallBackend& counters, RoundReport& report) {
  if (round.number > longest_wait_) return;
  ++report.modified;
  std::vector<Node> nodes;
  std::vector<std::size_t> numbers;
  for (std::size_t i = pass_.first_source; i < pass_.first_source + batch_size_; ++i) {
    const std::optional<Node> local = partition_.computed(sources_[i]);
    if (waits_[i] != round.number || !local) continue;
    nodes.push_back(*local);
    numbers.push_back(i);
  }
  if (nodes.empty()) return;
  std::vector<std::uint8_t> rows(nodes.size() * counter_.row_bytes);
  counters.read_rows(nodes, rows);
  counter_.visit([&]<class C>(const C& typed) {
    for (std::size_t i = 0; i < nodes.size(); ++i)
      C::add(typed.item(pass_, numbers[i]), &rows[i * typed.row_bytes]);
  });
  counters.write_rows(nodes, rows, true);
}

double SumsBySource::gather(const Round& round, const RoundReport& /*report*/) {
  if (partition_.trades_rows()) partition_.add(arrivals_);
  if (by_distance_.size() < round.number) by_distance_.push_back(round);
  const auto weights = std::span(arrivals_).last(counter_.registers);
  for (std::size_t bit = 0; bit < batch_size_; ++bit) {
    const std::size_t source = pass_.first_source + bit;
    if (arrivals_[bit] == 0 || round.number <= waits_[source]) continue;
    found[source].add(sums_, by_distance_[round.number - waits_[source] - 1], to_double(weights[bit]));
    if (!profiles.empty()) profiles[source].push_back(to_double(weights[bit]));
  }
  return 0;
}

}  // namespace hyperball
