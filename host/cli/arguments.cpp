#include "host/cli/arguments.hpp"

#include <algorithm>
#include <utility>

// Its regular expressions would be compiled at every start.
#define CXXOPTS_NO_REGEX
#include <cxxopts.hpp>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"

namespace hyperball::cli {
namespace {

const Command& find_command(std::string_view word) {
  std::vector<std::string_view> names;
  for (const Command& command : all_commands()) {
    if (command.name == word) return command;
    names.push_back(command.name);
  }
  throw UsageError(unknown_name("command", word, names));
}

bool takes(const std::vector<OptionInfo>& options, std::string_view name) {
  return std::any_of(options.begin(), options.end(),
                     [&](const OptionInfo& option) { return option.name == name; });
}

[[noreturn]] void refuse_option(const Command& command, std::string_view word) {
  word = word.substr(0, word.find('='));
  const std::string_view bare = word.substr(std::min(word.find_first_not_of('-'), word.size()));
  std::vector<std::string_view> names;
  for (const OptionInfo& option : command.offered()) names.push_back(option.name);
  for (const Command& other : all_commands()) {
    if (!takes(other.options(), bare) || takes(command.options(), bare)) continue;
    throw UsageError(fmt::format("--{} is an option of {}, not of {}", bare, other.name, command.name));
  }
  const std::string_view nearest = nearest_name(bare, names);
  throw UsageError(fmt::format("unknown option {}; {}", in_quotes(word),
                               nearest.empty() ? fmt::format("see hyperball {} --help", command.name)
                                               : fmt::format("did you mean '--{}'?", nearest)));
}

/// cxxopts would take the next option for the missing value, and reads "-top" as a group of letters.
void check_spelling(const Command& command, std::span<const std::string> words) {
  const std::vector<OptionInfo> options = command.options();
  for (std::size_t i = 1; i < words.size(); ++i) {
    const std::string_view word = words[i];
    if (word.size() < 2 || word[0] != '-') continue;
    const bool long_form = word[1] == '-';
    const std::string_view name = long_form ? word.substr(2, word.find('=') - 2) : word.substr(1);
    const auto option = std::find_if(options.begin(), options.end(), [&](const OptionInfo& known) {
      return long_form ? known.name == name : letter_of(known.name) == word[1] && !takes(options, name);
    });
    if (option == options.end()) refuse_option(command, word);
    const bool attached = long_form ? word.find('=') != std::string_view::npos : word.size() > 2;
    if (option->value.empty() && attached) throw UsageError(fmt::format("--{} takes no value", option->name));
    if (option->value.empty() || attached) continue;
    if (++i == words.size() || words[i].starts_with("--")) {
      throw UsageError(fmt::format("--{} needs a value ({})", option->name, option->value));
    }
  }
}

}  // namespace

Arguments parse_arguments(std::vector<std::string> words) {
  Arguments arguments;
  const Command& command = find_command(words.front());
  arguments.command = &command;
  arguments.words = std::move(words);
  const auto dashes = std::find(arguments.words.begin(), arguments.words.end(), "--");
  check_spelling(command, {arguments.words.begin(), dashes});

  cxxopts::Options parser("hyperball");
  for (const OptionInfo& option : command.options()) {
    const char letter = letter_of(option.name);
    const auto value = cxxopts::value<std::string>();
    if (option.value.empty()) value->implicit_value("true");
    parser.add_options()(letter != 0 ? fmt::format("{},{}", letter, option.name) : std::string(option.name), "",
                         value);
  }
  std::vector<const char*> pointers;
  pointers.reserve(arguments.words.size());
  for (const std::string& word : arguments.words) pointers.push_back(word.c_str());
  cxxopts::ParseResult result;
  try {
    result = parser.parse(static_cast<int>(pointers.size()), pointers.data());
  } catch (const std::exception& problem) {
    throw UsageError(printable(problem.what()));
  }

  arguments.operands = result.unmatched();
  std::map<std::string, std::string> shared;
  for (const cxxopts::KeyValue& option : result.arguments()) {
    const bool is_path =
        is_one_of(option.key(), {"labels", "nodes", "node-weights", "preference", "checkpoint"});
    if (!takes(command.own, option.key()) &&
        !is_one_of(option.key(), {"device", "threads", "simd", "memory", "scratch", "spill"}))
      shared[option.key()] += is_path ? "" : option.value() + " ";
    if (!takes(command.own, option.key())) {
      arguments.settings.set(option.key(), option.value());
    } else if (option.value().empty()) {
      throw UsageError(fmt::format("--{} needs a value", option.key()));
    } else {
      arguments.own[option.key()] = option.value();
    }
  }
  arguments.shared_words = command.name;
  for (const auto& [name, value] : shared)
    arguments.shared_words.append(" --").append(name).append(" ").append(value);
  const auto& given = arguments.settings.given;
  if (given.contains("header") && given.contains("no-header"))
    throw UsageError("--header contradicts --no-header");
  if (given.contains("checkpoint-every") && !given.contains("checkpoint"))
    throw UsageError("--checkpoint-every needs --checkpoint DIR");
  if (command.operands.empty() && !arguments.operands.empty()) {
    throw UsageError(fmt::format("{} takes no {}", command.name, in_quotes(arguments.operands.front())));
  }
  return arguments;
}

}  // namespace hyperball::cli
