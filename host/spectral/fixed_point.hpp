// Iterates an affine map to its fixed point: PageRank, LineRank, Katz, scores downstream of an eigenvector.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "host/spectral/job.hpp"

namespace hyperball::spectral {

/// The vectors that `find_fixed_point` holds, the start included.
constexpr unsigned fixed_point_vectors = 4;

class AffineMap : public Interface {
 public:
  [[nodiscard]] virtual Space space() const = 0;
  /// Announces that the next step starts from x and not from the result of the last one.
  virtual void restart(const Held& x) = 0;
  /// Sets y to the image of x, and returns a bound on the error of y that holds whatever x is.
  virtual double step(const Held& x, const Held& y) = 0;
  /// Whether each step lowers the bound, were it not for rounding.
  [[nodiscard]] virtual bool contracts() const = 0;
  /// Whether rounding alone could stop the steps further from the fixed point than the tolerance.
  [[nodiscard]] virtual bool can_stall() const { return false; }
  /// The fixed point by elimination, unless that takes too much.
  virtual std::optional<Vector> solve() = 0;
};

struct FixedPoint {
  Vector x;
  std::string summary;  ///< "24 iterations, error below 3.1e-11"
};

/// Iterates from `start` until the bound is within the tolerance, or for the steps that `--iterations` asks
/// for. If that is slow, tries `solve`. Throws `Error` if neither succeeds; `advice` says what would make
/// convergence faster.
FixedPoint find_fixed_point(const Job& job, std::string_view measure, AffineMap& map, Vector start,
                            std::string_view advice);

}  // namespace hyperball::spectral
