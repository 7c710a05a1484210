// WebGraph's bit streams, and the codes for integers in them.
//
// In each code the first few bits give the length of the whole word, and the word read as a number differs from
// its value by an amount that depends only on that length. So two small tables decode all but very long words.
// That does not hold for ω, or where the least significant bit comes first: those are read from the
// definitions.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>

#include "host/io/bytes/paths.hpp"

namespace hyperball {

/// The stream cannot be what its format says. The reader adds the file's name and the place.
struct BadBits {
  const char* fault;
};

struct BitCode {
  enum class Kind : std::uint8_t { unary, delta, zeta, pi, omega };
  static constexpr unsigned prefix_bits = 12;
  static constexpr unsigned longest_word = 56;

  /// γ is ζ with `shrinking` 1.
  explicit BitCode(Kind code_kind, unsigned shrinking = 1, bool little_endian = false);

  Kind kind;
  unsigned k;
  bool little;
  std::array<std::uint8_t, std::size_t{1} << prefix_bits> lengths{};  ///< 0 where the prefix does not tell.
  std::array<std::uint64_t, longest_word + 1> excess{};
};

/// Past the file's end it reads zeros, which are in no table, so only the slow path has to look for the end.
class BitReader {
 public:
  /// `position` is within the file or at its end.
  BitReader(const MappedFile& file, std::uint64_t position) : file_(&file) { seek(position); }

  [[nodiscard]] std::uint64_t position() const {
    return static_cast<std::uint64_t>(next_ - file_->bytes.get()) * 8 - held_;
  }

  std::uint64_t read(const BitCode& code) {
    // The bits already held nearly always cover the prefix, so the look-up need not wait for the refill.
    if (held_ < BitCode::prefix_bits) [[unlikely]]
      refill();
    const unsigned length = code.lengths[word_ >> (64 - BitCode::prefix_bits)];
    if (length == 0) [[unlikely]] {
      const Decoded decoded = read_slowly(*file_, position(), code);
      seek(decoded.position);
      return decoded.value;
    }
    refill();
    const std::uint64_t value = (word_ >> (64 - length)) - code.excess[length];
    word_ <<= length;
    held_ -= length;
    return value;
  }

 private:
  struct Decoded {
    std::uint64_t value;
    std::uint64_t position;
  };
  /// Values stay below 2^60, so that sums of a few cannot overflow.
  static Decoded read_slowly(const MappedFile& file, std::uint64_t position, const BitCode& code);

  void seek(std::uint64_t position) {
    next_ = file_->bytes.get() + position / 8;
    word_ = 0;
    held_ = 0;
    refill();
    word_ <<= position % 8;
    held_ -= position % 8;
  }

  /// Tops the word up to at least 56 bits, without a branch.
  void refill() {
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, next_, sizeof bytes);
    word_ |= __builtin_bswap64(bytes) >> held_;
    next_ += (63 - held_) / 8;
    held_ |= 56U;
  }

  const MappedFile* file_;
  const std::uint8_t* next_ = nullptr;
  std::uint64_t word_ = 0;
  unsigned held_ = 0;
};

}  // namespace hyperball
