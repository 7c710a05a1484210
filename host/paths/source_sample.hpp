// The sources whose searches stand for those from every node: one from each compact stratum of equal weight.
//
// The nodes are first sorted into classes by their `Remoteness`, and a class gets strata in proportion to its
// share of all distance.
#pragma once

#include "host/paths/remoteness.hpp"

namespace hyperball {

class SourceSample {
 public:
  struct Source {
    Node node;      ///< By the networks' numbers.
    double weight;  ///< That of its stratum.
  };

  /// For about `count` sources, which is even. Remote nodes matter only `for_distance_sums`. Where each ball
  /// has its own, the searches are short and it takes more, up to `most_count`. `sums` must outlive this
  /// object.
  SourceSample(const LengthSums& sums, std::uint32_t count, std::uint32_t most_count, bool for_distance_sums);
  [[nodiscard]] std::uint32_t count() const { return count_; }

  /// Sources 2i and 2i + 1 are from neighbouring strata of one weight. There are none if all nodes weigh 0.
  [[nodiscard]] std::vector<Source> draw_run(std::uint64_t run) const;
  static std::vector<Node> nodes_of(std::span<const Source> sources);

 private:
  struct Class {
    std::vector<Node> members;
    double weight = 0;
    std::size_t strata = 0;
  };

  void draw_from(const Class& nodes, std::uint64_t key, std::vector<Source>& sources) const;
  void sort_into_classes(const Class& everyone, const Remoteness& remoteness);

  const LengthSums& sums_;
  std::uint32_t count_;
  std::vector<Class> classes_;  ///< Each twice as remote as the one before.
};

}  // namespace hyperball
