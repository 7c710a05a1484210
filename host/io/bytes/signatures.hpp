// Binary formats by their first bytes, so that those which are not read can at least be named.
#pragma once

#include <string_view>

namespace hyperball {

/// Throws, with the format's name and the way out, if the start of a file is that of a known binary format.
void refuse_known_binary(std::string_view name, std::string_view start);
/// Throws if decoded text holds what no text does.
void refuse_control_bytes(std::string_view name, std::string_view start);

}  // namespace hyperball
