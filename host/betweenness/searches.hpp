// Runs Brandes's algorithm from given sources, on the ranks and devices that there are, and sums what they
// find.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "host/base/estimates.hpp"
#include "host/betweenness/crew.hpp"
#include "host/betweenness/pace.hpp"
#include "host/betweenness/pair_graph.hpp"
#include "host/betweenness/ties.hpp"
#include "kernels/common/csr_arrays.hpp"

namespace hyperball {

struct SearchTask {
  bool of_arcs;
  std::vector<double> radii;
  const Ties* ties;  ///< By length.
  const Context& context;
  SearchJob& job;
};

class Searches : public Interface {
 public:
  /// The nodes whose searches add anything, in an order in which neighbours have much of their paths in common.
  [[nodiscard]] std::span<const Node> sources() const { return sources_; }
  /// The memory of this and the graph.
  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }
  /// The amount of the trips that have no path within the largest radius, as the last run's sources show it.
  [[nodiscard]] double stranded() const { return stranded_ + stuck_; }

  /// For each radius, the sums by the items of the graph, and as their errors the roots of the sums of squares.
  /// The sources are best in the order above. Throws `Error` if the memory budget is too small.
  std::vector<Estimates> run(std::vector<Source> sources, Credit credit, Pace& pace);

  /// About what one thread needs beside the graph to search at full speed.
  static double least_bytes(const PairGraph& graph, const SearchTask& task);

 protected:
  Searches(const PairGraph& graph, SearchTask task);

  /// Enters those of `order` that have a weight and an arc as the sources.
  void keep_sources(const PairGraph& graph, std::span<const Node> order);
  /// What the kernel is to know of a node.
  [[nodiscard]] NodeWeights weights_of(const PairGraph& graph, Node node) const;
  /// Gives the kernel any trips, once it has the graph. The two lists have its numbers for the first and the
  /// last node of a path, or are empty if those are the graph's.
  void take_trips(const PairGraph& graph, std::span<const Node> starts = {}, std::span<const Node> ends = {});

  /// Gives the sources the kernel's numbers.
  virtual void prepare_run(std::span<Source> /*sources*/) {}
  /// As `Crew::Work::prepare`.
  virtual void prepare_batch(std::span<Source> batch, cpu::BrandesSpace* space) const = 0;
  /// From the kernel's items to the graph's.
  [[nodiscard]] virtual Estimates collect(Estimates sums) const { return sums; }

  SearchTask task_;
  cpu::BrandesTask kernel_;
  Lists predecessors_;  ///< By arcs.
  std::uint64_t bytes_;

 private:
  /// Of all ranks, and with any that a checkpoint has.
  std::vector<DependencySums> search_all(std::span<Source> sources, Pace& pace);

  StageInputs inputs_;  ///< Those that all runs share.
  std::vector<Node> sources_;
  std::optional<CsrArrays> trips_;
  double stranded_ = 0;
  double stuck_ = 0;  ///< At origins without an arc.
};

// The graph must outlive the result.
std::unique_ptr<Searches> searches_by_arcs(const PairGraph& graph, const SearchTask& task);
std::unique_ptr<Searches> searches_by_length(const PairGraph& graph, const SearchTask& task);

inline std::unique_ptr<Searches> make_searches(const PairGraph& graph, const SearchTask& task) {
  return (graph.lengths ? searches_by_length : searches_by_arcs)(graph, task);
}

}  // namespace hyperball
