#include "host/arrow/arrow_cells.hpp"

#include <arrow/array/builder_binary.h>
#include <arrow/extension/uuid.h>
#include <arrow/extension_type.h>
#include <arrow/scalar.h>
#include <arrow/util/float16.h>
#include <arrow/util/utf8.h>

namespace hyperball {
namespace {

using Kind = Cells::Kind;
using Form = Cells::Form;

template <class Value, class Wide>
void take_numbers(const arrow::Array& array, Kind kind, Cells& cells, std::vector<Wide>& values) {
  cells.reset(kind, static_cast<std::size_t>(array.length()));
  const auto* first = array.data()->GetValues<Value>(1);
  values.assign(first, first + array.length());
}

void refuse(const arrow::Array& array, std::string type, Cells& cells) {
  cells.reset(Kind::nested, static_cast<std::size_t>(array.length()));
  cells.type = std::move(type);
}

template <class Real>
void take_reals(const arrow::Array& array, Cells& cells, Real real_at) {
  cells.reset(Kind::reals, static_cast<std::size_t>(array.length()));
  cells.reals.resize(cells.size);
  for (std::size_t i = 0; i < cells.size; ++i)
    cells.reals[i] = array.IsNull(static_cast<std::int64_t>(i)) ? 0 : real_at(i);
}

struct Span {
  double months;
  double days;
  double seconds;
};

/// In seconds. A month has no such length.
template <class SpanAt>
void take_intervals(const arrow::Array& array, Cells& cells, SpanAt span_at) {
  bool months = false;
  take_reals(array, cells, [&](std::size_t i) {
    const Span span = span_at(static_cast<std::int64_t>(i));
    months = months || span.months != 0;
    return span.days * 86'400 + span.seconds;
  });
  if (months) refuse(array, "interval with months", cells);
}

std::string_view bytes_at(const arrow::Array& array, std::int64_t i) {
  const arrow::Type::type type = array.type_id();
  if (arrow::is_binary_like(type)) return static_cast<const arrow::BinaryArray&>(array).GetView(i);
  if (arrow::is_large_binary_like(type)) return static_cast<const arrow::LargeBinaryArray&>(array).GetView(i);
  if (arrow::is_binary_view_like(type)) return static_cast<const arrow::BinaryViewArray&>(array).GetView(i);
  return static_cast<const arrow::FixedSizeBinaryArray&>(array).GetView(i);
}

std::string in_hexadecimal(std::string_view bytes) {
  std::string digits;
  for (const unsigned char byte : bytes) {
    for (const unsigned half : {byte / 16U, byte % 16U}) digits += "0123456789abcdef"[half];
  }
  return digits;
}

std::string from_hexadecimal(std::string_view digits) {
  std::string bytes;
  for (std::size_t at = 0; at + 1 < digits.size(); at += 2) {
    at += digits[at] == '-' ? 1 : 0;
    unsigned byte = 0;
    std::from_chars(&digits[at], &digits[at] + 2, byte, 16);
    bytes += static_cast<char>(byte);
  }
  return bytes;
}

void take_bytes(const arrow::Array& array, Annotation annotation, Cells& cells) {
  const arrow::Type::type type = array.type_id();
  const bool fixed = type == arrow::Type::FIXED_SIZE_BINARY;
  const bool text = arrow::is_string(type) || type == arrow::Type::STRING_VIEW;
  cells.reset(Kind::texts, static_cast<std::size_t>(array.length()));
  cells.form = text ? Form::string : annotation == Annotation::uuid ? Form::uuid : Form::bytes;
  cells.type = annotation == Annotation::uuid ? "UUID" : array.type()->ToString();
  if (!text) arrow::util::InitializeUTF8();
  for (std::int64_t i = 0; i < array.length(); ++i) {
    const std::string_view bytes = array.IsNull(i) ? "" : bytes_at(array, i);
    const auto is_control = [](unsigned char c) { return c < ' '; };
    // Older writers store text as plain bytes.
    if (text || (!fixed && std::ranges::none_of(bytes, is_control) && arrow::util::ValidateUTF8(bytes))) {
      cells.add_text(bytes);
      continue;
    }
    std::string digits = (fixed ? "" : "0x") + in_hexadecimal(bytes);
    for (const std::size_t place : {20, 16, 12, 8}) {
      if (cells.form == Form::uuid && digits.size() >= 32) digits.insert(place, "-");
    }
    cells.add_text(digits);
  }
}

/// Each value is decoded by itself, since the dictionary may be far longer than the array.
void take_coded(const arrow::DictionaryArray& array, Annotation annotation, Cells& cells) {
  const arrow::Array& values = *array.dictionary();
  const bool text = arrow::is_string(values.type_id());
  Cells one;
  take(*values.Slice(0, 0), one, annotation);
  cells.reset(one.kind, static_cast<std::size_t>(array.length()));
  cells.form = one.form;
  cells.type = one.type;
  cells.integers.assign(cells.size, 0);
  cells.reals.assign(cells.size, 0);
  cells.missing.assign(cells.size, false);
  for (std::size_t i = 0; i < cells.size && one.kind != Kind::nested; ++i) {
    const std::int64_t index =
        array.IsNull(static_cast<std::int64_t>(i)) ? -1 : array.GetValueIndex(static_cast<std::int64_t>(i));
    if (index >= values.length() || index < -1) throw std::runtime_error("a code lies outside its dictionary");
    cells.missing[i] = index < 0 || values.IsNull(index);
    if (text || cells.missing[i]) {
      cells.add_text(cells.missing[i] ? "" : bytes_at(values, index));
      continue;
    }
    take(*values.Slice(index, 1), one, annotation);
    if (one.kind == Kind::nested) return refuse(array, one.type, cells);
    cells.add_text(one.kind == Kind::texts ? one.text(0) : "");
    if (one.kind <= Kind::naturals) cells.integers[i] = one.integers[0];
    if (one.kind == Kind::reals) cells.reals[i] = one.reals[0];
  }
  if (std::ranges::count(cells.missing, true) == 0) cells.missing.clear();
}

}  // namespace

void take(const arrow::Array& array, Cells& cells, Annotation annotation) {
  switch (array.type_id()) {
    case arrow::Type::EXTENSION: {
      const auto& extended = static_cast<const arrow::ExtensionArray&>(array);
      const std::string name = extended.extension_type()->extension_name();
      if (name != "arrow.uuid" && name != "arrow.bool8" && name != "arrow.json")
        return refuse(array, name, cells);
      return take(*extended.storage(), cells, name == "arrow.uuid" ? Annotation::uuid : annotation);
    }
    case arrow::Type::DICTIONARY:
      return take_coded(static_cast<const arrow::DictionaryArray&>(array), annotation, cells);
    case arrow::Type::INT8:
      take_numbers<std::int8_t>(array, Kind::integers, cells, cells.integers);
      break;
    case arrow::Type::INT16:
      take_numbers<std::int16_t>(array, Kind::integers, cells, cells.integers);
      break;
    case arrow::Type::INT32:
      take_numbers<std::int32_t>(array, Kind::integers, cells, cells.integers);
      break;
    case arrow::Type::INT64:
      take_numbers<std::int64_t>(array, Kind::integers, cells, cells.integers);
      break;
    case arrow::Type::UINT8:
      take_numbers<std::uint8_t>(array, Kind::naturals, cells, cells.integers);
      break;
    case arrow::Type::UINT16:
      take_numbers<std::uint16_t>(array, Kind::naturals, cells, cells.integers);
      break;
    case arrow::Type::UINT32:
      take_numbers<std::uint32_t>(array, Kind::naturals, cells, cells.integers);
      break;
    case arrow::Type::UINT64:
      take_numbers<std::int64_t>(array, Kind::naturals, cells, cells.integers);
      break;
    case arrow::Type::HALF_FLOAT:
      take_reals(array, cells, [bits = array.data()->GetValues<std::uint16_t>(1)](std::size_t i) {
        return arrow::util::Float16::FromBits(bits[i]).ToDouble();
      });
      break;
    case arrow::Type::FLOAT:
      take_reals(array, cells,
                 [values = array.data()->GetValues<float>(1)](std::size_t i) { return widened(values[i]); });
      break;
    case arrow::Type::DOUBLE:
      take_numbers<double>(array, Kind::reals, cells, cells.reals);
      break;
    case arrow::Type::DURATION: {
      const double per_second =
          std::pow(1000, static_cast<int>(static_cast<const arrow::DurationType&>(*array.type()).unit()));
      take_reals(array, cells, [&, ticks = array.data()->GetValues<std::int64_t>(1)](std::size_t i) {
        return static_cast<double>(ticks[i]) / per_second;
      });
      break;
    }
    case arrow::Type::INTERVAL_DAY_TIME:
      take_intervals(array, cells, [&](std::int64_t i) {
        const auto value = static_cast<const arrow::DayTimeIntervalArray&>(array).GetValue(i);
        return Span{0, 1.0 * value.days, value.milliseconds / 1e3};
      });
      break;
    case arrow::Type::INTERVAL_MONTH_DAY_NANO:
      take_intervals(array, cells, [&](std::int64_t i) {
        const auto value = static_cast<const arrow::MonthDayNanoIntervalArray&>(array).GetValue(i);
        return Span{1.0 * value.months, 1.0 * value.days, static_cast<double>(value.nanoseconds) / 1e9};
      });
      break;
    case arrow::Type::FIXED_SIZE_BINARY:
      if (annotation == Annotation::interval) {
        take_intervals(array, cells, [&](std::int64_t i) {
          std::uint32_t parts[3] = {};
          bytes_at(array, i).copy(reinterpret_cast<char*>(parts), sizeof parts);
          return Span{1.0 * parts[0], 1.0 * parts[1], parts[2] / 1e3};
        });
        break;
      }
      [[fallthrough]];
    case arrow::Type::STRING:
    case arrow::Type::LARGE_STRING:
    case arrow::Type::STRING_VIEW:
    case arrow::Type::BINARY:
    case arrow::Type::LARGE_BINARY:
    case arrow::Type::BINARY_VIEW:
      take_bytes(array, annotation, cells);
      break;
    // These become text as Arrow prints them.
    case arrow::Type::NA:
    case arrow::Type::BOOL:
    case arrow::Type::DECIMAL32:
    case arrow::Type::DECIMAL64:
    case arrow::Type::DECIMAL128:
    case arrow::Type::DECIMAL256:
    case arrow::Type::DATE32:
    case arrow::Type::DATE64:
    case arrow::Type::TIME32:
    case arrow::Type::TIME64:
    case arrow::Type::TIMESTAMP:
      cells.reset(Kind::texts, static_cast<std::size_t>(array.length()));
      for (std::int64_t i = 0; i < array.length(); ++i)
        cells.add_text(array.IsNull(i) ? "" : value_of(array.GetScalar(i))->ToString());
      break;
    default:
      return refuse(array, array.type()->name(), cells);
  }
  for (std::int64_t i = 0; array.null_count() > 0 && i < array.length(); ++i)
    cells.missing.push_back(array.IsNull(i));
}

std::shared_ptr<arrow::Array> array_of(const Cells& cells) {
  const auto size = static_cast<std::int64_t>(cells.size);
  std::shared_ptr<arrow::Buffer> valid;
  if (!cells.missing.empty()) {
    arrow::TypedBufferBuilder<bool> bits;
    for (const bool missing : cells.missing) check(bits.Append(!missing));
    valid = value_of(bits.Finish());
  }
  if (cells.kind == Kind::reals)
    return std::make_shared<arrow::DoubleArray>(size, arrow::Buffer::Wrap(cells.reals), valid);
  if (cells.kind == Kind::integers)
    return std::make_shared<arrow::Int64Array>(size, arrow::Buffer::Wrap(cells.integers), valid);
  if (cells.kind == Kind::naturals)
    return std::make_shared<arrow::UInt64Array>(size, arrow::Buffer::Wrap(cells.integers), valid);
  if (cells.form == Form::uuid) {
    arrow::FixedSizeBinaryBuilder builder(arrow::fixed_size_binary(16));
    for (std::size_t i = 0; i < cells.size; ++i)
      check(cells.is_missing(i) ? builder.AppendNull() : builder.Append(from_hexadecimal(cells.text(i))));
    return arrow::ExtensionType::WrapArray(arrow::extension::uuid(), value_of(builder.Finish()));
  }
  arrow::StringBuilder builder;
  for (std::size_t i = 0; i < cells.size; ++i)
    check(cells.is_missing(i) ? builder.AppendNull() : builder.Append(cells.text(i)));
  return value_of(builder.Finish());
}

}  // namespace hyperball
