#pragma once

#include "models/cpu/vector_target.h"

namespace qcodec {

// A function, and all that it calls, compiled twice: for any CPU, and for those with the bit
// instructions that came with AVX2. The Q-Coder's step is mostly shifts and leading-zero counts.
template <auto Function>
struct ScalarVersions;

template <typename... Args, void (*Function)(Args...)>
struct ScalarVersions<Function> {
  [[gnu::flatten, gnu::noinline]] static void plain(Args... args) { Function(args...); }

#if defined(__x86_64__)
  [[gnu::target("bmi,bmi2,lzcnt,popcnt")]]
#endif
  [[gnu::flatten, gnu::noinline]] static void
  with_bit_instructions(Args... args) {
    Function(args...);
  }
};

template <auto Function>
auto scalar_version(VectorTarget target) {
  using Versions = ScalarVersions<Function>;
  return target >= VectorTarget::avx2 ? Versions::with_bit_instructions : Versions::plain;
}

}  // namespace qcodec
