#include "tests/io/loading.hpp"

#include "host/base/tokens.hpp"
#include "hyperball/table.hpp"

namespace hyperball::test {
namespace {

std::string setting(std::string_view words, std::string_view key) {
  for (std::string_view word; !(word = take_word(words)).empty();) {
    if (word == key) return "yes";
    if (word.starts_with(key) && word[key.size()] == '=') return std::string(word.substr(key.size() + 1));
  }
  return {};
}

}  // namespace

LoadOptions options_from(std::string_view words) {
  LoadOptions options;
  options.weighted = !setting(words, "weighted").empty();
  options.undirected = !setting(words, "undirected").empty();
  options.format = setting(words, "format");
  options.label_attribute = setting(words, "attribute");
  if (!setting(words, "header").empty()) options.header = true;
  if (!setting(words, "no-header").empty()) options.header = false;
  if (const std::string text = setting(words, "delimiter"); !text.empty()) options.delimiter = text[0];
  if (const std::string path = setting(words, "labels"); !path.empty()) options.labels = {path};
  std::string columns = setting(words, "columns");
  std::replace(columns.begin(), columns.end(), ',', ' ');
  for (std::string_view rest = columns; !rest.empty();) options.columns.emplace_back(take_word(rest));
  return options;
}

Outcome outcome_of_paths(const std::vector<std::string>& paths, std::string_view words, Context context) {
  Outcome result;
  context.on_notice = [&](std::string_view line) { result.messages.append(line).push_back('\n'); };
  try {
    result.graph = sketch(load_graph(paths, options_from(words), context));
  } catch (const Error& error) {
    result.messages = error.what();
  }
  return result;
}

Outcome outcome(std::string_view content, std::string_view words, const Context& context) {
  const TempFolder folder;
  const std::string name = setting(words, "name");
  return outcome_of_paths({folder.write(name.empty() ? "g.txt" : name, content)}, words, context);
}

void check_cases(std::span<const FileCase> cases) {
  for (const auto& [content, words, graph, message] : cases) {
    const Outcome found = outcome(content, words);
    INFO(content << "\nwith: " << words << "\nsaid: " << found.messages);
    CHECK(found.graph == graph);
    INFO("expected to say: " << message);
    CHECK((message.empty() ? found.messages.empty() : found.messages.find(message) != std::string::npos));
  }
}

std::string compressed(std::string_view text, const std::string& ending) {
  const TempFolder folder;
  Output(folder.path("x." + ending)).write(text);
  return read_file(folder.path("x." + ending));
}

Context with_threads(unsigned threads) {
  Context context;
  context.threads = threads;
  return context;
}

}  // namespace hyperball::test
