#include "host/io/formats/foreign.hpp"

#include "host/base/tokens.hpp"
#include "host/io/bytes/paths.hpp"

namespace hyperball {
namespace {

/// The text from its first line that is no comment, as in C or a shell.
std::string_view past_comments(std::string_view text) {
  while (true) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    if (text.starts_with("/*") && text.find("*/") != std::string_view::npos) {
      text.remove_prefix(text.find("*/") + 2);
    } else if (text.starts_with("//") || text.starts_with('#') || text.starts_with('%')) {
      take_line(text);
    } else {
      return text;
    }
  }
}

bool is_dot(std::string_view text) {
  const std::size_t brace = text.find('{');
  if (brace == std::string_view::npos) return false;
  std::string_view head = text.substr(0, brace);
  std::string_view line = take_line(head);
  // NetworkX writes "graph theory {}" for an arc.
  const bool attributes = text.substr(brace).starts_with("{}") || text.substr(brace).starts_with("{'");
  return is_one_of(take_word(line), {"digraph", "graph", "strict"}) && !attributes &&
         head.find_first_not_of(" \t\r\n") == std::string_view::npos;
}

std::string_view foreign_text_format(std::string_view all, std::string_view ending) {
  const std::string text = lower_case(past_comments(all).substr(0, 400));
  std::string_view rest = text;
  const std::string_view line = trimmed(take_line(rest));
  const auto starts = [&](std::initializer_list<std::string_view> starts_of) {
    return std::ranges::any_of(starts_of, [&](std::string_view start) { return line.starts_with(start); });
  };
  if (line == "{" || line == "[" || starts({"{\"", "{ \"", "[{", "[ {", "[[", "[ ["})) return "JSON";
  if (is_dot(text)) return "Graphviz's DOT";
  if (starts({"<table"})) return "HTML";
  if (starts({"nodedef>"})) return "GDF";
  if (line == "dl" || starts({"dl n=", "dl n =", "dl nr=", "dl nr =", "dl, n"})) return "UCINET's DL";
  if (starts({"*node data", "*tie data"})) return "NetDraw's VNA";
  if (starts({"(tlp "})) return "Tulip's TLP";
  if (starts({"leda.graph"})) return "LEDA's format";
  if (starts({"@prefix ", "@base "}) || is_one_of(ending, {"ttl", "n3"})) return "RDF's Turtle";
  if (starts({">>graph6<<", ">>sparse6<<", ">>digraph6<<"}) || is_one_of(ending, {"g6", "s6", "d6"}))
    return "graph6 or sparse6";
  if (all.starts_with("# Created by Octave")) return "Octave's text format";
  if (ending == "lgl") return "LGL";
  if (ending == "tgf") return "TGF";
  if (is_one_of(ending, {"rb", "hb", "rua", "rsa", "psa", "pua"}) && line.size() > 70)
    return "the Rutherford-Boeing format";
  return {};
}

}  // namespace

void refuse_foreign_text(TextInput& input) {
  if (input.ahead().starts_with("version https://git-lfs"))
    input.fail_at(0, "this is only a Git LFS pointer; fetch the file with 'git lfs pull'");
  const std::string_view format = foreign_text_format(input.ahead(), format_ending(input.name()));
  if (!format.empty())
    input.fail_at(
        0, fmt::format("{} is not supported; export the graph as {}an edge list, GraphML or Matrix Market",
                       format, format == "JSON" ? "JSON lines with an object for each arc, " : ""));
}

}  // namespace hyperball
