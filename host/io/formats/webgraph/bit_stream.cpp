#include "host/io/formats/webgraph/bit_stream.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace hyperball {
namespace {

constexpr std::uint64_t widest_value = 59;

/// Reads straight from the definitions.
class SlowBits {
 public:
  SlowBits(const MappedFile& file, std::uint64_t start, bool little)
      : position(start), file_(file), little_(little) {}

  std::uint64_t unary() {
    std::uint64_t zeros = 0;
    while (bits(1) == 0) ++zeros;
    return zeros;
  }

  std::uint64_t zeta(std::uint64_t k) {
    const std::uint64_t low_bits = unary() * k;
    const std::uint64_t y = bits(low_bits + k - 1);
    const std::uint64_t least = std::uint64_t{1} << low_bits;
    return y < least ? y + least - 1 : 2 * y + bits(1) - 1;
  }

  std::uint64_t delta() { return with_width(zeta(1)); }

  std::uint64_t pi(std::uint64_t k) {
    const std::uint64_t high = unary();
    return with_width((high << k) + bits(k));
  }

  /// Each block starts with a 1, and gives the width of the next.
  std::uint64_t omega() {
    std::uint64_t value = 0;
    while (bits(1) == 1) value = with_width(value + 1);
    return value;
  }

  std::uint64_t position;

 private:
  /// The low bits of the value plus 1.
  std::uint64_t with_width(std::uint64_t width) {
    const std::uint64_t low = bits(width);
    return (std::uint64_t{1} << width) + low - 1;
  }

  std::uint64_t bits(std::uint64_t count) {
    if (position + std::min(count, widest_value) > 8 * file_.size) throw BadBits{"it is cut short"};
    if (count > widest_value) throw BadBits{"a number is too large"};
    if (count > 56) {
      const std::uint64_t first = bits(8);
      return little_ ? bits(count - 8) << 8U | first : first << (count - 8) | bits(count - 8);
    }
    std::uint64_t word = 0;
    std::memcpy(&word, file_.bytes.get() + position / 8, sizeof word);
    const std::uint64_t skipped = std::exchange(position, position + count) % 8;
    word = little_ ? word >> skipped : __builtin_bswap64(word) << skipped >> 1U >> (63 - count);
    return word & ((std::uint64_t{1} << count) - 1);
  }

  const MappedFile& file_;
  bool little_;
};

}  // namespace

BitCode::BitCode(Kind code_kind, unsigned shrinking, bool little_endian)
    : kind(code_kind), k(shrinking), little(little_endian) {
  if (little || kind == Kind::omega) return;
  // Words of `length` bits whose first `width` are from `first` to `last`; the lowest stands for `value`.
  const auto add = [&](unsigned width, std::uint64_t first, std::uint64_t last, unsigned length,
                       std::uint64_t value) {
    if (width > prefix_bits || length > longest_word) return;
    const unsigned rest = prefix_bits - width;
    std::fill(lengths.data() + (first << rest), lengths.data() + ((last + 1) << rest),
              static_cast<std::uint8_t>(length));
    excess[length] = (first << (length - width)) - value;
  };
  const auto power = [](unsigned exponent) { return std::uint64_t{1} << exponent; };
  for (unsigned h = 0; h * (kind == Kind::pi ? 1 : k) < longest_word; ++h) {
    if (kind == Kind::unary) {
      add(h + 1, 1, 1, h + 1, h);
    } else if (kind == Kind::delta) {
      const unsigned width = 2 * static_cast<unsigned>(std::bit_width(h + 1)) - 1;
      add(width, h + 1, h + 1, width + h, power(h) - 1);
    } else if (kind == Kind::pi) {
      const unsigned width = (h >> k) + 1 + k;
      add(width, power(k) + h % power(k), power(k) + h % power(k), width + h, power(h) - 1);
    } else {
      // After the unary part, k - 1 zeros mark the shorter words.
      add(h + k, power(k - 1), power(k - 1), h + h * k + k, power(h * k) - 1);
      if (k > 1) add(h + k, power(k - 1) + 1, power(k) - 1, h + h * k + k + 1, 2 * power(h * k) - 1);
    }
  }
}

BitReader::Decoded BitReader::read_slowly(const MappedFile& file, std::uint64_t position, const BitCode& code) {
  using enum BitCode::Kind;
  SlowBits bits(file, position, code.little);
  const std::uint64_t value = code.kind == unary   ? bits.unary()
                              : code.kind == delta ? bits.delta()
                              : code.kind == zeta  ? bits.zeta(code.k)
                              : code.kind == pi    ? bits.pi(code.k)
                                                   : bits.omega();
  return {value, bits.position};
}

}  // namespace hyperball
