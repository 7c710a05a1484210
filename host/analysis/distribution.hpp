// The statistics of a distance distribution, from a job that has run.
#pragma once

#include "host/engine/ball_job.hpp"
#include "hyperball/distances.hpp"

namespace hyperball {

/// Fills in everything but the record.
DistancesResult summarise_distances(const Graph& graph, const BallJob& job, const DistancesOptions& options);

/// Fills in what every analysis records, whatever it computes.
RunRecord begin_record(const BallOptions& options, const Context& context);

}  // namespace hyperball
