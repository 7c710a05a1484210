// The attributes that NetworkX writes after the ids of an arc: {'weight': 3, 'colour': 'red'}.
#pragma once

#include <optional>
#include <span>
#include <string_view>

namespace hyperball {

/// An attribute's text, if any. `fields` is a whole row, whose delimiter may have cut the braces up.
std::optional<std::string_view> attribute_in(std::span<const std::string_view> fields, std::string_view name);

}  // namespace hyperball
