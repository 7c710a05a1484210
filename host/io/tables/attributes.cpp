#include "host/io/tables/attributes.hpp"

#include "host/base/tokens.hpp"

namespace hyperball {

std::optional<std::string_view> attribute_in(std::span<const std::string_view> fields, std::string_view name) {
  const std::string key = std::string("'").append(name).append("':");
  for (std::size_t i = 2; i < fields.size(); ++i) {
    const std::size_t place = fields[i].find(key);
    if (place == std::string_view::npos) continue;
    std::string_view value = trimmed(fields[i].substr(place + key.size()));
    if (value.empty() && i + 1 < fields.size()) value = fields[i + 1];
    // NumPy 2 prints its numbers as np.float64(0.5).
    if (value.starts_with("np.")) value.remove_prefix(value.find('(') + 1);
    return value.substr(0, value.find_first_of(",})"));
  }
  return std::nullopt;
}

}  // namespace hyperball
