// NumPy's .npy: a header that is a Python literal, and then the elements.
#pragma once

#include "host/io/bytes/byte_source.hpp"
#include "host/io/bytes/origin.hpp"
#include "host/io/columnar/columnar.hpp"

namespace hyperball {

constexpr std::string_view numpy_magic = "\x93NUMPY";

/// The columns are those of a matrix, or the fields of records. An array of fewer dimensions has one.
class NumpyArray final : public Columnar {
 public:
  /// Reads all of it.
  NumpyArray(ByteSource& source, const Context& context);

  [[nodiscard]] Cursor open(std::size_t piece, std::vector<std::size_t> columns,
                            std::size_t stretch) const override;
  void fetch(std::size_t column, std::uint64_t first, std::size_t count, Cells& cells) const;
  /// For an array without fields.
  void transpose();

  std::uint64_t rows = 1;

 private:
  struct Field {
    char kind = 0;          ///< NumPy's letter.
    std::size_t bytes = 0;  ///< Of an element.
    bool swapped = false;
    std::size_t offset = 0;  ///< In a record.
  };

  void read_header(std::string_view header);
  [[nodiscard]] Field field_of(std::string_view type) const;

  Origin origin_;
  std::vector<Field> fields_;
  std::uint64_t row_stride_ = 0;
  std::uint64_t column_stride_ = 0;
  std::string bytes_;
  std::string_view data_;
};

}  // namespace hyperball
