// Work on vectors in host memory. It is cut into stretches of a fixed length, whose sums are added in order, so
// that no result depends on the number of threads.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

#include "kernels/common/buffer.hpp"
#include "kernels/common/partial_sums.hpp"
#include "kernels/common/vector_steps.hpp"

namespace hyperball::spectral {

using Vector = Buffer<double>;

/// Short enough for a dozen vectors' worth to stay in a core's cache, so a pass can make several loops over it.
constexpr std::size_t stretch_length = 2048;

/// Adds up what the stretches return, or takes the `largest`.
Sums fold_stretches(std::size_t size, bool largest,
                    const std::function<Sums(std::size_t first, std::size_t last)>& body);

/// Calls `body(index)` for each entry of a vector, on all threads.
template <class Body>
void for_entries(std::size_t size, Body body) {
  fold_stretches(size, false, [&](std::size_t first, std::size_t last) {
    for (std::size_t v = first; v < last; ++v) body(v);
    return Sums{};
  });
}

Vector filled(std::size_t size, double value);

/// The step is a copy, so that the compiler knows that its vectors do not overwrite it.
template <class Step>
Sums run_stretch(const Step step, std::size_t first, std::size_t last) {
  Sums sums{};
  [[maybe_unused]] double term[Step::terms + 1];
  if constexpr (Step::terms == 0 || Step::largest) {
    for (std::size_t i = first; i < last; ++i) {
      step(i, term);
      for (unsigned k = 0; k != Step::terms; ++k) sums[k] = std::max(sums[k], term[k]);
    }
  } else if constexpr (Step::terms == 1) {
    sums[0] = sum_terms(first, last, [step](std::size_t i) {
      double only = 0;
      step(i, &only);
      return only;
    });
  } else {
    double terms[Step::terms][stretch_length];
    for (std::size_t i = first; i < last; ++i) {
      step(i, term);
      for (unsigned k = 0; k < Step::terms; ++k) terms[k][i - first] = term[k];
    }
    for (unsigned k = 0; k < Step::terms; ++k)
      sums[k] = sum_terms(0, last - first, [&](std::size_t i) { return terms[k][i]; });
  }
  return sums;
}

// These go column by column, which a compiler can turn into vector instructions.
Sums run_stretch(const steps::Subtract& step, std::size_t first, std::size_t last);
Sums run_stretch(const steps::Project& step, std::size_t first, std::size_t last);
Sums run_stretch(const steps::Combine& step, std::size_t first, std::size_t last);

template <class Step>
Sums run_on_host(std::size_t size, const Step& step) {
  return fold_stretches(size, Step::largest,
                        [&](std::size_t first, std::size_t last) { return run_stretch(step, first, last); });
}

}  // namespace hyperball::spectral
