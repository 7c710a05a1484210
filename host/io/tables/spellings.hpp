// Matches ids that spell one number in different ways, such as 1003, 01003 and 1003.0.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"

namespace hyperball {

inline std::optional<std::uint64_t> spelled_number(std::string_view id) {
  const std::size_t point = std::min(id.find('.'), id.size());
  return id.find_first_not_of('0', point + 1) == std::string_view::npos ? to_count(id.substr(0, point))
                                                                        : std::nullopt;
}

class Spellings {
 public:
  void add(std::string_view id) {
    const std::optional<std::uint64_t> number = spelled_number(id);
    if (number && !ids_.emplace(*number, id).second) ids_[*number].clear();
  }

  /// The only id that was added for the same number, or else `id` itself.
  std::string_view match(std::string_view id) {
    const std::optional<std::uint64_t> number = spelled_number(id);
    const auto found = number ? ids_.find(*number) : ids_.end();
    if (found == ids_.end() || found->second.empty()) return id;
    if (notice.empty())
      notice = fmt::format(
          "ids that differ from the graph's only in zeros are matched with those, such as {} with {}",
          in_quotes(id), in_quotes(found->second));
    return found->second;
  }

  std::string notice;  ///< Empty until there has been a match.

 private:
  std::unordered_map<std::uint64_t, std::string> ids_;  ///< Empty where there are several.
};

}  // namespace hyperball
