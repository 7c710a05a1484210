// Random numbers without state: a hash and a keyed permutation. Any thread can compute any draw.
#pragma once

#include <cstdint>

#include "kernels/common/portable.hpp"

namespace hyperball {

/// The finaliser of SplitMix64, a bijection on 64-bit words.
HYPERBALL_SHARED std::uint64_t mix(std::uint64_t x) {
  x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9ULL;
  x = (x ^ (x >> 27U)) * 0x94d049bb133111ebULL;
  return x ^ (x >> 31U);
}

/// Draw number `index` of the stream `key`. A draw is fit to be the key of another stream.
HYPERBALL_SHARED std::uint64_t draw(std::uint64_t key, std::uint64_t index) {
  return mix(key + (index + 1) * 0x9e3779b97f4a7c15ULL);
}

/// The same draw as a number from 0 and below 1.
HYPERBALL_SHARED double draw_fraction(std::uint64_t key, std::uint64_t index) {
  return static_cast<double>(draw(key, index) >> 11U) * 0x1p-53;
}

/// Where the permutation `key` of [0, size) sends `index`: a Feistel network on the next power of two, applied
/// again until the result is in range.
HYPERBALL_SHARED std::uint64_t shuffled(std::uint64_t index, std::uint64_t size, std::uint64_t key) {
  const unsigned bits = 64 - leading_zeros((size - 1) | 3U);
  const unsigned low_bits = bits / 2;
  const unsigned high_bits = bits - low_bits;
  // Narrow halves have few round functions to draw from, and need more rounds to look random.
  const unsigned rounds = bits < 12 ? 12 : 4;
  do {
    std::uint64_t low = index & ((std::uint64_t{1} << low_bits) - 1);
    std::uint64_t high = index >> low_bits;
    for (unsigned round = 0; round < rounds; round += 2) {
      high ^= draw(key, low * 16 + round) >> (64 - high_bits);
      low ^= draw(key, high * 16 + round + 1) >> (64 - low_bits);
    }
    index = (high << low_bits) | low;
  } while (index >= size);
  return index;
}

}  // namespace hyperball
