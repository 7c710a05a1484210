// Estimates every node's sums over distances by length: near nodes exactly, and far ones from a sample.
//
// A short search gives each node a horizon h. A term g(d) is split into g(max(d, h)), which is smooth and so is
// estimated well from one source in each compact stratum, and the rest, which is 0 beyond h and is added
// exactly. The horizon does not depend on the sample, so the sum is unbiased.
#pragma once

#include "host/paths/source_sample.hpp"

namespace hyperball {

class FarSample {
 public:
  /// Makes the short searches, of so many nodes each, and takes up any runs that a checkpoint has. The
  /// arguments must outlive this object.
  FarSample(const LengthSums& sums, const SourceSample& sample, std::uint32_t near_nodes);
  static double bytes(Node nodes, std::uint64_t arcs);

  /// Searches from another sample.
  void add_run();
  [[nodiscard]] std::uint32_t runs() const { return runs_; }

  /// For a node of the graph. The variances come from the spread of the runs; after one, from the differences
  /// of neighbouring strata, which errs on the high side.
  [[nodiscard]] NodeSums at(Node node) const;

 private:
  /// A sum's share from the sample, for each node.
  struct Far {
    Sum sum;
    std::vector<double> run;
    std::vector<double> mean;
    std::vector<double> spread;  ///< After one run the variance, and then the sum of squared deviations.
  };

  /// Where a block of sources adds up what it finds. All but the `runs` are for the first run only.
  struct Block {
    std::array<double*, max_sums> runs{};
    std::array<double*, max_sums> spreads{};
    double* hits = nullptr;
    double* covariances = nullptr;
  };

  void search_nearby();
  /// Returns the node's horizon.
  double search_near(const cpu::Network& network, Node node, cpu::Dijkstra& dijkstra, NodeSums& sums) const;
  void transfer(Archive& archive);
  /// Those that the blocks of this run add to, in the order of a block's own.
  std::vector<std::span<double>> summed_columns();
  std::vector<double> search_block(std::span<const SourceSample::Source> sources);
  void search_singly(std::span<const SourceSample::Source> sources, const Block& block) const;
  void sweep(std::span<const SourceSample::Source> sources, const Block& block) const;
  void add_pair(const double* one, const double* other, double weight, std::size_t first, std::size_t last,
                const Block& block) const;
  [[nodiscard]] double hit_for(double weight) const;
  void fold();
  void search_where_sample_is_thin();

  const LengthSums& sums_;
  std::size_t near_nodes_;
  const SourceSample& sample_;
  std::uint32_t runs_ = 0;
  // By the networks' numbers.
  std::vector<NodeSums> near_;    ///< Over the nodes within the horizon.
  std::vector<double> horizons_;  ///< Infinite if `near_` is the whole answer.
  std::vector<double> hits_;      ///< At least 1 if the sample can stand for the ball.
  std::vector<Far> far_;
  std::vector<double> covariances_;   ///< Like `Far::spread`, of the distances and the count.
  std::optional<SearchStage> stage_;  ///< Of all runs.
};

}  // namespace hyperball
