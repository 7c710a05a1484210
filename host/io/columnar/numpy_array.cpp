#include "host/io/columnar/numpy_array.hpp"

#include <algorithm>
#include <cstring>

#include "host/base/tokens.hpp"
#include "host/io/bytes/encodings.hpp"
#include "host/io/bytes/limits.hpp"

namespace hyperball {
namespace {

constexpr std::uint64_t numpy_piece = 1U << 16U;

/// What follows 'key': in the header.
std::string_view after_key(std::string_view header, std::string_view key) {
  const std::size_t place = header.rfind(fmt::format("'{}':", key));
  return place == std::string_view::npos ? "" : trimmed(header.substr(place + key.size() + 3));
}

/// Removes a string in quotes, with what comes before it, and returns its content.
std::string_view take_quoted(std::string_view& text) {
  const std::size_t open = std::min(text.find_first_of("'\""), text.size());
  const std::size_t close = open < text.size() ? text.find(text[open], open + 1) : std::string_view::npos;
  if (close == std::string_view::npos) return text = {};
  const std::string_view content = text.substr(open + 1, close - open - 1);
  text.remove_prefix(close + 1);
  return content;
}

template <class Value>
Value element_at(const char* place, bool swapped) {
  char bytes[sizeof(Value)];
  std::memcpy(bytes, place, sizeof bytes);
  if (swapped) std::reverse(std::begin(bytes), std::end(bytes));
  return std::bit_cast<Value>(bytes);
}

/// Calls `use` with a value of the one of these types that has so many bytes.
template <class... Types, class Use>
void with_size(std::size_t bytes, Use use) {
  ((sizeof(Types) == bytes ? use(Types()) : void()), ...);
}

}  // namespace

NumpyArray::NumpyArray(ByteSource& source, const Context& context) : origin_(source.name()) {
  const std::string start(source.peek(12));
  if (!start.starts_with(numpy_magic) || start.size() < 12)
    origin_.fail_at(0, "this is no NumPy array, or it is cut short");
  if (start[6] < 1 || start[6] > 3) origin_.fail_at(0, "this version of .npy is not read; update hyperball");
  const std::size_t opening = start[6] == 1 ? 10 : 12;
  const std::size_t length =
      opening == 10 ? element_at<std::uint16_t>(&start[8], false) : element_at<std::uint32_t>(&start[8], false);
  if (length > limits::id_bytes)
    origin_.fail_at(0, "the header is longer than the limit of " + byte_size(limits::id_bytes));
  read_header(source.peek(opening + length).substr(opening));

  bytes_ = read_all(source, context);
  data_ = std::string_view(bytes_).substr(std::min(opening + length, bytes_.size()));
  const bool records = !names.empty();
  std::uint64_t expected = 0;
  if (__builtin_mul_overflow(rows, records ? 1 : width, &expected) ||
      __builtin_mul_overflow(expected, records ? row_stride_ : fields_[0].bytes, &expected) ||
      expected != data_.size()) {
    origin_.fail_at(0, expected < data_.size() && expected > 0
                           ? "more follows the array; save one array to a file"
                           : "the array is cut short, or its header is damaged");
  }
  if (expected == 0) rows = width = 0;
  pieces = rows / numpy_piece + 1;
}

void NumpyArray::read_header(std::string_view header) {
  std::string_view type = after_key(header, "descr");
  const std::string_view shape = after_key(header, "shape");
  if (type.empty() || !shape.starts_with('(')) origin_.fail_at(0, "the header is cut short or damaged");
  std::vector<std::uint64_t> sizes;
  for (const std::string_view part : split_at(shape.substr(1, shape.find(')') - 1), ',')) {
    if (trimmed(part).empty()) continue;
    // Python 2 wrote 7L.
    const std::optional<std::uint64_t> size = to_count(trimmed(part.substr(0, part.find('L'))));
    if (!size) origin_.fail_at(0, "the header's shape is damaged");
    sizes.push_back(*size);
  }
  const bool records = type.starts_with('[');
  if (sizes.size() > (records ? 1U : 2U))
    origin_.fail_at(0, fmt::format("the array has {} dimensions; save arcs as rows of two ids", sizes.size()));
  sizes.resize(2, 1);
  rows = sizes[0];
  width = sizes[1];
  if (!records) {
    fields_.push_back(field_of(take_quoted(type)));
    const bool by_column = after_key(header, "fortran_order").starts_with("True");
    row_stride_ = fields_[0].bytes * (by_column ? 1 : width);
    column_stride_ = fields_[0].bytes * (by_column ? rows : 1);
    return;
  }
  for (type.remove_prefix(1); type.starts_with('(');
       type.remove_prefix(std::min(type.find_first_not_of("), "), type.size()))) {
    names.emplace_back(take_quoted(type));
    const bool flat = type.starts_with(", '");
    fields_.push_back(field_of(flat ? take_quoted(type) : "nested"));
    if (!type.starts_with(')'))
      origin_.fail_at(0, "a field of the records is itself an array; save plain columns");
    fields_.back().offset = std::exchange(row_stride_, row_stride_ + fields_.back().bytes);
  }
  if (names.empty()) origin_.fail_at(0, "the records have no fields");
  width = names.size();
}

NumpyArray::Field NumpyArray::field_of(std::string_view type) const {
  Field field;
  if (type.size() > 2) field = {type[1], to_count(type.substr(2, 6)).value_or(0), type[0] == '>'};
  const bool sized = std::has_single_bit(field.bytes) && field.bytes <= 8;
  const bool number =
      sized && (field.kind == 'f' ? field.bytes >= 4 : is_one_of({&field.kind, 1}, {"i", "u", "b"}));
  if (!number && !((field.kind == 'U' || field.kind == 'S') && field.bytes > 0)) {
    origin_.fail_at(0,
                    fmt::format("elements of the type {} are not read; save the array as int64, float64 or str",
                                type == "|O" ? "object, which are pickled," : in_quotes(type)));
  }
  if (field.kind == 'U') field.bytes *= 4;
  return field;
}

void NumpyArray::transpose() {
  rows = std::exchange(width, rows);
  std::swap(row_stride_, column_stride_);
  pieces = rows / numpy_piece + 1;
}

void NumpyArray::fetch(std::size_t column, std::uint64_t first, std::size_t count, Cells& cells) const {
  const Field& field = fields_[names.empty() ? 0 : column];
  const char* start = data_.data() + first * row_stride_ + column * column_stride_ + field.offset;
  const auto copy_to = [&]<class Wide>(std::vector<Wide>& values) {
    values.resize(count);
    return [&]<class Value>(Value) {
      for (std::size_t i = 0; i < count; ++i)
        // NOLINTNEXTLINE(bugprone-signed-char-misuse)
        values[i] = static_cast<Wide>(element_at<Value>(start + i * row_stride_, field.swapped));
    };
  };
  if (field.kind == 'f') {
    cells.reset(Cells::Kind::reals, count);
    with_size<float, double>(field.bytes, copy_to(cells.reals));
    for (std::size_t i = 0; i < count && field.bytes == sizeof(float); ++i)
      cells.reals[i] = widened(static_cast<float>(cells.reals[i]));
    return;
  }
  if (field.kind == 'i') {
    cells.reset(Cells::Kind::integers, count);
    return with_size<std::int8_t, std::int16_t, std::int32_t, std::int64_t>(field.bytes,
                                                                            copy_to(cells.integers));
  }
  if (field.kind == 'u') {
    cells.reset(Cells::Kind::naturals, count);
    return with_size<std::uint8_t, std::uint16_t, std::uint32_t, std::uint64_t>(field.bytes,
                                                                                copy_to(cells.integers));
  }
  cells.reset(Cells::Kind::texts, count);
  for (std::size_t i = 0; i < count; ++i, start += row_stride_) {
    std::string text(start, field.kind == 'S' ? field.bytes : 0);
    if (field.kind == 'b') text = *start != 0 ? "True" : "False";
    for (std::size_t at = 0; field.kind == 'U' && at < field.bytes; at += 4) {
      const auto code = element_at<char32_t>(start + at, field.swapped);
      if (!is_scalar_value(code)) origin_.fail_at(0, "the array holds a character that does not exist");
      append_utf8(text, code);
    }
    cells.add_text(text.erase(text.find_last_not_of('\0') + 1));
  }
}

Columnar::Cursor NumpyArray::open(std::size_t piece, std::vector<std::size_t> columns,
                                  std::size_t stretch) const {
  const std::uint64_t last = std::min(rows, (piece + 1) * numpy_piece);
  return [this, first = piece * numpy_piece, last, stretch,
          chosen = std::move(columns)](std::span<Cells> cells) mutable {
    if (first >= last) return false;
    const std::size_t count = std::min<std::uint64_t>(stretch, last - first);
    for (std::size_t i = 0; i < chosen.size(); ++i) fetch(chosen[i], first, count, cells[i]);
    first += count;
    return true;
  };
}

}  // namespace hyperball
