#pragma once

#include "codec/compiler.h"
#include "models/cpu/vector_target.h"

namespace qcodec {

// A function, and all that it calls, compiled twice: for any CPU, and for those with the bit
// instructions that came with AVX2. The Q-Coder's step is mostly shifts and leading-zero counts.
template <auto Function>
struct ScalarVersions;

template <typename Result, typename... Args, Result (*Function)(Args...)>
struct ScalarVersions<Function> {
  QCODEC_FLATTEN QCODEC_NOINLINE static Result plain(Args... args) { return Function(args...); }

#ifdef QCODEC_WITH_BIT_INSTRUCTIONS
  QCODEC_WITH_BIT_INSTRUCTIONS QCODEC_FLATTEN QCODEC_NOINLINE static Result with_bit_instructions(
      Args... args) {
    return Function(args...);
  }
#else
  static constexpr auto with_bit_instructions = plain;
#endif
};

template <auto Function>
auto scalar_version(VectorTarget target) {
  using Versions = ScalarVersions<Function>;
  return target >= VectorTarget::avx2 ? Versions::with_bit_instructions : Versions::plain;
}

}  // namespace qcodec
