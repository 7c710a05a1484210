#include "host/analysis/columns.hpp"

#include "host/base/tokens.hpp"

namespace hyperball {

MeasureColumn& find_column(MeasureColumns& columns, Measure measure, double radius) {
  const auto is_it = [&](const MeasureColumn& column) {
    return column.measure == measure && column.radius == radius;
  };
  return columns.at(static_cast<std::size_t>(std::ranges::find_if(columns, is_it) - columns.begin()));
}

void keep_rows(MeasureColumns& columns, std::span<const std::size_t> rows) {
  for (Estimates& column : columns) column = column.rows(rows);
}

std::string column_name(Measure measure, double radius, bool of_errors) {
  std::string text(name(measure));
  if (std::isfinite(radius)) append_number(text += '_', radius);
  return of_errors ? text + "_se" : text;
}

std::optional<Measure> measure_named(std::string_view column) {
  if (const std::size_t last = column.rfind('_');
      last != std::string_view::npos && to_number(column.substr(last + 1)))
    column = column.substr(0, last);
  const auto row = std::ranges::find(measure_table(), column, &MeasureFacts::name);
  return row != measure_table().end() ? std::optional(row->measure) : std::nullopt;
}

}  // namespace hyperball
