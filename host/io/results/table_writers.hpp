// The forms in which a table is written.
#pragma once

#include "host/io/bytes/sink.hpp"
#include "host/io/columnar/columnar.hpp"
#include "hyperball/table.hpp"

namespace hyperball {

struct TableJob {
  const Table& table;
  const Graph* graph;  ///< Null if the rows are not nodes.
  Sink& sink;
  const Context& context;
};

/// With tabs or commas.
void write_delimited(const TableJob& job, char delimiter);
/// An array of objects, or with `lines` an object a line.
void write_json(const TableJob& job, bool lines);
void append_json_string(std::string& bytes, std::string_view text);
/// A NumPy structured array.
void write_npy(const TableJob& job);
/// Parquet, or Arrow's own file.
void write_arrow(const TableJob& job, ArrowForm form);
/// Common Crawl's ranks file.
void write_commoncrawl(const TableJob& job);

}  // namespace hyperball
