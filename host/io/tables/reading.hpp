// Decides what a table of arcs means. Where the evidence allows several readings, it refuses, and names the
// flag that picks each.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "host/io/bytes/paths.hpp"
#include "host/io/tables/directions.hpp"

namespace hyperball {

constexpr std::string_view multiline_advice =
    "NetworkX's multiline adjacency lists are not read; save the graph with write_edgelist";

struct Reading {
  bool matrix = false;  ///< If so, nothing else applies.
  std::size_t source = 0;
  std::size_t target = 1;
  bool named = false;  ///< Whether names have told those two.
  std::optional<std::size_t> weight;
  std::string attribute;       ///< If the weights stand in braces, as NetworkX writes them.
  bool holds_lengths = false;  ///< Whether the name of that column says so.
  std::optional<DirectionColumn> direction;
  std::optional<Ends> costs;          ///< See `find_costs`. They take the place of `direction`.
  std::array<std::string, 2> spaces;  ///< Neo4j's, within which the ids of each end are unique.

  std::string summary;   ///< "arcs from 'u' to 'v', and weights from 'length'"
  bool notable = false;  ///< Whether that holds a choice that the user should hear of.
  std::vector<std::string> cautions;

  /// Whether each row is one arc between the ids as they stand.
  [[nodiscard]] bool is_simple() const {
    return !direction && !costs && spaces[0].empty() && spaces[1].empty();
  }
};

struct ReadingRequest {
  std::vector<std::string> columns;  ///< As in `LoadOptions`.
  bool weighted = false;             ///< Whether there must be weights.
  bool keeps_weights = false;        ///< Whether any that are found are used.
  bool header_told = false;
  /// Data in memory is easy to look at again, so a doubt about columns alone is only a caution.
  bool lenient = false;
  bool lengths = false;                              ///< Whether the weights are to be lengths.
  std::vector<std::string> attributes = {"weight"};  ///< Those that may hold them in braces, the best first.
  bool attribute_told = false;  ///< Whether the user has named one, which is then the only choice.
};

Reading read_as_arcs(const Evidence& table, const ReadingRequest& request);

/// The column for one entry of `LoadOptions::columns`.
std::size_t chosen_column(const std::string& name, std::span<const std::string> header, const Origin& origin);

/// The keys in a part's path that its `header` lacks. They follow its columns. None without a header.
std::vector<FolderKey> further_columns(std::string_view path, std::span<const std::string> header);

/// Holds the parts of one graph against each other. A table of nodes often lies in one folder with the arcs.
class Parts {
 public:
  /// Throws if this part is unlike the first. Leaves in `reading` only the spaces that ids must be marked with.
  void admit(const Evidence& table, Reading& reading);

  [[nodiscard]] bool empty() const { return !first_; }
  [[nodiscard]] const std::vector<std::string>& first_header() const { return first_.value().header; }

 private:
  struct Part {
    std::vector<std::string> header;
    bool named;
    bool joins_integers;
    bool names_integers;  ///< Each row has an integer of its own, and then a word.
    std::string space;    ///< If both ends have the same.
  };
  std::optional<Part> first_;
};

}  // namespace hyperball
