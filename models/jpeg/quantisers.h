#pragma once

#include <algorithm>
#include <array>

#include "models/fixed_math.h"
#include "models/jpeg/coefficients.h"
#include "models/jpeg/design.h"

namespace qcodec::jpeg {

// A component's quantisers, by rank, in the forms that the models use.
struct Quantisers {
  explicit Quantisers(const ComponentShape& shape) {
    for (int rank = 0; rank < 64; ++rank) {
      step[rank] = std::clamp<int>(shape.quantisers[kScan[rank]], 1, 2047);
      reciprocal[rank] = std::min((32768 + step[rank] / 2) / step[rank], 32767);
      log[rank] = fixed_math::logarithm(step[rank]);
    }
  }

  std::array<int, 64> step;
  std::array<int, 64> reciprocal;  // Q15.
  std::array<int, 64> log;         // Q8.
};

}  // namespace qcodec::jpeg
