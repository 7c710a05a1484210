// Takes each step of kernels/common/vector_steps.hpp on a device, and in a plain loop on the host.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/backend/crosscheck.hpp"

namespace hyperball {
namespace {

using Pointers = std::array<double*, trial_vectors>;

/// One of each kind. Vector 0 has zeros, and vector 1 is -1 or positive, as outgoing weights are.
std::vector<VectorStep> trial_steps(const Pointers& v) {
  const steps::Iterates last{{v[2], v[3], v[4], v[5]}};
  const steps::Columns all{{v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]}, most_columns};
  const steps::Columns few{{v[4], v[5], v[6]}, 3};
  return {steps::Scale{{}, v[2], -0.3},
          steps::Absolute{{}, v[3]},
          steps::AddDiagonal{{}, v[0], v[2], v[4]},
          steps::Dot{{}, v[2], v[3]},
          steps::Residual{{}, v[2], v[3], 1.7},
          steps::Confine{{}, v[5], 1.1, v[0]},
          steps::MovingMass{{}, v[3], v[1]},
          steps::Walk{{}, v[2], v[6], v[1], v[3], 0, 0.85, 0.2},
          steps::Walk{{}, v[2], v[6], v[1], nullptr, 0.01, 0.85, 0.2},
          steps::Katz{{}, v[2], v[7], 0.4},
          steps::Downstream{{}, v[2], v[8], v[0], 2.5},
          steps::Differences{{}, last},
          steps::JumpResidual{{}, last, 0.3, -0.6},
          steps::Jump{{}, last, 0.3, -0.6},
          steps::Subtract{{}, few, v[7], {0.5, -0.1, 0.7}, 0.9},
          steps::Project{{}, {{}, all, v[8], {0.1, 0.2, -0.3, 0.4, 0.5, -0.6, 0.7, 0.8}, 1}},
          steps::Combine{{}, few, 2, {{0.6, 0.8, 0.1}, {-0.8, 0.6, 0.2}}}};
}

/// What the terms fold to, and what their sizes add up to.
template <class Step>
std::pair<Sums, Sums> in_a_loop(const Step& step, std::size_t size) {
  Sums sums{};
  Sums scales{};
  for (std::size_t i = 0; i < size; ++i) {
    Sums terms{};
    step(i, terms.data());
    for (unsigned k = 0; k != Step::terms; ++k) {
      sums[k] = Step::largest ? std::max(sums[k], terms[k]) : sums[k] + terms[k];
      scales[k] += Step::largest ? 0 : std::abs(terms[k]);
    }
  }
  return {sums, scales};
}

}  // namespace

std::string compare_steps(std::size_t size, DeviceVectors& device) {
  std::vector<std::vector<double>> vectors(trial_vectors, std::vector<double>(size));
  std::vector<std::shared_ptr<double>> taken(trial_vectors);
  Pointers on_host{};
  Pointers on_device{};
  for (std::size_t k = 0; k < trial_vectors; ++k) {
    for (std::size_t i = 0; i < size; ++i) {
      const double value = static_cast<double>(draw(k, i)) * 0x1p-63 - 1;
      vectors[k][i] = k > 1 || value > 0 ? value : -to_double(k);
    }
    taken[k] = device.take();
    device.put(on_host[k] = vectors[k].data(), on_device[k] = taken[k].get());
  }
  const std::vector<VectorStep> tried = trial_steps(on_device);
  const std::vector<VectorStep> reference = trial_steps(on_host);
  for (std::size_t i = 0; i < tried.size(); ++i) {
    const Sums found = device.run(tried[i]);
    const auto [expected, scales] =
        std::visit([&](const auto& step) { return in_a_loop(step, size); }, reference[i]);
    for (std::size_t k = 0; k < found.size(); ++k) {
      // Each addition of a plain loop can err by half a unit in the last place.
      if (!(std::abs(found[k] - expected[k]) <= to_double(size) * 0x1p-52 * scales[k]))
        return fmt::format("step {} gives {}, not {}", i + 1, found[k], expected[k]);
    }
  }
  std::vector<double> found(size);
  for (std::size_t k = 0; k < trial_vectors; ++k) {
    device.get(on_device[k], found.data());
    if (found != vectors[k]) return fmt::format("vector {} differs after the steps", k);
  }
  return {};
}

}  // namespace hyperball
