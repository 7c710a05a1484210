// A graph in memory, ready for any analysis: both directions, without loops or repeated arcs.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "hyperball/context.hpp"
#include "hyperball/node.hpp"

namespace hyperball {

struct GraphData;

/// Immutable, cheap to copy, and safe to share among threads.
class Graph {
 public:
  explicit Graph(std::shared_ptr<const GraphData> data);

  /// Arc i runs from `sources[i]` to `targets[i]`. `weights` is empty or has one entry for each arc.
  /// Nodes are labelled with their numbers unless `labels` names each of them.
  static Graph from_arcs(std::uint64_t nodes, std::span<const Node> sources, std::span<const Node> targets,
                         bool directed = true, std::span<const double> weights = {},
                         std::span<const std::string> labels = {}, const Context& context = {});

  /// The same with a length for each arc. Of repeated arcs the shortest counts, where weights would add up.
  static Graph from_lengths(std::uint64_t nodes, std::span<const Node> sources, std::span<const Node> targets,
                            bool directed, std::span<const double> lengths,
                            std::span<const std::string> labels = {}, const Context& context = {});

  [[nodiscard]] Node nodes() const;
  /// An undirected edge counts as two arcs.
  [[nodiscard]] std::uint64_t arcs() const;
  [[nodiscard]] bool directed() const;
  /// Whether arc weights were kept.
  [[nodiscard]] bool weighted() const;
  /// The node's id, exactly as the file wrote it.
  [[nodiscard]] std::string label(Node node) const;
  /// Whether every label is an integer in its plain spelling.
  [[nodiscard]] bool integer_labels() const;
  /// The node with each label, if there is one.
  [[nodiscard]] std::vector<std::optional<Node>> find(std::span<const std::string> labels) const;

  /// For the library's own use.
  [[nodiscard]] const GraphData& data() const { return *data_; }

 private:
  std::shared_ptr<const GraphData> data_;
};

}  // namespace hyperball
