#include "models/cpu/vector_target.h"

#include <array>
#include <cstddef>

#include "codec/compiler.h"

namespace qcodec {

std::string_view name(VectorTarget target) {
  constexpr std::array<std::string_view, 4> kNames = {"portable", "sse4", "avx2", "avx512"};
  return kNames[static_cast<std::size_t>(target)];
}

VectorTarget best_vector_target() {
#ifdef QCODEC_CPU_HAS
  // The features that Highway lets the compiler assume for each target.
  if (!(QCODEC_CPU_HAS("sse4.2") && QCODEC_CPU_HAS("pclmul") && QCODEC_CPU_HAS("aes"))) {
    return VectorTarget::portable;
  }
  if (!(QCODEC_CPU_HAS("avx2") && QCODEC_CPU_HAS("bmi") && QCODEC_CPU_HAS("bmi2") &&
        QCODEC_CPU_HAS("fma"))) {
    return VectorTarget::sse4;
  }
  if (!(QCODEC_CPU_HAS("avx512f") && QCODEC_CPU_HAS("avx512vl") && QCODEC_CPU_HAS("avx512dq") &&
        QCODEC_CPU_HAS("avx512bw"))) {
    return VectorTarget::avx2;
  }
  return VectorTarget::avx512;
#else
  return VectorTarget::portable;
#endif
}

std::vector<VectorTarget> supported_vector_targets() {
  std::vector<VectorTarget> targets;
  for (int target = 0; target <= static_cast<int>(best_vector_target()); ++target) {
    targets.push_back(static_cast<VectorTarget>(target));
  }
  return targets;
}

}  // namespace qcodec
