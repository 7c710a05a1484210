// The dominant eigenpair by elimination, for graphs on which products converge slowly or mislead.
#pragma once

#include "host/spectral/arnoldi.hpp"
#include "host/spectral/elimination.hpp"

namespace hyperball::spectral {

/// The spectral radius of a matrix that has a cycle, over the job's largest weight, and no vector.
Eigenpair eliminated_radius(const Job& job, std::string_view measure, Elimination& matrix);

/// The limit from ones on the job's nodes, which are the first rows. `product` is what the answer is judged by.
Eigenpair eliminated_pair(const Job& job, std::string_view measure, Elimination& matrix,
                          const Product& product);

/// Elimination goes first if it costs next to nothing, unless a GPU was asked for. Otherwise it takes over, if
/// it can, from an iteration that stalls or leaves a doubt. `iterate` gets the patience that it should have.
Eigenpair by_either_method(const Job& job, const std::function<std::optional<Eigenpair>(Effort)>& eliminate,
                           const std::function<Eigenpair(std::uint64_t)>& iterate);

}  // namespace hyperball::spectral
