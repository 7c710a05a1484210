#include "host/spectral/vectors.hpp"

#include <vector>

#include "kernels/common/parallel.hpp"

namespace hyperball::spectral {

Sums fold_stretches(std::size_t size, bool largest, const std::function<Sums(std::size_t, std::size_t)>& body) {
  constexpr std::size_t task_length = 8 * stretch_length;
  const auto fold = [largest](Sums& total, const Sums& part) {
    for (std::size_t k = 0; k < total.size(); ++k)
      total[k] = largest ? std::max(total[k], part[k]) : total[k] + part[k];
  };
  std::vector<Sums> parts((size + task_length - 1) / task_length);
  parallel_ranges(size, task_length, [&](std::size_t begin, std::size_t end, std::size_t) {
    Sums part{};
    for (std::size_t first = begin; first < end; first += stretch_length)
      fold(part, body(first, std::min(end, first + stretch_length)));
    parts[begin / task_length] = part;
  });
  Sums total{};
  for (const Sums& part : parts) fold(total, part);
  return total;
}

Vector filled(std::size_t size, double value) {
  Vector x(size);
  for_entries(size, [entries = x.data(), value](std::size_t v) { entries[v] = value; });
  return x;
}

Sums run_stretch(const steps::Subtract& step, std::size_t first, std::size_t last) {
  double* w = step.w;
  for (unsigned j = 0; j < step.basis.count; ++j) {
    const double* column = step.basis.column[j];
    const double multiple = step.multiples[j];
    if (multiple == 0) continue;
    for (std::size_t i = first; i < last; ++i) w[i] -= multiple * column[i];
  }
  if (step.factor != 1) run_stretch(steps::Scale{{}, w, step.factor}, first, last);
  return {};
}

Sums run_stretch(const steps::Project& step, std::size_t first, std::size_t last) {
  run_stretch(step.first, first, last);
  const auto with_w = [&](const double* x) {
    return run_stretch(steps::Dot{{}, x, step.first.w}, first, last)[0];
  };
  Sums sums{};
  for (unsigned j = 0; j < step.first.basis.count; ++j) sums[j] = with_w(step.first.basis.column[j]);
  sums.back() = with_w(step.first.w);
  return sums;
}

Sums run_stretch(const steps::Combine& step, std::size_t first, std::size_t last) {
  constexpr std::size_t piece = 256;
  for (; first < last; first += piece) {
    const std::size_t length = std::min(piece, last - first);
    double old[most_columns][piece];
    for (unsigned j = 0; j < step.basis.count; ++j) std::copy_n(step.basis.column[j] + first, length, old[j]);
    for (unsigned k = 0; k < step.kept; ++k) {
      double* column = step.basis.column[k] + first;
      std::fill_n(column, length, 0);
      for (unsigned j = 0; j < step.basis.count; ++j) {
        const double multiple = step.q[k][j];
        for (std::size_t i = 0; i < length; ++i) column[i] += multiple * old[j][i];
      }
    }
  }
  return {};
}

}  // namespace hyperball::spectral
