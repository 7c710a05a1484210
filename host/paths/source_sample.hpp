// The sources whose searches stand for those from every node: one from each compact stratum of equal weight.
//
// A few remote nodes can hold much of a sum of distances, and a plain sample would miss them without a sign.
// So a few searches first sort the nodes into classes by how remote they are, and a class gets strata in
// proportion to its share of all distance.
#pragma once

#include "host/paths/length_sums.hpp"

namespace hyperball {

class SourceSample {
 public:
  struct Source {
    Node node;      ///< By the networks' numbers.
    double weight;  ///< That of its stratum.
  };

  /// For about `count` sources, which is even. `sums` must outlive this object.
  SourceSample(const LengthSums& sums, std::uint32_t count);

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
  [[nodiscard]] std::vector<double> remoteness(Class everyone, std::size_t bases) const;

  const LengthSums& sums_;
  std::vector<Class> classes_;  ///< Each twice as remote as the one before.
};

}  // namespace hyperball
