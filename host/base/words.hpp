// What messages are made with: fmt, the marks for options, and words for numbers and names.
#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "kernels/common/messages.hpp"

namespace hyperball {

/// "3,216,152"
std::string grouped(std::uint64_t number);
/// "1 arc", "3,216,152 arcs"
std::string counted(std::uint64_t number, std::string_view noun);
/// "a, b or c"
std::string in_series(std::span<const std::string> items, std::string_view conjunction);
/// "1.5 GiB"
std::string byte_size(double bytes);
std::string byte_size(std::integral auto bytes) { return byte_size(static_cast<double>(bytes)); }
/// "0.42 s", "3 min 20 s", "5 h 2 min"
std::string duration(double seconds);
/// "4.4%", "0.042%"
std::string percent(double share);

/// A user's text made safe for a terminal: control characters and bytes that are not UTF-8 become \xNN.
std::string printable(std::string_view text);
/// The same in single quotes, and cut short if it is long.
std::string in_quotes(std::string_view text);

/// The known name that `given` is probably a slip for, or an empty one.
std::string_view nearest_name(std::string_view given, std::span<const std::string_view> known);
/// "unknown measure 'harmonc'; did you mean 'harmonic'?", or with all of `known` if none is close.
std::string unknown_name(std::string_view what, std::string_view given,
                         std::span<const std::string_view> known);

}  // namespace hyperball
