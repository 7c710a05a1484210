// Arrow's arrays as `Cells`, and back. Each type is read for what it means, or not at all.
#pragma once

#include <arrow/array.h>

#include <stdexcept>

#include "host/io/columnar/columnar.hpp"

namespace hyperball {

inline void check(const arrow::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.message());
}

template <class Value>
Value value_of(arrow::Result<Value> result) {
  check(result.status());
  return std::move(result).ValueUnsafe();
}

/// What Parquet says of bytes of a fixed size, where Arrow's type does not.
enum class Annotation : std::uint8_t { none, uuid, interval };

void take(const arrow::Array& array, Cells& cells, Annotation annotation = Annotation::none);
/// Numbers are not copied.
std::shared_ptr<arrow::Array> array_of(const Cells& cells);

}  // namespace hyperball
