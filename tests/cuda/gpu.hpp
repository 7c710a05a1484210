// What the cases for a GPU share.
#pragma once

#include <atomic>
#include <cmath>
#include <cstdio>
#include <memory>
#include <string>
#include <utility>

#include "host/backend/crosscheck.hpp"
#include "host/base/gpus.hpp"
#include "host/graph/graph_data.hpp"
#include "hyperball/table.hpp"
#include "kernels/cuda/balls/ball_growth.hpp"

namespace hyperball::test {

/// If there is none, the test is reported as skipped and should return.
inline bool have_gpu() {
  if (!allowed_gpus({}).empty()) return true;
  std::puts("SKIPPED: there is no usable GPU");
  return false;
}

inline GpuInfo first_gpu() { return allowed_gpus({}).front(); }

/// Compared with this, a difference is printed when the check fails.
inline const std::string no_difference;

/// Chunks as small as the longest list allows, and none kept.
constexpr cuda::Limits all_streamed{.chunk_arcs = 1, .kept_arcs = 0};

inline MakeBalls on_gpu(const cuda::Limits& limits = {}) {
  return [limits, gpu = first_gpu()](const BallProblem& problem) {
    return cuda::make_ball_backend(problem, gpu.index, gpu.free_bytes, limits);
  };
}

/// The first difference from the CPU.
inline std::string compare_on_gpu(const Graph& graph, const BallTrial& trial, const cuda::Limits& limits = {}) {
  return compare_balls(graph.data().in, graph.data().out, trial, on_gpu(limits));
}

inline Context on(Device device) {
  Context context;
  context.device = device;
  return context;
}

/// The first place where two tables differ by more than 10^-8 of the entry and 10^-10 of its column's largest.
inline std::string table_difference(const Table& found, const Table& expected) {
  if (found.nodes != expected.nodes || found.rows() != expected.rows() || expected.rows() == 0)
    return "the rows";
  for (const auto& [name, values] : expected.columns) {
    double largest = 0;
    for (const double value : values) largest = larger(largest, std::abs(value));
    for (std::size_t row = 0; row < values.size(); ++row) {
      if (std::abs(found[name][row] - values[row]) <= 1e-8 * std::abs(values[row]) + 1e-10 * largest) continue;
      return name + " in row " + std::to_string(row);
    }
  }
  return {};
}

/// The same lists, behind the interface of those that must be decoded. `decoded` counts the lists that have
/// been.
inline Lists packed(const Lists& plain, std::atomic<std::uint64_t>* decoded = nullptr) {
  struct Decoder final : PackedLists {
    Decoder(Lists plain_lists, std::atomic<std::uint64_t>* counter)
        : lists(std::move(plain_lists)), count(counter) {}

    [[nodiscard]] std::uint64_t degree(Node node) const override { return lists.degree(node); }
    [[nodiscard]] std::uint64_t arcs_before(Node node) const override { return lists.arcs_before(node); }
    void decode(std::span<const Node> nodes, std::uint64_t* offsets,
                std::vector<Node>& targets) const override {
      if (count != nullptr) *count += nodes.size();
      ListScratch unused;
      targets.clear();
      *offsets = 0;
      for (const Node node : nodes) {
        for (const Node target : lists.list(node, unused)) targets.push_back(target);
        *++offsets = targets.size();
      }
    }

    Lists lists;
    std::atomic<std::uint64_t>* count;
  };
  return {plain.nodes(), std::make_shared<Decoder>(plain, decoded), plain.csr().weights};
}

}  // namespace hyperball::test
