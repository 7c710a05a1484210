#include "host/engine/totals.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

namespace hyperball {

Totals::Totals(Node entries, SumSet sums, Folding folding, std::uint32_t parts, std::uint32_t guarded_registers,
               const Storage& storage)
    : entries_(entries),
      sums_(std::move(sums)),
      folding_(folding),
      parts_(parts),
      guarded_registers_(guarded_registers),
      storage_(storage),
      exact_(divide_up(entries, 64)) {
  const auto add_column = [&](std::vector<double*>& columns) {
    columns.push_back(owned_.emplace_back(storage_.zeros<double>(entries)).data());
  };
  if (folding == Folding::single) return;
  while (values_.size() < sums_.columns()) add_column(values_);
  if (folding == Folding::add) return;
  while (spreads_.size() < sums_.sums.size() + (sums_.paired() ? 1 : 0)) add_column(spreads_);
  while (parts > 1 && run_sums_.size() < sums_.sums.size()) add_column(run_sums_);
}

ScoreColumns Totals::new_scores(Node entries, bool anchored) const {
  const auto sums = static_cast<unsigned>(sums_.sums.size());
  return {entries, sums, sums_.eccentricity, anchored,
          storage_.zeros<double>(ScoreColumns::count(sums, sums_.eccentricity, anchored) *
                                 ScoreColumns::stride(entries))};
}

void Totals::fold(const PassState& pass, ScoreColumns& columns) {
  if (folding_ == Folding::add ? growth.empty() : passes % parts_ == 0) growth.emplace_back();
  ++passes;
  unions += pass.unions;
  std::vector<double>& pairs = growth.back();
  pairs.resize(std::max(pairs.size(), pass.growth.size()));
  for (std::size_t t = 0; t < pass.growth.size(); ++t) pairs[t] += pass.growth[t] / parts_;
  if (folding_ == Folding::single) {
    taken_ = std::move(columns);
    for (const std::span<double> column : taken_.columns()) values_.push_back(column.data());
    values_.erase(values_.begin());
    return;
  }
  const Scores& scores = columns.view();
  parallel_ranges(entries_, 1U << 16U, [&](std::size_t first, std::size_t last, std::size_t) {
    if (folding_ == Folding::average) {
      fold_run(scores, first, last);
    } else {
      add_in(scores, values_, first, last);
    }
    // Every pass gives a lower bound.
    for (std::size_t node = first; node < last && sums_.eccentricity; ++node) {
      values_.back()[node] = std::max(values_.back()[node], scores.eccentricity[node]);
    }
  });
}

void Totals::add_in(const Scores& scores, std::span<double* const> sums, std::size_t first, std::size_t last) {
  const double share = 1.0 / parts_;
  for (std::size_t i = 0; i < sums_.sums.size(); ++i) {
    for (std::size_t node = first; node < last; ++node) {
      if (parts_ == 1 || !is_exact(static_cast<Node>(node))) sums[i][node] += scores.sums[i][node] * share;
    }
  }
}

void Totals::fold_run(Scores scores, std::size_t first, std::size_t last) {
  if (parts_ > 1) add_in(scores, run_sums_, first, last);
  if (passes % parts_ != 0) return;
  std::ranges::copy(run_sums_, scores.sums);
  average_in(scores, first, last);
  guard_tiny_balls(scores, first, last);
  for (double* sums : run_sums_) std::fill(sums + first, sums + last, 0);
}

void Totals::average_in(const Scores& scores, std::size_t first, std::size_t last) {
  const double count = to_double(runs());
  const double keep = (count - 1) / count;
  if (sums_.paired()) {
    const std::size_t a = sums_.find(Sum::distance);
    const std::size_t b = sums_.find(Sum::others);
    for (std::size_t node = first; node < last; ++node) {
      if (is_exact(static_cast<Node>(node))) continue;
      spreads_.back()[node] +=
          keep * (scores.sums[a][node] - values_[a][node]) * (scores.sums[b][node] - values_[b][node]);
    }
  }
  for (std::size_t i = 0; i < sums_.sums.size(); ++i) {
    for (std::size_t node = first; node < last; ++node) {
      if (is_exact(static_cast<Node>(node))) continue;
      const double deviation = scores.sums[i][node] - values_[i][node];
      values_[i][node] += deviation / count;
      spreads_[i][node] += keep * deviation * deviation;
    }
  }
}

// The count of a ball of k nodes in m registers is raised by about k / 2m, for those that may share a register.
// While k^2 < m, often none do in any run, and the runs then agree on a count that is too high. So each run
// adds the square of twice that share, fading out as k^2 nears m. A whole number is no estimate.
void Totals::guard_tiny_balls(const Scores& scores, std::size_t first, std::size_t last) {
  for (std::size_t node = first; node < last && guarded_registers_ > 0; ++node) {
    const double size = scores.size[node];
    const double crowding = size * size / guarded_registers_;
    if (crowding >= 1 || size == std::floor(size) || is_exact(static_cast<Node>(node))) continue;
    for (std::size_t i = 0; i < sums_.sums.size(); ++i)
      spreads_[i][node] +=
          scores.sums[i][node] * scores.sums[i][node] * crowding * (1 - crowding) / guarded_registers_ / parts_;
  }
}

void Totals::transfer(Archive& archive) {
  archive.number(passes);
  archive.number(unions);
  std::uint64_t runs = growth.size();
  archive.number(runs);
  archive.expect(runs);
  growth.resize(runs);
  for (std::vector<double>& run : growth) archive.list(run);
  if (passes == 0) return;
  while (values_.size() < sums_.columns()) {
    values_.push_back(owned_.emplace_back(storage_.zeros<double>(entries_)).data());
  }
  for (const std::vector<double*>* columns : {&values_, &spreads_, &run_sums_}) {
    for (double* column : *columns) archive.column({column, entries_});
  }
}

void Totals::set_exact(Node entry, const NodeSums& sums) {
  for (std::size_t i = 0; i < sums_.sums.size(); ++i)
    values_[i][entry] = sums.value[static_cast<std::size_t>(sums_.sums[i])];
  if (sums_.eccentricity) values_.back()[entry] = sums.eccentricity;
  for (double* spread : spreads_) spread[entry] = 0;
  std::atomic_ref(exact_[entry / 64]).fetch_or(std::uint64_t{1} << (entry % 64), std::memory_order_relaxed);
}

NodeSums Totals::at(Node entry) const {
  NodeSums node;
  const double count = to_double(runs());
  const double scale = spreads_.empty() || count < 2 ? 0 : 1 / (count * (count - 1));
  for (std::size_t i = 0; i < sums_.sums.size(); ++i) {
    const auto sum = static_cast<std::size_t>(sums_.sums[i]);
    node.value[sum] = values_[i][entry];
    if (scale > 0) node.variance[sum] = spreads_[i][entry] * scale;
  }
  if (scale > 0 && sums_.paired()) node.covariance = spreads_.back()[entry] * scale;
  if (sums_.eccentricity) node.eccentricity = values_.back()[entry];
  return node;
}

}  // namespace hyperball
