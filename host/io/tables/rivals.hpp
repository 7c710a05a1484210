// The other things that a table may be, when its first columns would pass for arcs.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/io/tables/evidence.hpp"

namespace hyperball {

struct Rival {
  std::string evidence;     ///< What speaks for it.
  std::string reading;      ///< What the table would then be, and the flag that says so.
  bool same_shape = false;  ///< Whether each row would still be one arc.
  std::uint64_t line = 0;
};

/// Whether each row is a node, and then neighbours that are each followed by a number which is no id.
bool lists_have_weights(const Evidence& table);
/// The first two columns that nothing rules out. An arrow between two is passed over.
Ends plain_ends(const Evidence& table);
/// Whether the names above the columns and before the rows leave no doubt.
bool is_labelled_matrix(const Evidence& table);

std::vector<Rival> rivals_of(const Evidence& table, Ends plain, bool weighted);
/// Names such as from_city and to_city may describe the ends, which then come before them.
std::vector<Rival> rivals_of_names(const Evidence& table, Ends likely);
Rival other_columns(const Evidence& table, Ends ends, std::string evidence);

/// What is too weak to be a rival, but worth a notice.
std::optional<std::string> caution_about(const Evidence& table, Ends plain, bool header_told);

[[noreturn]] void refuse_readings(const Evidence& table, Ends plain, std::span<const Rival> rivals);

}  // namespace hyperball
