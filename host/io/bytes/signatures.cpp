#include "host/io/bytes/signatures.hpp"

#include <algorithm>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/io/bytes/encodings.hpp"
#include "host/io/bytes/paths.hpp"

namespace hyperball {

void refuse_known_binary(std::string_view name, std::string_view start) {
  using namespace std::string_view_literals;
  constexpr std::string_view as_table = "export the arcs as CSV or Parquet";
  constexpr struct {
    std::string_view magic;
    std::string_view kind;
    std::string_view advice;
  } kinds[] = {
      {"\xd0\xcf\x11\xe0", "an Excel workbook", "save the sheet as CSV"},
      {"MATLAB 5.0 MAT", "a MATLAB file", "load it with scipy.io.loadmat, and save it with mmwrite"},
      {"MATLAB 7.3 MAT", "a MATLAB file", "write the matrix with writematrix, or as Matrix Market"},
      {"\x89HDF\r\n", "an HDF5 file",
       "save the matrix with scipy.sparse.save_npz, or the arcs with numpy.save"},
      {"\x80\x02", "a Python pickle", "load it in Python, and pass the graph to hyperball.centrality"},
      {"\x80\x03", "a Python pickle", "load it in Python, and pass the graph to hyperball.centrality"},
      {"\x80\x04\x95", "a Python pickle", "load it in Python, and pass the graph to hyperball.centrality"},
      {"\x80\x05\x95", "a Python pickle", "load it in Python, and pass the graph to hyperball.centrality"},
      {"X\n\0\0\0"sv, "an RDS file of R", "save the graph as GraphML, or the arcs with write.csv"},
      {"RDX2\nX", "an RData file", "save the graph as GraphML, or the arcs with write.csv"},
      {"RDX3\nX", "an RData file", "save the graph as GraphML, or the arcs with write.csv"},
      {"SQLite format 3\0"sv, "an SQLite database or a GeoPackage", as_table},
      {"<stata_dta>", "a Stata file", as_table},
      {"Obj\x01", "an Avro file", as_table},
      {"\x04\x22\x4d\x18", "compressed with LZ4", "unpack it, or pipe it in through lz4 -dc"},
      {"\xff\x06\0\0sNaPpY"sv, "compressed with Snappy", "unpack it"},
      {"\x89LZO", "compressed with lzop", "unpack it"},
      {"\x1f\x9d", "compressed with compress", "unpack it, or pipe it in through zcat"},
      {"FEA1\0"sv, "in version 1 of Feather", "write it again as version 2"},
      {"PARE\x15", "an encrypted Parquet file", "write it again without encryption"},
      {"\xe2\x9b\xbe gt", "a graph-tool file", "save the graph as GraphML"},
      {"\0\0\x27\x0a\0\0\0\0"sv, "a shapefile",
       "build the network with OSMnx or momepy, and save it as GraphML"},
      {"Rar!\x1a", "a RAR archive", "unpack it"},
      {"%PDF-", "a PDF document", "name the graph file itself"},
      {"\x89HBG", "a stored graph", "it must be given alone and as a plain file, not packed or piped"},
  };
  for (const auto& [magic, kind, advice] : kinds) {
    if (start.starts_with(magic))
      throw Error(fmt::format("{} is {}, which is not read here; {}", name, kind, advice));
  }
  const bool binary = std::ranges::any_of(start, [](unsigned char c) { return c < '\t'; });
  if (start.starts_with("ORC") && (binary || last_ending(name) == "orc"))
    throw Error(fmt::format("{} is an ORC file, which is not read here; {}", name, as_table));
  // Hadoop's codecs write no signature.
  if (const std::string ending = last_ending(name);
      is_one_of(ending, {"snappy", "lz4", "lzo", "br", "lzma"}) && (binary || !is_utf8(start.substr(0, 4))))
    throw Error(
        fmt::format("{} is compressed as .{}, which is not read here; write it with gzip or zstd, or unpack it",
                    name, ending));
  if (start.starts_with("\0\0\0"sv) && start.substr(0, 32).find("OSMHeader") != std::string_view::npos)
    throw Error(fmt::format(
        "{} is OpenStreetMap's PBF, which is not read; build the network with OSMnx, and save it as GraphML",
        name));
}

void refuse_control_bytes(std::string_view name, std::string_view start) {
  start = start.substr(0, 4096);
  const auto controls =
      std::count_if(start.begin(), start.end(), [](unsigned char c) { return c < '\t' && c != '\x01'; });
  if (start.find('\0') != std::string_view::npos ||
      static_cast<std::size_t>(controls) > 4 + start.size() / 64) {
    throw Error(fmt::format("{} is not text, nor a known binary format{}", name,
                            name.find(".graph") != std::string_view::npos
                                ? "; WebGraph's NAME.graph needs NAME.properties beside it, unpacked"
                                : ""));
  }
}

}  // namespace hyperball
