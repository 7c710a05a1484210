// Parses the rest of a text file in blocks, on all threads.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <functional>
#include <span>
#include <string_view>

#include "host/base/tokens.hpp"
#include "host/io/bytes/text_input.hpp"
#include "hyperball/context.hpp"

namespace hyperball {

/// Calls `parse(text, thread)` on each block in parallel, and then `take(text, thread)` in order. `take` counts
/// the lines with `TextInput::skip`.
void read_blocks(TextInput& input, const Context& context,
                 const std::function<void(std::string_view, std::size_t)>& parse,
                 const std::function<void(std::string_view, std::size_t)>& take);

/// Reads the digits at `next` in a `TextBlock`, the first eight at once, and moves past them. False if there
/// are none, if they start with a needless 0, or if they may not fit 64 bits.
inline bool scan_plain_integer(const char*& next, std::uint64_t& value) {
  static_assert(std::endian::native == std::endian::little);
  constexpr std::uint64_t ones = 0x0101010101010101;
  const char* const start = next;
  std::uint64_t word = 0;
  std::memcpy(&word, start, sizeof word);
  word ^= ones * '0';
  const std::uint64_t non_digits = (word | (word + ones * (0x80 - 10))) & (ones * 0x80);
  const auto digits = static_cast<unsigned>(std::countr_zero(non_digits)) / 8;
  if (digits == 0) return false;
  // Join neighbouring digits, then pairs, then fours.
  word <<= 64 - 8 * digits;
  word = (word * (1 + (10U << 8U)) >> 8U) & 0x00ff00ff00ff00ff;
  word = (word * (1 + (100U << 16U)) >> 16U) & 0x0000ffff0000ffff;
  value = word * (1 + (std::uint64_t{10000} << 32U)) >> 32U;
  next += digits;
  if (digits == 8) {
    for (; is_digit(*next); ++next) {
      if (value >= UINT64_MAX / 10) return false;
      value = value * 10 + static_cast<unsigned>(*next - '0');
    }
  }
  return *start != '0' || digits == 1;
}

/// Rows that start with two plain integers, which is nearly all that large files hold.
struct RowShape {
  char delimiter = ' ';  ///< A space stands for any run of blanks.
  char prefix = 0;       ///< A letter before the integers, if any.
  bool weighted = false;
  bool further_columns = true;  ///< Whether more may follow.
  bool needs_value = false;     ///< Whether a third column must follow, even if it is not kept.
  bool tight = false;           ///< Whether a further blank before either integer is unusual.
};

struct PlainRows {
  std::span<const std::uint64_t> ends;  ///< Source, target, source, ...
  std::span<const double> weights;
  std::uint64_t smallest = 0;
  std::uint64_t largest = 0;

  [[nodiscard]] std::size_t size() const { return ends.size() / 2; }
};

/// Offers each block of rows of that shape to `take_plain`. Any other block, and any that it declines, goes to
/// `take_text`, which gives exact errors. That counts the lines it uses, and returns how many bytes they have;
/// it gets the rest again with the next block.
void read_rows(TextInput& input, const Context& context, const RowShape& shape,
               const std::function<bool(const PlainRows&)>& take_plain,
               const std::function<std::size_t(std::string_view)>& take_text);

/// For `take_text`: calls `take_one` on each line, while `input.line()` is its number.
std::size_t each_line(TextInput& input, std::string_view text,
                      const std::function<void(std::string_view)>& take_one);

}  // namespace hyperball
