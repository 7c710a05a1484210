// Raises the standard errors that a sample has left too low.
//
// A few sources near a node can hold much of its score. A sample that misses them gives a low score, and a low
// standard error with it. Among many nodes with like scores the sample does hit such sources, so the mean of
// their relative variances is a fair guess for each. Surveys call that a generalised variance function.
#pragma once

#include "host/base/estimates.hpp"

namespace hyperball {

/// Raises each relative error to the root mean square of those of all scores within a factor of about two.
///
/// A score that rests on a source or two, or on none, says next to nothing of its error. That is raised to the
/// mean of such scores above 0, and to `least_credit`, which is what one pair in the sample adds.
void pool_errors(Estimates& scores, double least_credit);

}  // namespace hyperball
