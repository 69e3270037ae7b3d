// The coders' numbers (docs/format/container.md), and the prior that the binary ones start from.
#pragma once

#include "tools/reference/conventions.h"

namespace reference {

enum class Coder { none, q5, q6, multirate, multirate24, skew, multialphabet, lanes, range };

inline Coder coder_numbered(Int number) {
  if (number > static_cast<Int>(Coder::range)) fail_unknown("coder", number);
  return static_cast<Coder>(number);
}

constexpr bool is_binary(Coder coder) {
  return coder >= Coder::q5 && coder <= Coder::multialphabet;
}

// The defaults are what "no prior" means.
struct Prior {
  int mps = 0;
  int qe = 0xAC1;
};

}  // namespace reference
