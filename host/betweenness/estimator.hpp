// The betweenness of a graph's nodes or arcs, over ordered pairs: exact, or estimated from waves of sources.
//
// A wave is an unbiased estimate of its own. It credits a path partly in a search from its first node, and
// partly in a backward search from its last. Waves are independent, and count by their sizes.
#pragma once

#include "host/betweenness/folding.hpp"
#include "host/betweenness/searches.hpp"

namespace hyperball {

class Estimator {
 public:
  /// Folds the graph as far as the task and the memory allow.
  Estimator(const PairGraph& graph, SearchTask task);
  /// Whether it would fold trees without a finite radius.
  static bool may_fold_trees(const PairGraph& graph) {
    return !graph.directed() && graph.zones == 0 && !graph.trips;
  }

  /// The searches that exact scores take.
  [[nodiscard]] std::uint64_t all_sources() const { return forward_->sources().size(); }
  [[nodiscard]] bool exact() const { return exact_; }
  /// In all waves.
  [[nodiscard]] std::uint64_t sampled() const { return sampled_; }
  /// As for `Searches`, from the last forward ones.
  [[nodiscard]] double stranded() const { return forward_->stranded(); }

  void search_all();
  /// It takes at least a pair of sources each way. If that is as many as all, it makes the scores exact.
  void add_wave(std::uint64_t sources, std::uint64_t key);
  /// For a radius of the task. They have errors unless they are exact.
  [[nodiscard]] Estimates scores(std::size_t radius) const;

 private:
  [[nodiscard]] const PairGraph& core() const { return folds_.empty() ? graph_ : folds_.back().core; }
  void fold();

  PairGraph graph_;
  SearchTask task_;
  std::vector<Fold> folds_;
  std::unique_ptr<Searches> forward_;
  std::optional<PairGraph> turned_;  ///< The core, once backward searches are needed and differ.
  std::unique_ptr<Searches> backward_;
  std::vector<Estimates> by_radius_;  ///< Of the core.
  std::uint64_t sampled_ = 0;
  bool exact_ = false;
};

}  // namespace hyperball
