#include "host/analysis/ranking.hpp"

#include <algorithm>

#include "host/analysis/columns.hpp"
#include "hyperball/centrality.hpp"

namespace hyperball {

std::vector<std::size_t> best_positions(std::span<const double> scores, bool low_is_best, std::uint64_t count) {
  count = std::min<std::uint64_t>(count, scores.size());
  const auto better = [&](std::size_t a, std::size_t b) {
    if (scores[a] == scores[b]) return a < b;
    return low_is_best && scores[a] > 0 && scores[b] > 0 ? scores[a] < scores[b] : scores[a] > scores[b];
  };
  // Candidates gather until there are twice as many as needed, so memory follows `count` and time is linear.
  std::vector<std::size_t> best;
  std::optional<std::size_t> worst_kept;
  for (std::size_t i = 0; i < scores.size() && count > 0; ++i) {
    if (worst_kept && !better(i, *worst_kept)) continue;
    best.push_back(i);
    if (best.size() < 2 * count) continue;
    std::nth_element(best.begin(), best.begin() + static_cast<std::ptrdiff_t>(count - 1), best.end(), better);
    best.resize(count);
    worst_kept = best.back();
  }
  std::sort(best.begin(), best.end(), better);
  best.resize(count);
  return best;
}

Table take_rows(const Table& table, std::span<const std::size_t> rows) {
  Table taken{std::vector<Node>(), {}};
  for (const std::size_t row : rows) taken.nodes->push_back(table.node(row));
  if (table.targets) {
    std::vector<Node>& targets = taken.targets.emplace();
    for (const std::size_t row : rows) targets.push_back((*table.targets)[row]);
  }
  for (const Column& column : table.columns) {
    std::vector<double>& values = taken.columns.emplace_back(Column{column.name, {}}).values;
    for (const std::size_t row : rows) values.push_back(column.values[row]);
  }
  return taken;
}

Table best_rows(const Table& table, std::string_view column, std::uint64_t count) {
  const std::optional<Measure> measure = measure_named(column);
  return take_rows(table, best_positions(table[column], measure && low_is_best(*measure), count));
}

}  // namespace hyperball
