// Turns the ids in a file into node numbers.
//
// While all ids are small integers, the arcs hold the ids themselves, and a bitmap of the ids in use numbers
// them at the end. Any other id, or ids too sparse for a bitmap, brings in a dictionary, and the arcs hold its
// entries.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "host/graph/arcs.hpp"
#include "host/graph/dictionary.hpp"

namespace hyperball {

struct Numbering {
  Node nodes = 0;
  Labels labels;
};

class NodeIds {
 public:
  using Key = Dictionary::Key;

  /// `arcs` and `context` must outlive this.
  NodeIds(ArcList& arcs, const Context& context) : arcs_(&arcs), context_(&context) {}

  /// `ends` is source, target, source, ...; `weights` has one for each arc if the list keeps them.
  void add_arcs(std::span<const Key> ends, std::span<const double> weights);
  /// The same for ids that are integers, none above `largest`.
  void add_arcs(std::span<const std::uint64_t> ends, std::span<const double> weights, std::uint64_t largest);

  /// Makes a node of an id, even if no arc has it.
  void declare(const Key& id);
  void declare_range(std::uint64_t first, std::uint64_t count);
  /// The id's place in order of first appearance. Such places may be added to the list as arcs.
  Node entry(const Key& id);
  [[nodiscard]] bool has_dictionary() const { return dictionary_.has_value(); }
  [[nodiscard]] const Dictionary& dictionary() { return use_dictionary(); }

  /// Rewrites the arcs in node numbers.
  Numbering finish() &&;

 private:
  static constexpr std::uint64_t too_large = std::numeric_limits<std::uint32_t>::max() - 1;

  struct Range {
    std::uint64_t first;
    std::uint64_t count;
  };

  Dictionary& use_dictionary();
  Numbering number_small_ids();

  ArcList* arcs_;
  const Context* context_;
  std::optional<Dictionary> dictionary_;
  std::vector<Range> declared_;  ///< Until there is a dictionary, like the next.
  std::uint64_t bound_ = 0;      ///< Above every id.
};

}  // namespace hyperball
