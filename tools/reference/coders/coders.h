// The coders' numbers (docs/format/container.md), and the prior that the binary ones start from.
#pragma once

namespace reference {

enum class Coder { none, q5, q6, multirate, multirate24, skew, multialphabet, lanes, range };

constexpr bool is_binary(Coder coder) {
  return coder >= Coder::q5 && coder <= Coder::multialphabet;
}

// The defaults are what "no prior" means.
struct Prior {
  int mps = 0;
  int qe = 0xAC1;
};

}  // namespace reference
