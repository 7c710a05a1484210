#include "host/analysis/ranking.hpp"

#include "host/analysis/columns.hpp"
#include "hyperball/centrality.hpp"

namespace hyperball {

Table take_rows(const Table& table, std::span<const std::size_t> rows) {
  Table taken{std::vector<Node>(), {}, std::nullopt, table.kinds};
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
  return take_rows(table, best_by(measure_named(column).value_or(Measure::harmonic), table[column], count));
}

}  // namespace hyperball
