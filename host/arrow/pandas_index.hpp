// pandas keeps a frame's index after its columns, or only as a range in the schema's metadata. Here it comes
// first, as it does in text.
#pragma once

#include "host/io/columnar/columnar.hpp"

namespace hyperball {

/// `metadata` is the JSON under the key "pandas". A range without a name only numbers the rows, and is left
/// out.
std::unique_ptr<Columnar> with_index_first(std::unique_ptr<Columnar> table, std::string_view metadata);

}  // namespace hyperball
