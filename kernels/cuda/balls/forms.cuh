// The form in which a GPU keeps 16 bytes of a row, with the union and the tally in that form.
//
// By default it is the CPU's form, merged and tallied a word at a time by the counter's own functions.
// Registers of four bits are kept as bit planes instead: word k of a vector holds bit k of each of its 32
// registers. One instruction takes any function of three words, so eight of them give 32 maxima, and a tally
// counts the registers of each value at once. Rows are turned where they enter or leave the device.
#pragma once

#include "kernels/counters/counters.hpp"
#include "kernels/cuda/runtime/runtime.hpp"

namespace hyperball::cuda {

/// Trades the bits of `b` in `mask` for those of `a` that lie `shift` higher. The two may be one word.
__device__ __forceinline__ void trade_bits(std::uint32_t& a, std::uint32_t& b, unsigned shift,
                                           std::uint32_t mask) {
  const std::uint32_t differing = ((a >> shift) ^ b) & mask;
  a ^= differing << shift;
  b ^= differing;
}

/// From bytes to planes, or back. In a plane, the bit of a byte's high half lies 8 above that of its low half.
__device__ __forceinline__ uint4 turned(uint4 v) {
  trade_bits(v.x, v.y, 1, 0x55555555U);
  trade_bits(v.z, v.w, 1, 0x55555555U);
  trade_bits(v.x, v.z, 2, 0x33333333U);
  trade_bits(v.y, v.w, 2, 0x33333333U);
  trade_bits(v.x, v.x, 4, 0x00f000f0U);
  trade_bits(v.y, v.y, 4, 0x00f000f0U);
  trade_bits(v.z, v.z, 4, 0x00f000f0U);
  trade_bits(v.w, v.w, 4, 0x00f000f0U);
  return v;
}
constexpr std::uint32_t low_halves = 0x00ff00ffU;

/// One instruction for a function of three words. Left to itself, the compiler regroups a chain of them into
/// a longer one. `function(0xf0, 0xcc, 0xaa)` is its truth table.
template <std::uint32_t (*function)(std::uint32_t, std::uint32_t, std::uint32_t)>
__device__ __forceinline__ std::uint32_t at_once(std::uint32_t a, std::uint32_t b, std::uint32_t c) {
#ifdef __CUDA_ARCH__
  constexpr std::uint32_t truth = function(0xf0, 0xcc, 0xaa) & 0xffU;
  asm("lop3.b32 %0, %0, %1, %2, %3;" : "+r"(a) : "r"(b), "r"(c), "n"(truth));
  return a;
#else
  return function(a, b, c);
#endif
}

/// Where a is above b, given where it is so by the lower bits.
HYPERBALL_SHARED constexpr std::uint32_t above(std::uint32_t a, std::uint32_t b, std::uint32_t by_lower) {
  return (a & ~b) | (~(a ^ b) & by_lower);
}
HYPERBALL_SHARED constexpr std::uint32_t either(std::uint32_t a, std::uint32_t b, std::uint32_t take_a) {
  return (a & take_a) | (b & ~take_a);
}

__device__ __forceinline__ uint4 larger_registers(uint4 a, uint4 b) {
  const std::uint32_t take_a =
      at_once<above>(a.w, b.w, at_once<above>(a.z, b.z, at_once<above>(a.y, b.y, a.x & ~b.x)));
  return {at_once<either>(a.x, b.x, take_a), at_once<either>(a.y, b.y, take_a),
          at_once<either>(a.z, b.z, take_a), a.w | b.w};
}

/// Adds the weights of the `live` registers, whose values are at most `top`, and counts the empty ones.
template <unsigned top>
__device__ __forceinline__ Tally tally_registers(const Counter& counter, uint4 v, std::uint32_t live) {
  Tally tally;
#pragma unroll
  for (unsigned value = 0; value <= top; ++value) {
    const auto agreeing = [value](std::uint32_t plane, unsigned bit) {
      return (value & bit) != 0 ? plane : ~plane;
    };
    const auto count = static_cast<unsigned>(
        __popc((live & agreeing(v.w, 8) & agreeing(v.z, 4)) & agreeing(v.y, 2) & agreeing(v.x, 1)));
    tally.sum += count * counter.nibble_weights[value];
    if (value == 0) tally.empty = count;
  }
  return tally;
}

/// An object gathers a union, and starts empty. `tally` adds up the lanes of a row with `sum`.
template <class C>
struct Form {
  static constexpr bool planar = false;
  uint4 merged{};

  __device__ __forceinline__ void add(uint4 v) {
    merged = {C::merge(merged.x, v.x), C::merge(merged.y, v.y), C::merge(merged.z, v.z),
              C::merge(merged.w, v.w)};
  }
  [[nodiscard]] __device__ __forceinline__ uint4 result() const { return merged; }
  static __device__ __forceinline__ Form of(uint4 v) { return {v}; }

