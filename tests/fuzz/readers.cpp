#include "tests/fuzz/readers.hpp"

#include <fmt/core.h>

#include <cstring>
#include <fstream>
#include <numeric>

#include "host/graph/verify.hpp"
#include "host/io/formats/stored/stored_format.hpp"
#include "hyperball/error.hpp"
#include "hyperball/files.hpp"

namespace hyperball::test {
namespace {

std::string put_file(const std::string& path, std::string_view bytes) {
  std::remove(path.c_str());
  if (!(std::ofstream(path, std::ios::binary) << bytes)) throw std::runtime_error("cannot write " + path);
  return path;
}

std::string_view take_until_form_feed(std::string_view& bytes) {
  const std::string_view piece = bytes.substr(0, bytes.find('\f'));
  bytes.remove_prefix(std::min(piece.size() + 1, bytes.size()));
  return piece;
}

/// Properties, offsets and the graph, with a form feed after each of the first two.
std::string put_webgraph(const std::string& base, std::string_view bytes) {
  for (const char* ending : {".properties", ".offsets"}) {
    const std::string_view piece = take_until_form_feed(bytes);
    put_file(base + ending, piece);
    if (piece.empty()) std::remove((base + ending).c_str());
  }
  return put_file(base + ".graph", bytes);
}

/// With its checksum made right, or no change would get past that.
std::string as_stored(std::string bytes) {
  if (bytes.size() >= 8) {
    const std::uint64_t sum =
        stored::checksum({reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size() - 8});
    std::memcpy(&bytes[bytes.size() - 8], &sum, sizeof sum);
  }
  return bytes;
}

/// For the same reason, names and contents that end with form feeds become a tar archive.
std::string as_archive(std::string_view bytes) {
  std::string tar;
  while (!bytes.empty()) {
    const std::string_view name = take_until_form_feed(bytes).substr(0, 99);
    const std::string_view content = take_until_form_feed(bytes);
    std::string header(512, '\0');
    header.replace(0, name.size(), name).replace(124, 11, fmt::format("{:011o}", content.size()));
    header.replace(148, 9, "        0").replace(257, 5, "ustar").replace(263, 2, "00");
    const int sum = std::accumulate(header.begin(), header.end(), 0,
                                    [](int so_far, unsigned char c) { return so_far + c; });
    tar.append(header.replace(148, 6, fmt::format("{:06o}", sum)))
        .append(content)
        .append(-content.size() % 512, '\0');
  }
  return tar;
}

void read_side_file(const std::string& path, unsigned choice, const Context& context) {
  LoadOptions options;
  if (choice == 0) options.labels = {path};
  const Graph graph = load_graph({put_file(path + "-graph", "0 1\n1 2\n")}, options, context);
  if (choice == 1) load_nodes(path, graph, context);
  if (choice == 2) load_node_weights(path, graph, context);
  if (choice == 3) load_preference(path, graph, context);
}

std::string read_graph(const std::string& reader, const std::string& path, unsigned flags,
                       const Context& context) {
  LoadOptions options;
  options.format = reader == "npy" && (flags & 2U) != 0 ? "matrix" : reader;
  options.weighted = (flags & 1U) != 0;
  options.lengths = (flags & 8U) != 0;
  options.undirected = (flags & 4U) != 0;
  if ((flags & 16U) != 0) options.label_attribute = "label";
  if ((flags & 32U) != 0 && (reader == "edgelist" || reader == "matrix")) options.header = (flags & 64U) != 0;
  if ((flags & 128U) != 0 && reader == "edgelist") options.columns = {"to", "1"};
  if ((flags & 128U) != 0 && (reader == "npy" || reader == "tntp")) options.columns = {"2", "3", "2"};
  const Graph graph = load_graph({path}, options, context);
  if (!labels_are_sound(graph.data().labels.arrays(), graph.nodes())) return "the labels do not fit the nodes";
  return std::string(graph_fault(graph.data(), context));
}

}  // namespace

Fuzzed fuzz_reader(const std::string& reader, std::string_view bytes, unsigned flags,
                   const std::string& prefix) {
  Context context;
  context.threads = reader == "webgraph" ? 2 : 1;  // Offsets are read only by more than one thread.
  context.memory = 4U << 20U;
  Fuzzed result;
  const auto hear = [&](std::string_view message) {
    if (message.find_first_of("\r\n\x1b") != std::string_view::npos)
      result.fault = "a message holds a control character";
  };
  context.on_notice = hear;
  const std::string base = prefix + "fuzzed";
  const std::string path = reader == "webgraph" ? put_webgraph(base, bytes)
                           : reader == "hbg"    ? put_file(base, as_stored(std::string(bytes)))
                           : reader == "npz"    ? put_file(base, as_archive(bytes))
                                                : put_file(base, bytes);
  try {
    if (reader == "nodes") {
      read_side_file(path, flags % 4, context);
    } else {
      result.fault += read_graph(reader, path, flags, context);
    }
    result.accepted = true;
  } catch (const Error& error) {
    hear(error.what());
  }
  return result;
}

}  // namespace hyperball::test
