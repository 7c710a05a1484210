// Chooses among the columns of a table, or the attributes of a graph file, by their names and their values.
//
// Each candidate gets a score. A clear winner is taken. Otherwise the caller refuses, and names the contenders.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/io/tables/evidence.hpp"

namespace hyperball {

/// What is sought.
enum class Need { length, weight, node_number, node_name };

struct Verdict {
  std::optional<std::size_t> winner;
  std::vector<std::size_t> contenders;  ///< Without a winner: those that might serve, or none.
  bool named = false;                   ///< Whether the winner's name says that it is what was sought.
};

/// Among `columns` of a table with a header.
Verdict choose_column(Need need, const Evidence& table, std::span<const std::size_t> columns);
/// Among attributes, whose values are not known yet. So only a name can make a winner.
Verdict choose_attribute(Need need, std::span<const std::string> names);

/// Whether a column of this name holds lengths, which must not be added up.
bool names_lengths(std::string_view name);

struct EndsVerdict {
  std::optional<Ends> winner;
  std::vector<Ends> contenders;  ///< Those that leave `usual` in doubt.
};
/// Holds the `usual` ends of a table with a header against all other pairs. `named` says that they have names
/// such as source and target. An empty verdict means that they stand.
EndsVerdict challenge_ends(const Evidence& table, Ends usual, bool named);

}  // namespace hyperball
