// What all tables of arcs share once their columns are known: ids, directions and the notices about both.
#pragma once

#include <array>
#include <deque>
#include <functional>
#include <string>
#include <vector>

#include "host/io/draft/draft.hpp"
#include "host/io/tables/reading.hpp"

namespace hyperball {

/// Gathers arcs, so that their ids can be looked up together.
class ArcRows {
 public:
  /// An id gets the name of its end's space in front, unless that is empty.
  ArcRows(const Origin& origin, Draft& draft, const std::array<std::string, 2>& spaces = {});

  /// The ids must stay valid until the next `flush`.
  void add(std::string_view source, std::string_view target, double weight, std::uint64_t line);
  /// The arcs of a row of a table: none, one or two. `cell(column)` is valid until the next call.
  void add_row(std::string_view source, std::string_view target, const Reading& reading,
               const std::function<std::string_view(std::size_t)>& cell, std::uint64_t line);
  void flush();

  /// Gives a notice for the first id that may be no id at all.
  void doubt(std::string_view id, std::uint64_t line);

 private:
  Dictionary::Key key(const std::string& prefix, std::string_view id, std::uint64_t line);

  const Origin& origin_;
  Draft& draft_;
  std::array<std::string, 2> prefixes_;
  std::vector<Dictionary::Key> ends_;
  std::vector<double> weights_;
  std::deque<std::string> kept_;
};

/// Passes on what a part's reading has to say, and tells the draft whether the part has weights.
void adopt_reading(const Reading& reading, const Origin& origin, std::span<const std::string> header,
                   bool has_rows, Draft& draft);

/// What the draft's options ask of a table.
ReadingRequest reading_request(const Draft& draft);

}  // namespace hyperball
