// hyperball generate
#include "hyperball/generate.hpp"

#include <algorithm>

#include "host/base/words.hpp"
#include "host/cli/session.hpp"

namespace hyperball::cli {
namespace {

std::variant<Recipe, HostGraph> recipe_of(const Arguments& arguments) {
  if (arguments.operands.size() != 1)
    throw UsageError(fmt::format("name one kind of graph, as in: {}", arguments.command->example));
  const std::string& kind = arguments.operands.front();
  constexpr std::string_view kinds[] = {"kronecker", "grid", "barbell", "hosts"};
  if (std::find(std::begin(kinds), std::end(kinds), kind) == std::end(kinds))
    throw UsageError(unknown_name("kind of graph", kind, kinds));
  for (const OptionInfo& option : arguments.command->own) {
    const bool for_one_kind = std::any_of(std::begin(kinds), std::end(kinds),
                                          [&](std::string_view one) { return option.help.starts_with(one); });
    if (arguments.has(option.name) && for_one_kind && option.help.find(kind) > option.help.find(':')) {
      throw UsageError(fmt::format("--{} does not apply to {}", option.name, kind));
    }
  }
  const auto count = [&](std::string_view option, std::optional<std::uint64_t> otherwise = {}) {
    if (!arguments.has(option) && !otherwise)
      throw UsageError(fmt::format("generate {} needs --{}", kind, option));
    return arguments.has(option) ? parse_count(option, arguments.text(option)) : *otherwise;
  };
  if (kind == "hosts") return HostGraph(count("node-count"), count("seed", 0));
  if (kind == "grid") return Grid{count("side")};
  if (kind == "barbell") return Barbell{count("clique"), count("path")};
  return Kronecker{static_cast<unsigned>(std::min<std::uint64_t>(count("scale"), UINT32_MAX)),
                   count("degree", 16), count("seed", 0)};
}

}  // namespace

void run_generate(Session& session) {
  const Arguments& arguments = session.arguments;
  const Stopwatch watch;
  const std::string path = arguments.has("output") ? arguments.text("output") : "-";
  std::visit(
      [&](const auto& recipe) {
        generate_file(recipe, path, arguments.text("output-format"), session.context());
      },
      recipe_of(arguments));
  if (path != "-") session.tell(fmt::format("wrote {} in {}", printable(path), duration(watch.seconds())));
}

}  // namespace hyperball::cli
