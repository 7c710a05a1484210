// The instruction sets that kernels are compiled for. Include this before any Highway header.
//
// Highway's own dispatch is one switch for the whole process. `HYPERBALL_FOR_SIMD` picks by argument instead,
// so that jobs with different `--simd` can run side by side.
#pragma once

// The fallback without vectors must have 16 lanes, because rows are counted by byte shuffles. Highway avoids it
// on older GCC for faults in operations that these kernels do not use; the tests compare it with a plain loop.
#define HWY_BROKEN_EMU128 0
#define HWY_COMPILE_ALL_ATTAINABLE
#ifdef __SANITIZE_ADDRESS__
// AVX-512 has the same source as AVX2, and would add half to the time to compile.
#define HWY_DISABLED_TARGETS (~(HWY_AVX2 | HWY_NEON | HWY_EMU128))
#else
#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_NEON | HWY_EMU128))
#endif

#include "hyperball/context.hpp"

namespace hyperball {

template <class Function>
Function* pick_for_simd(Simd simd, Function* portable, decltype(portable) neon, decltype(portable) avx2,
                        decltype(portable) avx512) {
  if (simd == Simd::avx512) return avx512;
  if (simd == Simd::avx2) return avx2;
  return simd == Simd::neon ? neon : portable;
}

}  // namespace hyperball

/// For a lambda that works on vectors.
#define HYPERBALL_INLINE_LAMBDA HWY_ATTR __attribute__((always_inline))

/// The copy of `name` for an instruction set that `resolve_simd` returned.
#define HYPERBALL_FOR_SIMD(simd, name) \
  pick_for_simd(simd, &N_EMU128::name, HWY_CHOOSE_NEON(name), HWY_CHOOSE_AVX2(name), HWY_CHOOSE_AVX3(name))