  template <class Sum>
  static __device__ __forceinline__ Tally tally(const C& counter, uint4 v, Sum sum) {
    Tally tally;
    // Unrolled, this would need more registers than the unions do.
#pragma unroll 1
    for (unsigned half = 0; half < 2; ++half) {
      C::tally(half == 0 ? v.x : v.z, counter.nibble_weights, tally);
      C::tally(half == 0 ? v.y : v.w, counter.nibble_weights, tally);
    }
    return counter.pool(tally, sum);
  }
};

template <>
struct Form<Deck> {
  static constexpr bool planar = true;
  uint4 merged{};

  __device__ __forceinline__ void add(uint4 v) { merged = larger_registers(merged, v); }
  [[nodiscard]] __device__ __forceinline__ uint4 result() const { return merged; }
  static __device__ __forceinline__ Form of(uint4 v) { return {v}; }

  template <class Sum>
  static __device__ __forceinline__ Tally tally(const Deck& counter, uint4 v, Sum sum) {
    return counter.pool(tally_registers<15>(counter, v, ~0U), sum);
  }
};

/// For a union that starts from a settled row of a `Settling` counter, to which only some of a row can add.
template <class C>
struct SettledForm;

template <>
struct SettledForm<Strata> {
  static constexpr bool planar = true;
  uint4 merged{};

  /// Both halves of each byte that holds bits. No register exceeds 13, so three planes tell.
  static __device__ __forceinline__ std::uint32_t bit_places(uint4 v) {
    return __byte_perm(v.y & v.z & v.w, 0, 0x3311);
  }
  __device__ __forceinline__ void add(uint4 v) {
    const std::uint32_t places = bit_places(v);
    merged = {merged.x | (v.x & places), merged.y | (v.y & places), merged.z | (v.z & places),
              merged.w | (v.w & places)};
  }
  [[nodiscard]] __device__ __forceinline__ uint4 result() const { return merged; }
  static __device__ __forceinline__ SettledForm of(uint4 v) { return {v}; }

  /// `Strata::settled` for a vector.
  static __device__ __forceinline__ uint4 settled(uint4 v) {
    SettledForm bits{{0, ~low_halves, ~low_halves, ~low_halves}};
    bits.add(v);
    return bits.merged;
  }
  /// The fifth source of a byte is in the high half of the first plane.
  static __device__ __forceinline__ unsigned sources_in(uint4 v, std::uint32_t places) {
    const std::uint32_t low = places & low_halves;
    return __popc(v.x & places) + __popc(v.y & low) + __popc(v.z & low) + __popc(v.w & low);
  }
  /// Without registers, the changes between bits are of no use. One sum carries the sources and the bytes.
  template <class Sum>
  static __device__ __forceinline__ Tally tally(const Strata& /*counter*/, uint4 v, Sum sum) {
    const unsigned both = sum(sources_in(v, ~0U) + (unsigned{sizeof v} << 16U));
    return {0, (both & 0xffffU) + (std::uint64_t{both >> 16U} << Strata::bytes_shift), 0};
  }
};

/// Registers and bits are gathered apart, and joined once. The high half of a byte of bits exceeds any
/// register, so the maxima also tell which bytes hold bits.
template <>
struct Form<Strata> {
  using Bits = SettledForm<Strata>;
  static constexpr bool planar = true;
  uint4 registers{};
  Bits bits;

  __device__ __forceinline__ void add(uint4 v) {
    registers = larger_registers(registers, v);
    bits.add(v);
  }
  [[nodiscard]] __device__ __forceinline__ uint4 result() const {
    const std::uint32_t live = ~Bits::bit_places(registers);
    return {(registers.x & live) | bits.merged.x, (registers.y & live) | bits.merged.y,
            (registers.z & live) | bits.merged.z, (registers.w & live) | bits.merged.w};
  }
  static __device__ __forceinline__ Form of(uint4 v) {
    Form form{v, {}};
    form.bits.add(v);
    return form;
  }

  template <class Sum>
  static __device__ __forceinline__ Tally tally(const Strata& counter, uint4 v, Sum sum) {
    const std::uint32_t places = Bits::bit_places(v);
    const std::uint32_t low = places & low_halves;
    const unsigned changes = __popc((v.x ^ v.y) & low) + __popc((v.y ^ v.z) & low) + __popc((v.z ^ v.w) & low);
    Tally tally = tally_registers<13>(counter, v, ~places);
    tally.fine = Bits::sources_in(v, places) + (changes << Strata::changes_shift) +
                 (static_cast<std::uint64_t>(__popc(low)) << Strata::bytes_shift);
    return counter.pool(tally, sum);
  }
};

/// From the CPU's form to `F`, or back.
template <class F>
__device__ __forceinline__ uint4 converted(uint4 v) {
  return F::planar ? turned(v) : v;
}

template <class F>
__device__ __forceinline__ uint4 merge(uint4 a, uint4 b) {
  F form = F::of(a);
  form.add(b);
  return form.result();
}

}  // namespace hyperball::cuda
