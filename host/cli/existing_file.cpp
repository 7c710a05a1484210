#include "host/cli/existing_file.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>

#include "host/analysis/columns.hpp"
#include "host/base/tokens.hpp"
#include "host/graph/graph_data.hpp"
#include "host/io/bytes/paths.hpp"
#include "host/io/columnar/columnar_file.hpp"
#include "host/io/formats/formats.hpp"

namespace hyperball::cli {
namespace {

constexpr const char* mark_name = "user.hyperball.converted";

/// Whether `names` are the first names or keys of something that centrality, distances or info writes, and
/// `below` could be one of its rows.
bool heads_results(const Row& names, const Row& below) {
  if (names[0] == "nodes" && to_count(names[1])) return true;
  if (names[0] == "source" && names[1] == "target")
    return names[2].starts_with("edge_betweenness") || names[2] == "truss";
  if (names[0] == "node" && names[1] == "nearest") return true;
  if (is_word(below[1])) return false;
  const double bin = to_number(below[1]).value_or(0) - to_number(below[0]).value_or(-1) * std::pow(10, 0.1);
  return (names[0] == "node" && measure_named(names[1])) || (names[0] == "t" && names[1] == "pairs") ||
         (names[0] == "from" && names[1] == "to" && measure_named(names[2]) &&
          std::abs(bin) <= 1e-9 * to_number(below[1]).value_or(0));
}

bool text_holds_graph(TextInput& input) {
  const std::string_view start = input.ahead();
  if (start.starts_with("#harmonicc_pos") || lower_case(start.substr(0, 14)) == "<!doctype html" ||
      start.starts_with("[\n{\"") || start.starts_with("{\n  \"nodes\": ") ||
      start.starts_with("{\n  \"version\": "))
    return start.starts_with("{\n  \"nodes\": [");
  // Other JSON is of too many kinds to tell.
  if (start.starts_with('{') || start.starts_with('['))
    return start.find("\"source\"") != std::string_view::npos ||
           start.find("\"nodes\": [") != std::string_view::npos;
  if (!is_edge_list(detect_text_format(input, false)) || start.starts_with("# hyperball edge list"))
    return true;

  const std::vector<Row> rows = take_sample(input, std::nullopt).rows;
  // A script may have sorted the rows of scores, or dropped their header.
  const auto is_header = [&](const Row& row) {
    return heads_results(row, rows[&row == rows.data() && rows.size() > 1 ? 1 : 0]);
  };
  const auto has_score = [](const Row& row) {
    const double number = to_number(row[1]).value_or(0);
    return std::floor(number) < number && row[1].size() > 12 && row.fields.size() == 2;
  };
  if (rows.empty() || std::ranges::any_of(rows, is_header) || std::ranges::any_of(rows, has_score))
    return false;
  if (std::ranges::any_of(rows, [](const Row& row) { return is_integer(row[0]) && is_integer(row[1]); }))
    return true;
  // Lines of prose differ in their number of words.
  std::map<std::size_t, std::size_t> widths;
  for (const Row& row : rows) ++widths[row.fields.size()];
  return std::ranges::any_of(widths, [&](const auto& width) {
    return width.first > 1 && width.second > 1 && 2 * width.second > rows.size();
  });
}

/// The file's state, a colon, and the command.
std::string mark_of(const std::string& path, const std::vector<std::string>& words) {
  struct stat status {};
  stat(path.c_str(), &status);
  return fmt::format("{} {}.{}:{:x}", status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec,
                     std::hash<std::string>()(fmt::format("{}", fmt::join(words, "\n"))));
}

}  // namespace

bool holds_graph(const std::string& path) {
  if (!is_regular_file(path)) return false;
  try {
    std::unique_ptr<ByteSource> source = open_bytes(path);
    const std::optional<ColumnarKind> kind = columnar_kind(*source);
    if (!kind) {
      TextInput input(std::move(source));
      return text_holds_graph(input);
    }
    if (kind == ColumnarKind::numpy) {
      const std::string_view header = source->peek(128).substr(10);
      return !header.starts_with("{'descr': [('node', ") && !header.starts_with("{'descr': [(\"") &&
             header.find("(\"edge_betweenness") == std::string_view::npos &&
             header.find("(\"truss\"") == std::string_view::npos;
    }
    const ColumnarFile file(path, std::move(source), *kind, {});
    const std::vector<Row> rows = file.sample().rows;
    return !rows.empty() && !heads_results({file.table().names, 0, {}}, rows[0]);
  } catch (const Error&) {
    // A binary or foreign format, or one that is unclear.
    return true;
  }
}

void mark_converted(const std::string& path, const std::vector<std::string>& words) {
  const std::string mark = mark_of(path, words);
  if (is_regular_file(path)) setxattr(path.c_str(), mark_name, mark.data(), mark.size(), 0);
}

Maker maker_of(const std::string& path, const std::vector<std::string>& words) {
  std::string found(96, '\0');
  found.resize(static_cast<std::size_t>(
      std::max<ssize_t>(0, getxattr(path.c_str(), mark_name, found.data(), found.size()))));
  const std::string mark = mark_of(path, words);
  if (found == mark) return Maker::this_command;
  return found.starts_with(mark.substr(0, mark.find(':') + 1)) ? Maker::other_command : Maker::unknown;
}

bool includes_part(const std::string& whole, const std::string& part, const LoadOptions& options,
                   Context context) try {
  context.on_notice = nullptr;
  const Graph outer = load_graph({whole}, {}, context);
  const Graph inner = load_graph({part}, options, context);
  std::vector<std::string> ends;
  ListScratch scratch;
  for (Node node = 0; node < inner.nodes() && ends.size() < 2000; ++node) {
    for (const Node next : inner.data().out.list(node, scratch))
      ends.insert(ends.end(), {inner.label(node), inner.label(next)});
  }
  const std::vector<std::optional<Node>> found = outer.find(ends);
  std::size_t shared = 0;
  for (std::size_t i = 0; i < found.size(); i += 2) {
    const std::optional<Node> source = found[i];
    const std::optional<Node> target = found[i + 1];
    shared += source && target && std::ranges::binary_search(outer.data().out.list(*source, scratch), *target)
                  ? 1
                  : 0;
  }
  return shared > 0 && 4 * shared >= ends.size();
} catch (const Error&) {
  return false;
}

bool same_bytes(const std::string& one, const std::string& other) {
  const MappedFile first(one);
  const MappedFile second(other);
  return first.size == second.size && std::memcmp(first.bytes.get(), second.bytes.get(), first.size) == 0;
}

}  // namespace hyperball::cli
