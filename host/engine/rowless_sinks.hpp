// Chooses the sinks that go without a row when memory is short, and owns what stands in for those rows.
#pragma once

#include "host/engine/twin_groups.hpp"

namespace hyperball {

class SinkChoice : NoCopy {
 public:
  /// Takes the rows from most sinks of `problem`, which then points into this object. The `watched` nodes keep
  /// theirs. `groups` is null unless twins are merged.
  SinkChoice(BallProblem& problem, std::span<const Node> watched, const TwinGroups* groups);

  /// At most so many of `sinks` keep a row.
  static std::uint64_t kept_rows(std::uint64_t sinks) { return sinks / 16 + most_watched; }
  /// Beside those rows.
  static std::uint64_t bytes(std::uint64_t nodes, std::uint64_t sinks) {
    return nodes + sinks * sizeof(SinkNote);
  }

 private:
  NodeSet kept_;
  NodeSet rowless_;
  NodeSet with_items_;
  Buffer<SinkNote> notes_;
};

}  // namespace hyperball
