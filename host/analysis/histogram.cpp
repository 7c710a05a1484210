// How many nodes have each score, in logarithmic bins.
#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "hyperball/centrality.hpp"

namespace hyperball {
namespace {

constexpr int bins_per_decade = 10;
constexpr int zero_bin = std::numeric_limits<int>::min();

double bin_start(int bin) { return std::pow(10.0, static_cast<double>(bin) / bins_per_decade); }

int bin_of(double score) {
  if (!(score > 0)) return zero_bin;
  score = std::min(score, std::numeric_limits<double>::max() / 2);
  const auto bin = static_cast<int>(std::lround(std::log10(score) * bins_per_decade));
  return score < bin_start(bin) ? bin - 1 : bin;
}

}  // namespace

Table histogram(const Table& table) {
  Table result{std::nullopt, {{"from", {}}, {"to", {}}}};
  std::vector<const Column*> counted;
  for (const Column& column : table.columns) {
    if (column.name.ends_with("_se") || table.kind(column) == ColumnKind::node) continue;
    counted.push_back(&column);
    result.columns.push_back({column.name, {}});
  }
  std::map<int, std::vector<double>> bins;
  for (std::size_t i = 0; i < counted.size(); ++i) {
    const bool has_gaps = table.kind(*counted[i]) != ColumnKind::real;
    for (const double score : counted[i]->values) {
      if (!has_gaps || !std::isnan(score)) ++bins.try_emplace(bin_of(score), counted.size()).first->second[i];
    }
  }
  for (const auto& [bin, counts] : bins) {
    result.columns[0].values.push_back(bin == zero_bin ? 0 : bin_start(bin));
    result.columns[1].values.push_back(bin == zero_bin ? 0 : bin_start(bin + 1));
    for (std::size_t i = 0; i < counts.size(); ++i) result.columns[i + 2].values.push_back(counts[i]);
  }
  return result;
}

}  // namespace hyperball
