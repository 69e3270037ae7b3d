#pragma once

#include <algorithm>

#include "codec/binary_coder.h"

namespace qcodec {

// A prior as the estimators that count need it: how many of the more probable symbol are expected
// for each of the other, from 1 to 5460.
constexpr unsigned odds(Prior prior) {
  constexpr unsigned kCertain = 0x1555;  // 1.0, where 0x1000 is 0.75.
  return kCertain / std::clamp<unsigned>(prior.qe, 1, kCertain / 2) - 1;
}

}  // namespace qcodec
