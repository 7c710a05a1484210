// What the page says about how each figure was found, and how far it can be trusted.
#pragma once

#include "hyperball/centrality.hpp"

namespace hyperball::page {

struct Accuracy {
  std::string note;       ///< Whole sentences, as markup.
  std::string_view mark;  ///< Stands before each value: that it is a bound, or an estimate without an error.
};

/// `errors` are the standard errors of the `scores`, or empty.
Accuracy accuracy_of(Measure measure, std::span<const double> scores, std::span<const double> errors,
                     const CentralityOptions& options, const RunRecord& record);
/// Of the distance distribution and its statistics.
Accuracy accuracy_of_pairs(bool has_errors, const BallOptions& options, const RunRecord& record);

}  // namespace hyperball::page
