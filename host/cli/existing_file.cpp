#include "host/cli/existing_file.hpp"

#include <sys/stat.h>
#include <sys/xattr.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <map>

#include "host/base/tokens.hpp"
#include "host/graph/graph_data.hpp"
#include "host/io/bytes/paths.hpp"
#include "host/io/columnar/columnar_file.hpp"
#include "host/io/formats/formats.hpp"
#include "hyperball/centrality.hpp"

namespace hyperball::cli {
namespace {

constexpr const char* mark_name = "user.hyperball.converted";

/// Whether these are the first names or keys of something that centrality, distances or info writes.
bool heads_results(std::string_view first, std::string_view second, std::string_view third) {
  const auto is_measure = [](std::string_view word) {
    return std::ranges::any_of(all_measures(), [&](Measure measure) { return name(measure) == word; });
  };
  return (first == "node" && is_measure(second)) || (first == "from" && second == "to" && is_measure(third)) ||
         (first == "t" && second == "pairs") || (first == "nodes" && to_count(second));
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
  if (rows.empty() || heads_results(rows[0][0], rows[0][1], rows[0][2])) return false;
  if (std::ranges::any_of(rows, [](const Row& row) { return is_integer(row[0]) && is_integer(row[1]); }))
    return true;
  // Lines of prose differ in their number of words.
  std::map<std::size_t, std::size_t> widths;
  for (const Row& row : rows) ++widths[row.fields.size()];
  return std::ranges::any_of(widths, [&](const auto& width) {
    return width.first > 1 && width.second > 1 && 2 * width.second > rows.size();
  });
}

std::string mark_of(const std::string& path, const std::vector<std::string>& inputs) {
  struct stat status {};
  stat(path.c_str(), &status);
  std::string names;
  std::error_code ignored;
  for (const std::string& input : inputs)
    names.append(std::filesystem::absolute(input, ignored).lexically_normal()).push_back('\n');
  return fmt::format("{:x} {} {}.{}", std::hash<std::string>()(names), status.st_size, status.st_mtim.tv_sec,
                     status.st_mtim.tv_nsec);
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
      const std::string_view header = source->peek(64).substr(10);
      return !header.starts_with("{'descr': [('node', ") && !header.starts_with("{'descr': [(\"");
    }
    std::vector<std::string> names = ColumnarFile(path, std::move(source), *kind, {}).table().names;
    names.resize(3);
    return !heads_results(names[0], names[1], names[2]);
  } catch (const Error&) {
    // A binary or foreign format, or one that is unclear.
    return true;
  }
}

void mark_converted(const std::string& path, const std::vector<std::string>& inputs) {
  const std::string mark = mark_of(path, inputs);
  if (is_regular_file(path)) setxattr(path.c_str(), mark_name, mark.data(), mark.size(), 0);
}

bool was_converted(const std::string& path, const std::vector<std::string>& inputs) {
  char found[96];
  const ssize_t length = getxattr(path.c_str(), mark_name, found, sizeof found);
  return length > 0 && std::string_view(found, static_cast<std::size_t>(length)) == mark_of(path, inputs);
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
