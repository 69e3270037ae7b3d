#include "models/cpu/vector_target.h"

#include <array>
#include <cstddef>

namespace qcodec {

std::string_view name(VectorTarget target) {
  constexpr std::array<std::string_view, 4> kNames = {"portable", "sse4", "avx2", "avx512"};
  return kNames[static_cast<std::size_t>(target)];
}

VectorTarget best_vector_target() {
#if defined(__x86_64__)
  // The features that Highway lets the compiler assume for each target.
  if (!(__builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("pclmul") &&
        __builtin_cpu_supports("aes"))) {
    return VectorTarget::portable;
  }
  if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
        __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma"))) {
    return VectorTarget::sse4;
  }
  if (!(__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw"))) {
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
