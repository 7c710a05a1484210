#include "host/spectral/lanczos.hpp"

#include <cmath>

#include "host/graph/transpose.hpp"

namespace hyperball::spectral {
namespace {

struct Tridiagonal {
  std::vector<double> diagonal;
  std::vector<double> beside;

  /// By bisection: x lies above every eigenvalue if all pivots of xI - T are positive.
  [[nodiscard]] double largest_eigenvalue() const {
    double low = std::ranges::max(diagonal);
    double high = low + 2 * std::ranges::max(beside);
    for (double middle = 0; middle = (low + high) / 2, low < middle && middle < high;) {
      double pivot = middle - diagonal[0];
      for (std::size_t i = 1; i < diagonal.size() && pivot > 0; ++i)
        pivot = middle - diagonal[i] - beside[i - 1] * beside[i - 1] / pivot;
      (pivot > 0 ? high : low) = middle;
    }
    return low;
  }
};

}  // namespace

bool is_symmetric(const Job& job) {
  return !job.graph.directed || are_equal(job.graph.out, job.graph.in, job.options.weighted);
}

Eigenpair lanczos_radius(const Job& job, std::string_view measure, Matrix& matrix,
                         std::uint64_t most_products) {
  Vector current = filled(job.nodes(), 1);
  normalize(current);
  Vector previous(job.nodes());
  Tridiagonal small;
  Eigenpair pair;
  for (std::uint64_t next_look = 8; !pair.converged && pair.products < most_products;) {
    Vector next = matrix.scaled_image(current);
    const double along = run_on_host(next.size(), steps::Dot{{}, next.data(), current.data()})[0];
    const double back = small.beside.empty() ? 0 : small.beside.back();
    for_entries(next.size(), [&](std::size_t v) { next[v] -= along * current[v] + back * previous[v]; });
    const double length = std::sqrt(run_on_host(next.size(), steps::Dot{{}, next.data(), next.data()})[0]);
    small.diagonal.push_back(along);
    small.beside.push_back(length);
    const bool exhausted = length <= residual_floor * std::ranges::max(small.diagonal);
    if (++pair.products == next_look || exhausted) {
      // The estimate only rises. It is done once an eighth more steps leave it as it was.
      const double value = small.largest_eigenvalue();
      pair.residual = exhausted ? 0 : (value - pair.value) / value;
      pair.converged = pair.residual <= residual_floor;
      pair.value = value;
      next_look += std::max<std::uint64_t>(8, next_look / 8);
    }
    job.progress(measure, pair.products, pair.residual);
    if (!exhausted) scale(next, 1 / length);
    previous = std::exchange(current, std::move(next));
  }
  return pair;
}

}  // namespace hyperball::spectral
