// Runs Brandes's algorithm from given sources on as many threads as memory allows, and sums what they find.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "host/betweenness/batching.hpp"
#include "host/graph/graph_data.hpp"
#include "kernels/cpu/paths/brandes.hpp"
#include "kernels/cpu/paths/brandes_wide.hpp"
#include "kernels/cpu/paths/dependency_sums.hpp"

namespace hyperball {

class Searches : public Interface {
 public:
  /// Hears, on the calling thread, how many sources are finished.
  using Report = std::function<void(std::uint64_t)>;

  virtual void add(std::span<const Node> nodes, const Report& report) = 0;
  [[nodiscard]] virtual const DependencySums& totals(std::size_t radius) const = 0;
};

/// By arcs, for nodes and one radius: several sources at once.
class LaneSearches final : public Searches {
 public:
  /// `sources` is the most that will be searched from, and `longest` the most arcs in a path. Throws `Error` if
  /// the memory budget is too small.
  LaneSearches(const GraphData& graph, std::uint64_t sources, std::uint64_t longest, bool squares,
               const Context& context);

  void add(std::span<const Node> nodes, const Report& report) override;
  [[nodiscard]] const DependencySums& totals(std::size_t /*radius*/) const override {
    return workers_.front().totals;
  }

 private:
  struct Worker {
    DependencySums totals;
    std::optional<cpu::BrandesSpace> lanes;  ///< Absent if memory is short.
    std::optional<cpu::WideBrandes> wide;    ///< Made when it is first needed.
  };

  void search(std::span<const cpu::Source> batch, Worker& worker, const std::function<void()>& progress) const;

  Simd simd_;
  std::uint64_t longest_;
  Lists out_;
  std::optional<Batching> batching_;
  std::vector<Worker> workers_;
  std::uint64_t finished_ = 0;
};

}  // namespace hyperball
