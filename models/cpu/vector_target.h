#pragma once

// Run-time choice among the versions that Highway compiles. Highway's own dispatch is not used: it
// keeps its choice in a global, and loading its shared library takes milliseconds at every start.

#include <string_view>
#include <type_traits>
#include <vector>

namespace qcodec {

enum class VectorTarget { portable, sse4, avx2, avx512 };

std::string_view name(VectorTarget target);

// The widest target that this CPU runs.
VectorTarget best_vector_target();

// Every target that this CPU runs, narrowest first.
std::vector<VectorTarget> supported_vector_targets();

template <typename Function>
Function* choose_version(VectorTarget target, Function* portable,
                         std::type_identity_t<Function*> sse4, std::type_identity_t<Function*> avx2,
                         std::type_identity_t<Function*> avx512) {
  Function* const versions[] = {portable, sse4, avx2, avx512};
  Function* const version = versions[static_cast<int>(target)];
  return version != nullptr ? version : portable;
}

}  // namespace qcodec

// The version of `function`, defined in HWY_NAMESPACE, for `target`. For use under HWY_ONCE.
#define QCODEC_VECTOR_VERSION(target, function)                                               \
  ::qcodec::choose_version(target, &HWY_STATIC_DISPATCH(function), HWY_CHOOSE_SSE4(function), \
                           HWY_CHOOSE_AVX2(function), HWY_CHOOSE_AVX3(function))
