// Gap-compressed lists in memory that someone else has mapped, decoded as the kernels ask for them.
#pragma once

#include <memory>
#include <span>

#include "host/graph/gap_format.hpp"
#include "hyperball/context.hpp"
#include "kernels/common/lists.hpp"

namespace hyperball {

/// Decoding checks nothing. Bytes from a file must first pass `group_is_sound`, every group of them.
class GapLists final : public PackedLists {
 public:
  /// `index` has an entry for each group and one for the end. `gap_padding` bytes follow `lists`.
  GapLists(Node nodes, const GroupEntry* index, std::span<const std::uint8_t> lists,
           std::shared_ptr<const void> owner, Simd simd);

  [[nodiscard]] std::uint64_t degree(Node node) const override;
  [[nodiscard]] std::uint64_t arcs_before(Node node) const override;
  void decode(std::span<const Node> nodes, std::uint64_t* offsets, std::vector<Node>& targets) const override;
  void prefetch(std::span<const Node> nodes) const override;

  /// Whether the group's table and lists fill exactly the bytes that the index gives them, and hold as many
  /// arcs as it says. Then decoding stays in bounds, though the neighbours that come out may be anything.
  [[nodiscard]] bool group_is_sound(std::uint64_t group) const;

  /// A list that is not empty, and where its neighbours go.
  struct Located {
    const std::uint8_t* bytes;
    std::uint64_t offset;
    Node degree;
    Node node;
  };

 private:
  [[nodiscard]] GroupTable table(Node node) const { return {index_[node / group_nodes], lists_.data()}; }
  [[nodiscard]] bool list_is_sound(std::span<const std::uint8_t> bytes, std::uint64_t degree, bool runs) const;

  GapCodes codes_;
  Node nodes_;
  const GroupEntry* index_;
  std::span<const std::uint8_t> lists_;
  std::shared_ptr<const void> owner_;
  void (*decode_gaps_)(const GapCodes&, std::span<const Located>, Node*);
};

}  // namespace hyperball
