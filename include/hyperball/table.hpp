// Columns of numbers, and the files that they are written to.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hyperball/choices.hpp"
#include "hyperball/context.hpp"
#include "hyperball/error.hpp"
#include "hyperball/graph.hpp"

namespace hyperball {

struct Column {
  std::string name;
  std::vector<double> values;
};

/// How a column's values are written. In all but a `real` one, NaN stands for an empty cell.
enum class ColumnKind : std::uint8_t {
  real,
  length,  ///< Real numbers, of which some may be missing.
  whole,   ///< Integers, where the file has types.
  node     ///< The numbers of nodes, which are written as their labels.
};

struct Table {
  /// The node of each row. Absent when row i is node i, or when the rows are not nodes.
  std::optional<std::vector<Node>> nodes;
  std::vector<Column> columns;
  /// Present if the rows are edges, which run from `nodes` to these.
  std::optional<std::vector<Node>> targets = std::nullopt;
  std::map<std::string, ColumnKind> kinds = {};  ///< By name, for the columns that are not `real`.

  [[nodiscard]] std::size_t rows() const { return columns.empty() ? 0 : columns.front().values.size(); }
  [[nodiscard]] Node node(std::size_t row) const { return nodes ? (*nodes)[row] : static_cast<Node>(row); }
  [[nodiscard]] ColumnKind kind(const Column& column) const {
    const auto found = kinds.find(column.name);
    return found != kinds.end() ? found->second : ColumnKind::real;
  }
  /// Throws `UsageError` if there is no such column.
  [[nodiscard]] const std::vector<double>& operator[](std::string_view name) const;
};

/// Whoever read the output has stopped. Thrown only where SIGPIPE is ignored.
class ClosedPipe : public Error {
 public:
  using Error::Error;
};

class Sink;

/// A file that appears whole or not at all. Make it before the work starts: a path that cannot be written is
/// refused at once. A name that ends in .gz or .zst is compressed, and "-" is standard output.
class Output {
 public:
  /// `format` is "tsv", "csv", "json", "npy", "parquet", "feather" or "commoncrawl"; if empty, the path's
  /// ending decides.
  explicit Output(const std::string& path, const std::string& format = {});
  Output(Output&& other) noexcept;
  Output& operator=(Output&& other) noexcept;
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output();

  [[nodiscard]] const std::string& format() const { return format_; }

  // Each of these writes the whole file and puts it in place.

  /// Rows of nodes, after a column `node` with the graph's labels; or of edges, after `source` and `target`.
  void write(const Table& table, const Graph& graph, const Context& context = {});
  /// Rows that are not nodes.
  void write(const Table& table, const Context& context = {});
  void write(std::string_view text);

 private:
  std::unique_ptr<Sink> sink_;
  std::string format_;
};

}  // namespace hyperball
