// How a delimited text of arcs is laid out: its delimiter, its heading, and the reading of what lies below.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/io/bytes/text_input.hpp"
#include "host/io/tables/reading.hpp"
#include "hyperball/files.hpp"

namespace hyperball {

struct Layout : Reading {
  char delimiter = ' ';                ///< A space stands for any run of blanks.
  std::vector<std::string> header;     ///< Empty without one.
  std::vector<std::string> constants;  ///< The values of the `further_columns`.
  bool commented = false;              ///< Whether the header is the comment above the rows.
  Records::Place body;                 ///< What lies before the first arc.
  std::size_t width = 0;               ///< Of the first arc's row; 0 if there is none.
  bool wordy = false;                  ///< Whether a word follows the ids in that row.
  bool tight =
      false;  ///< Whether single blanks part three fields or more, so that a wider gap hides an empty one.
  std::string advice;  ///< For the end of a notice of the `summary`.
};

/// `comment` is the last one before the rows. Throws where a guess is not safe.
Layout find_layout(TextInput& input, const LoadOptions& options, const ReadingRequest& request,
                   std::string_view comment, Parts& parts);

}  // namespace hyperball
