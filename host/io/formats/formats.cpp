#include "host/io/formats/formats.hpp"

#include <vector>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/io/bytes/paths.hpp"
#include "host/io/formats/foreign.hpp"
#include "host/io/formats/readers.hpp"
#include "host/io/formats/xml.hpp"

namespace hyperball {
namespace {

struct FormatName {
  Format format;
  std::string_view title;
  std::string_view name;
  std::string_view synonyms;
  std::string_view endings;
};

constexpr FormatName format_names[] = {
    {Format::edge_list, "edge list", "edgelist", "edges edge-list snap konect commoncrawl txt",
     "txt edges edgelist el"},
    {Format::csv, "edge list", "csv", "", "csv"},
    {Format::tsv, "edge list", "tsv", "", "tsv"},
    {Format::matrix_market, "Matrix Market", "mtx", "mm matrixmarket matrix-market", "mtx mm"},
    {Format::metis, "METIS", "metis", "", "graph metis"},
    {Format::dimacs, "DIMACS", "dimacs", "", "gr col clq dimacs"},
    {Format::graphml, "GraphML", "graphml", "", "graphml"},
    {Format::gml, "GML", "gml", "", "gml"},
    {Format::pajek, "Pajek", "pajek", "net", "net paj pajek"},
    {Format::gexf, "GEXF", "gexf", "", "gexf"},
    {Format::tntp, "TNTP", "tntp", "", "tntp"},
    {Format::adjacency_lists, "adjacency lists", "adjlist", "adjacency", "adjlist"},
    {Format::sif, "SIF", "sif", "", "sif"},
    {Format::matrix, "adjacency matrix", "matrix", "dense", ""},
    {Format::edge_index, "a row of sources and a row of targets", "edgeindex", "edge_index edge-index", ""},
    {Format::parquet, "Parquet", "parquet", "", "parquet"},
    {Format::arrow, "Arrow", "arrow", "feather ipc", "arrow feather"},
    {Format::numpy, "NumPy array", "npy", "numpy", "npy"},
    {Format::scipy, "SciPy sparse matrix", "npz", "scipy", "npz"},
    {Format::json_lines, "JSON lines", "jsonl", "ndjson jsonlines", "jsonl ndjson"},
    {Format::webgraph, "WebGraph", "webgraph", "bv bvgraph", ""},
    {Format::stored, "stored graph", "hbg", "", "hbg"},
};

bool lists_word(std::string_view list, std::string_view word) {
  while (!list.empty()) {
    if (take_word(list) == word) return true;
  }
  return false;
}

/// The first line that is not blank and does not start with one of `comment_signs`.
std::string_view first_content(std::string_view text, std::string_view comment_signs) {
  while (!text.empty()) {
    const std::string_view line = trimmed(take_line(text));
    if (!line.empty() && comment_signs.find(line[0]) == std::string_view::npos) return line;
  }
  return {};
}

/// An edge list may start with <http://...>, so not any bracket will do.
bool looks_like_xml(std::string_view line) {
  const std::string_view tag = line.substr(0, line.find_first_of(" \t>"));
  return tag.starts_with('<') && (tag.starts_with("<!") || tag.ends_with(":graphml") ||
                                  is_one_of(tag, {"<?xml", "<graphml", "<gexf", "<html"}));
}

/// Whether a file starts as METIS does, with a comment or a header, rather than as a stream of bits.
bool starts_as_text(const std::string& path) {
  const auto source = decompressed(open_file(path));
  const std::string_view start = source->peek(64);
  return start.size() >= 4 && (is_digit(start[0]) || start[0] == '%' || start[0] == '#') &&
         std::all_of(start.begin(), start.end(),
                     [](char c) { return (c >= ' ' && c <= '~') || c == '\t' || is_line_end(c); });
}

bool looks_like_dimacs(std::string_view text) {
  std::string_view line = first_content(text, "c");
  return take_word(line) == "p" && is_word(take_word(line)) && to_count(take_word(line)) &&
         to_count(take_word(line));
}

/// Whether "graph [" comes after nothing but comments and a few pairs such as Creator "yEd".
bool looks_like_gml(std::string_view text) {
  bool after_graph = false;
  for (int lines = 0; !text.empty() && lines < 10;) {
    const std::string line = lower_case(trimmed(take_line(text)).substr(0, 1000));
    if (line.empty() || line[0] == '#') continue;
    ++lines;
    if (after_graph && line[0] == '[') return true;
    const std::size_t place = line.starts_with("graph") ? 0 : line.find(" graph");
    const bool may_lead =
        line.starts_with("graph") || line.starts_with("creator") || line.starts_with("version");
    if (place != std::string::npos && may_lead) {
      const std::string_view rest = trimmed(std::string_view(line).substr(place + (place == 0 ? 5 : 6)));
      if (rest.starts_with('[')) return true;
      after_graph = rest.empty();
    }
  }
  return false;
}

/// Whether "*Vertices" comes after nothing but a short title.
bool looks_like_pajek(std::string_view text) {
  for (int titles = 0; !text.empty() && titles < 5;) {
    std::string_view line = trimmed(take_line(text));
    if (line.empty() || line[0] == '%' || line[0] == '#') continue;
    const std::string word = lower_case(take_word(line));
    if (titles == 0 ? word.starts_with("*vertices") || word.starts_with("*network")
                    : word == "*vertices" && to_count(take_word(line)))
      return true;
    ++titles;
  }
  return false;
}

/// NetworkX heads its adjacency lists, and nothing else, with the command line and the time.
bool has_networkx_stamp(std::string_view text) {
  return take_line(text).starts_with('#') && take_line(text).starts_with("# GMT ") &&
         take_line(text).starts_with('#');
}

}  // namespace

std::string_view title_of(Format format) {
  return std::ranges::find(format_names, format, &FormatName::format)->title;
}

Format parse_format(std::string_view name) {
  const std::string lower = lower_case(name);
  std::vector<std::string_view> known;
  for (const FormatName& entry : format_names) {
    if (entry.name == lower || lists_word(entry.synonyms, lower)) return entry.format;
    known.push_back(entry.name);
  }
  throw UsageError(unknown_name("format", name, known));
}

std::optional<Format> format_by_name(std::string_view path) {
  const std::string ending = format_ending(path);
  for (const FormatName& entry : format_names) {
    if (lists_word(entry.endings, ending)) return entry.format;
  }
  return std::nullopt;
}

Format detect_text_format(TextInput& input, bool has_columns) {
  const std::string_view text = input.ahead();
  const std::string first = lower_case(first_content(text, "").substr(0, 200));
  const std::string_view banner =
      trimmed(std::string_view(first).substr(std::min(first.find_first_not_of('%'), first.size())));
  if (first.starts_with('%') && banner.starts_with("matrixmarket")) return Format::matrix_market;
  if (std::string_view rest = banner;
      first.starts_with('%') && is_one_of(take_word(rest), {"sym", "asym", "bip"}))
    return Format::edge_list;
  if (looks_like_xml(first)) return xml_root(text) == "gexf" ? Format::gexf : Format::graphml;
  if (first_content(text, "~").starts_with("<NUMBER OF ")) return Format::tntp;

  const std::string content = lower_case(first_content(text, "%#").substr(0, 200));
  if (looks_like_pajek(text)) return Format::pajek;
  if (looks_like_dimacs(text)) return Format::dimacs;
  if (looks_like_gml(text)) return Format::gml;
  refuse_foreign_text(input);

  const std::optional<Format> named = format_by_name(input.name());
  // A matrix without its banner would be misread: its size line is no arc.
  if (named == Format::matrix_market || (named == Format::gml && content.find('"') != std::string::npos) ||
      (named == Format::dimacs && content.starts_with('c')))
    return *named;
  if (content.empty() && input.reaches_end(text)) return Format::edge_list;
  if (has_columns) return Format::edge_list;
  if (named == Format::adjacency_lists || has_networkx_stamp(text)) return Format::adjacency_lists;
  if (named == Format::sif || named == Format::tntp) return *named;
  if (named == Format::csv || named == Format::tsv) return Format::edge_list;
  return looks_like_metis(input, named == Format::metis) ? Format::metis : Format::edge_list;
}

std::optional<std::string> webgraph_basename(const std::string& path, bool insist) {
  for (const std::string_view ending : {".graph", ".properties", ".offsets"}) {
    if (!path.ends_with(ending)) continue;
    std::string base = path.substr(0, path.size() - ending.size());
    if (insist || ending == ".properties") return base;
    if (is_regular_file(base + ".properties") && !starts_as_text(path)) return base;
  }
  if (insist ||
      (!is_regular_file(path) && (is_regular_file(path + ".properties") || is_regular_file(path + ".offsets"))))
    return path;
  return std::nullopt;
}

}  // namespace hyperball
