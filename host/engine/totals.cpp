#include "host/engine/totals.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/base/scratch_file.hpp"

namespace hyperball {

Totals::Totals(Node nodes, SumSet sums, Folding folding, std::uint32_t guarded_registers, bool on_disk,
               const Context& context)
    : nodes_(nodes),
      sums_(std::move(sums)),
      folding_(folding),
      guarded_registers_(guarded_registers),
      on_disk_(on_disk),
      context_(context) {
  const auto add_column = [&](std::vector<double*>& columns) {
    columns.push_back(owned_.emplace_back(zeros(nodes)).data());
  };
  if (folding == Folding::single) return;
  while (values_.size() < sums_.columns()) add_column(values_);
  if (folding == Folding::add) return;
  while (spreads_.size() < sums_.sums.size() + (sums_.paired() ? 1 : 0)) add_column(spreads_);
}

Buffer<double> Totals::zeros(std::size_t count) const {
  if (!on_disk_) return Buffer<double>(count);
  return {ScratchFile(context_).map(count * sizeof(double)), count};
}

ScoreColumns Totals::new_scores(bool anchored) const {
  const auto sums = static_cast<unsigned>(sums_.sums.size());
  return {nodes_, sums, sums_.eccentricity, anchored,
          zeros(ScoreColumns::count(sums, sums_.eccentricity, anchored) * ScoreColumns::stride(nodes_))};
}

void Totals::fold(const PassState& pass, ScoreColumns& columns) {
  ++passes;
  unions += pass.unions;
  if (folding_ == Folding::add && !growth.empty()) {
    growth[0].resize(std::max(growth[0].size(), pass.growth.size()));
    for (std::size_t t = 0; t < pass.growth.size(); ++t) growth[0][t] += pass.growth[t];
  } else {
    growth.push_back(pass.growth);
  }
  if (folding_ == Folding::single) {
    taken_ = std::move(columns);
    for (const std::span<double> column : taken_.columns()) values_.push_back(column.data());
    values_.erase(values_.begin());
    return;
  }
  const Scores& scores = columns.view();
  parallel_ranges(nodes_, 1U << 16U, [&](std::size_t first, std::size_t last, std::size_t) {
    if (folding_ == Folding::average) {
      average_in(scores, first, last);
      guard_tiny_balls(scores, first, last);
    } else {
      add_in(scores, first, last);
    }
    // Every pass gives a lower bound.
    for (std::size_t node = first; node < last && sums_.eccentricity; ++node) {
      values_.back()[node] = std::max(values_.back()[node], scores.eccentricity[node]);
    }
  });
}

void Totals::add_in(const Scores& scores, std::size_t first, std::size_t last) {
  for (std::size_t i = 0; i < sums_.sums.size(); ++i) {
    for (std::size_t node = first; node < last; ++node) values_[i][node] += scores.sums[i][node];
  }
}

void Totals::average_in(const Scores& scores, std::size_t first, std::size_t last) {
  const auto runs = static_cast<double>(passes);
  const double keep = (runs - 1) / runs;
  if (sums_.paired()) {
    const std::size_t a = sums_.find(Sum::distance);
    const std::size_t b = sums_.find(Sum::others);
    for (std::size_t node = first; node < last; ++node) {
      spreads_.back()[node] +=
          keep * (scores.sums[a][node] - values_[a][node]) * (scores.sums[b][node] - values_[b][node]);
    }
  }
  for (std::size_t i = 0; i < sums_.sums.size(); ++i) {
    for (std::size_t node = first; node < last; ++node) {
      const double deviation = scores.sums[i][node] - values_[i][node];
      values_[i][node] += deviation / runs;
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
    if (crowding >= 1 || size == std::floor(size)) continue;
    for (std::size_t i = 0; i < sums_.sums.size(); ++i)
      spreads_[i][node] +=
          scores.sums[i][node] * scores.sums[i][node] * crowding * (1 - crowding) / guarded_registers_;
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
    values_.push_back(owned_.emplace_back(zeros(nodes_)).data());
  }
  for (const std::vector<double*>* columns : {&values_, &spreads_}) {
    for (double* column : *columns) archive.column({column, nodes_});
  }
}

NodeSums Totals::at(Node local_node) const {
  NodeSums node;
  const auto runs = static_cast<double>(passes);
  const double scale = spreads_.empty() || passes < 2 ? 0 : 1 / (runs * (runs - 1));
  for (std::size_t i = 0; i < sums_.sums.size(); ++i) {
    const auto sum = static_cast<std::size_t>(sums_.sums[i]);
    node.value[sum] = values_[i][local_node];
    if (scale > 0) node.variance[sum] = spreads_[i][local_node] * scale;
  }
  if (scale > 0 && sums_.paired()) node.covariance = spreads_.back()[local_node] * scale;
  if (sums_.eccentricity) node.eccentricity = values_.back()[local_node];
  return node;
}

}  // namespace hyperball
