// The formats of graph files, their names, and how to tell them apart.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "host/io/bytes/text_input.hpp"

namespace hyperball {

enum class Format : std::uint8_t {
  edge_list,
  csv,
  tsv,
  matrix_market,
  metis,
  dimacs,
  graphml,
  gml,
  pajek,
  gexf,
  tntp,
  adjacency_lists,
  sif,
  matrix,
  edge_index,
  parquet,
  arrow,
  numpy,
  scipy,
  webgraph,
  stored,
  json_lines
};

constexpr bool is_edge_list(Format format) {
  return format == Format::edge_list || format == Format::csv || format == Format::tsv;
}

constexpr bool is_columnar(Format format) {
  return format == Format::parquet || format == Format::arrow || format == Format::numpy ||
         format == Format::json_lines;
}

/// "Matrix Market"
std::string_view title_of(Format format);
/// Throws `UsageError`, with the nearest name, if there is no such format.
Format parse_format(std::string_view name);
/// The format that a path's ending suggests.
std::optional<Format> format_by_name(std::string_view path);

/// By content, and by its name where that does not tell. `has_columns` says that options for an edge list were
/// given, which settles any doubt. Reads nothing.
Format detect_text_format(TextInput& input, bool has_columns);

/// The basename, if `path` is that of a WebGraph graph or names one of its files.
std::optional<std::string> webgraph_basename(const std::string& path, bool insist);

}  // namespace hyperball
