#include "kernels/balls/twins.hpp"

#include "kernels/common/parallel.hpp"

namespace hyperball {

void finish_members(const Twins& twins, const Scores& scores) {
  const std::size_t groups = twins.shares.size();
  parallel_ranges(groups, 1U << 13U, [&](std::size_t first, std::size_t last, std::size_t) {
    for (std::size_t group = first; group < last; ++group) {
      for (std::size_t entry = groups + twins.first_member[group];
           entry < groups + twins.first_member[group + 1]; ++entry) {
        scores.size[entry] = scores.size[group];
        for (unsigned i = 0; i < scores.sum_count; ++i)
          scores.sums[i][entry] = larger(0.0, scores.sums[i][group] - scores.sums[i][entry]);
        if (scores.eccentricity == nullptr) continue;
        // If the member was the last to come, its predecessor on the cycle came a round earlier.
        const double furthest = scores.eccentricity[group];
        scores.eccentricity[entry] =
            furthest - (furthest > 0 && scores.eccentricity[entry] == furthest ? 1 : 0);
      }
    }
  });
}

}  // namespace hyperball
