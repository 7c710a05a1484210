// hyperball report
#include "hyperball/report.hpp"

#include "host/base/words.hpp"
#include "host/cli/session.hpp"

namespace hyperball::cli {
namespace {

/// What a shell reads as this one word. Bytes that cannot be shown take the form $'\xNN'.
std::string shell_word(std::string_view word) {
  constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=%@:,./";
  if (!word.empty() && word[0] != '=' && word.find_first_not_of(plain) == std::string_view::npos)
    return std::string(word);
  const bool shows = printable(word) == word;
  std::string inside;
  for (const char letter : word) {
    if (letter == '\'')
      inside += shows ? "'\\''" : "\\'";
    else if (letter == '\\' && !shows)
      inside += "\\\\";
    else
      inside += letter;
  }
  return fmt::format("{}'{}'", shows ? "" : "$", printable(inside));
}

std::string report_title(const Arguments& arguments) {
  if (arguments.has("title")) return arguments.text("title");
  std::string title = arguments.operands.front();
  if (title == "-") return "Standard input";
  while (title.size() > 1 && title.back() == '/') title.pop_back();
  title.erase(0, title.rfind('/') + 1);
  const std::size_t more = arguments.operands.size() - 1;
  return more == 0 ? title : fmt::format("{} and {}", title, counted(more, "more file"));
}

}  // namespace

void run_report(Session& session) {
  const Arguments& arguments = session.arguments;
  check(ReportOptions(arguments.settings));
  if (session.shows_results()) throw UsageError("name the page to write, as in -o report.html");
  Output output = *session.open_output();

  std::vector<std::string> notices;
  Context& context = session.arguments.settings.context;
  const Context plain = std::exchange(context, keeping_notices(context, notices));
  notice_unused_in_report(arguments.settings);
  const Graph graph = session.load();
  context = plain;
  ReportOptions options(arguments.settings);
  options.notices = std::move(notices);
  options.title = report_title(arguments);
  options.command = "hyperball";
  for (const std::string& word : arguments.words) options.command += " " + shell_word(word);
  const Report made = report(graph, options, session.context());
  session.console.clear();
  output.write(made.html);
  session.finish(graph, made.record);
}

}  // namespace hyperball::cli
