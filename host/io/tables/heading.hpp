// Finds where the rows of a delimited text begin, below any title and header.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/io/tables/sample.hpp"
#include "hyperball/files.hpp"

namespace hyperball {

struct Heading {
  std::vector<std::string> names;  ///< Empty without a header.
  bool commented = false;          ///< Whether the header is the comment above the rows.
  bool ruled = false;              ///< Whether a line of dashes follows the header.
  std::size_t body = 0;            ///< The first row of the sample that is data.
};

/// `comment` is the last one before the rows. `first_header` is that of the first part, if this is a later one.
/// Throws where a guess is not safe.
Heading find_heading(const Origin& input, const Sample& sample, const LoadOptions& options,
                     std::string_view comment, const std::vector<std::string>* first_header);

}  // namespace hyperball
