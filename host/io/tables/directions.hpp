// Columns that say of each row which way it runs.
#pragma once

#include <optional>
#include <string_view>

#include "host/io/tables/evidence.hpp"

namespace hyperball {

enum class Way : std::uint8_t { forward, backward, both };

struct DirectionColumn {
  enum class Kind : std::uint8_t {
    type,      ///< Gephi's: Directed or Undirected.
    directed,  ///< GMNS's.
    one_way,   ///< OpenStreetMap's, in which an empty cell means both ways.
    two_way,   ///< Such as GTFS's is_bidirectional.
    sign,      ///< Beside an A node and a B node: 1 from A to B, -1 from B to A, and 0 both ways.
  };

  /// Nothing if the cell is no word of this kind.
  [[nodiscard]] std::optional<Way> way_of(std::string_view cell) const;
  /// The error for such a cell.
  [[nodiscard]] std::string fault(std::string_view cell) const;

  std::size_t column = 0;
  Kind kind = Kind::type;
  bool lettered = false;  ///< Whether it has B for both ways.
};

/// Among the columns other than the `ends`.
std::optional<DirectionColumn> find_direction(const Evidence& table, Ends ends);

/// pgRouting's cost and reverse_cost: the lengths of a row's two ways, or a negative number for a way that is
/// closed. The pair with the column `preferred` goes before any other.
std::optional<Ends> find_costs(const Evidence& table, std::optional<std::size_t> preferred);

}  // namespace hyperball
