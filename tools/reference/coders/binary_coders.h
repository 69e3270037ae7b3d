#pragma once

#include "tools/reference/coders/multialphabet.h"
#include "tools/reference/coders/q_coder.h"
#include "tools/reference/coders/skew.h"

namespace reference {

// Calls `model(decoder)` with a decoder of the code string, and checks that the string ends there.
// Each decoder has `start(prior)`, which makes a context, and `decode(context)`.
template <class Model>
auto with_binary_coder(Coder coder, View string, Model model) {
  const auto run = [&](auto decoder) {
    auto decoded = model(decoder);
    decoder.finish();
    return decoded;
  };
  if (coder == Coder::skew) return run(SkewDecoder(string));
  if (coder == Coder::multialphabet) return run(MultialphabetDecoder(string));
  return run(QDecoder(coder, string));
}

}  // namespace reference
