// JSON lines as a table: an object a line, or an array.
//
// The keys of the first rows are its columns. A key within an object is named as in start.id.
#pragma once

#include "host/io/bytes/text_input.hpp"
#include "host/io/columnar/columnar.hpp"

namespace hyperball {

/// By the first bytes, which stay unread, and by the name.
bool looks_like_json_lines(ByteSource& source);

/// It can be opened again only while no more than its first stretch has been read.
std::unique_ptr<Columnar> json_lines(std::unique_ptr<ByteSource> source);

}  // namespace hyperball
