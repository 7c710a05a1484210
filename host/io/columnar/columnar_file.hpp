// Opens a columnar file of any kind, and gives its cells as text where that is needed.
#pragma once

#include <memory>
#include <optional>

#include "host/io/bytes/byte_source.hpp"
#include "host/io/bytes/paths.hpp"
#include "host/io/columnar/columnar.hpp"
#include "host/io/tables/evidence.hpp"

namespace hyperball {

enum class ColumnarKind : std::uint8_t { parquet, arrow, numpy, json_lines };

/// By the first bytes, which stay unread.
std::optional<ColumnarKind> columnar_kind(ByteSource& source);

/// Loads it on first use. Throws `Error`, with the remedy, if this build or this machine lacks it.
const ArrowModule& arrow_module();

class ColumnarFile : public Origin {
 public:
  /// `source` has the bytes of `path`. Unless that is a plain file, they are all read into memory.
  ColumnarFile(const std::string& path, std::unique_ptr<ByteSource> source, ColumnarKind kind,
               const Context& context);
  ColumnarFile(const Origin& origin, std::unique_ptr<Columnar> table);

  [[nodiscard]] const Columnar& table() const { return *table_; }
  /// As `Columnar::open`, but failures are `Error`s.
  [[nodiscard]] Columnar::Cursor open(std::size_t piece, std::vector<std::size_t> columns,
                                      std::size_t rows) const;
  /// Calls `take(cells, first)` for each stretch in turn, until it returns false. Rows count from 1.
  void each_stretch(const std::vector<std::size_t>& columns, std::size_t rows,
                    const std::function<bool(std::span<const Cells>, std::uint64_t)>& take) const;

  /// The first rows as text, with a missing cell as an empty one.
  [[nodiscard]] Sample sample() const;
  /// Adds columns that have one value throughout.
  void add_constants(const std::vector<FolderKey>& keys);

 private:
  std::shared_ptr<const void> keeper_;
  std::unique_ptr<Columnar> table_;
};

/// A whole number has no point. Empty for a missing cell or NaN.
std::string cell_text(const Cells& cells, std::size_t i);
/// The same for a number. Throws if the column has a type that holds none.
std::string number_text(const Cells& cells, std::size_t i, const Origin& origin);
/// The same for a node's id, which must be there, and be text or a whole number.
std::string id_text(const Cells& cells, std::size_t i, const Origin& origin, std::uint64_t row);

}  // namespace hyperball
