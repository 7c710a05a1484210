// Text formats that are not read, and that would otherwise pass for an edge list of odd words.
#pragma once

#include "host/io/bytes/text_input.hpp"

namespace hyperball {

/// Throws, with the format's name and the way out, if the text is in one of them. Reads nothing.
void refuse_foreign_text(TextInput& input);

}  // namespace hyperball
