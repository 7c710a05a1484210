// Columns that know what they hold, and the names that they get in a public table.
#pragma once

#include <cmath>

#include "host/analysis/measures.hpp"
#include "hyperball/table.hpp"

namespace hyperball {

/// A measure within a radius, with any standard errors.
struct MeasureColumn : Estimates {
  Measure measure;
  double radius = HUGE_VAL;
  ColumnKind kind = ColumnKind::real;
};

using MeasureColumns = std::vector<MeasureColumn>;

/// Throws `std::out_of_range` if there is none.
MeasureColumn& find_column(MeasureColumns& columns, Measure measure, double radius);

/// Keeps these rows of each, in this order.
void keep_rows(MeasureColumns& columns, std::span<const std::size_t> rows);

/// As in harmonic, harmonic_400 and harmonic_400_se.
std::string column_name(Measure measure, double radius = HUGE_VAL, bool of_errors = false);
/// For a table from outside: the measure that a name of that kind stands for, unless it is one of errors.
std::optional<Measure> measure_named(std::string_view column);

}  // namespace hyperball
