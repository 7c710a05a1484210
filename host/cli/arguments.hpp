// A command line, taken apart.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "host/cli/commands.hpp"

namespace hyperball::cli {

struct Arguments {
  const Command* command = nullptr;
  std::vector<std::string> words;  ///< All of them as typed, from the command's name on.
  std::vector<std::string> operands;
  std::map<std::string, std::string, std::less<>> own;  ///< The options that are not the library's.
  Settings settings;
  std::string shared_words;  ///< The command and the options that bear on its result, in a fixed order.

  [[nodiscard]] bool has(std::string_view option) const { return own.contains(option); }
  /// Empty if the option was not given.
  [[nodiscard]] std::string text(std::string_view option) const {
    return has(option) ? own.find(option)->second : std::string();
  }
};

/// `words` starts with the command's name. Throws `UsageError`.
Arguments parse_arguments(std::vector<std::string> words);

}  // namespace hyperball::cli
