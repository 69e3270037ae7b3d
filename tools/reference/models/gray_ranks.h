// docs/format/gray.md: the ranks under a binary coder, and under multialphabet.
#pragma once

#include "tools/reference/coders/multialphabet.h"

namespace reference::gray {

constexpr int kIdleContext = 100;

template <class Decoder>
class BinaryRanks {
 public:
  explicit BinaryRanks(Decoder& decoder) : decoder_(decoder) {
    for (Context& context : contexts_) {
      for (State& state : context.longer) state = decoder.start();
      for (auto& states : context.bit) std::fill_n(states, 4, decoder.start());
    }
  }

  Int decode(int /*lane*/, int context) {
    if (context == kIdleContext) return 0;
    auto& [longer, bit] = contexts_[context];
    int length = 0;
    while (length < 16 && decoder_.decode(longer[length]) == 1) ++length;
    Int rank = min(length, 1);
    for (int i = 1; i < length; ++i) {
      rank = 2 * rank + decoder_.decode(bit[length][rank < 4 ? rank : 0]);
    }
    return rank;
  }

 private:
  using State = typename Decoder::Context;

  struct Context {
    State longer[16];
    State bit[17][4];
  };

  Decoder& decoder_;
  std::vector<Context> contexts_ = std::vector<Context>(kIdleContext);
};

class MultialphabetRanks {
 public:
  explicit MultialphabetRanks(MultialphabetDecoder& decoder) : decoder_(decoder) {}

  Int decode(int /*lane*/, int context) {
    if (context == kIdleContext) return 0;
    auto& [sum, count, top] = contexts_[context];
    const Int shift = bit_length(sum / (3 * count));
    Int q = decoder_.symbol(top[shift]);
    if (q == 23) q += decoder_.plain(1 + decoder_.plain(4));
    const Int rank = min((q << shift) + decoder_.plain(shift), 65535);

    if (count == 4096) {
      sum /= 2;
      count /= 2;
    }
    sum += rank;
    ++count;
    return rank;
  }

 private:
  using SymbolContext = MultialphabetDecoder::SymbolContext;

  struct Context {
    Int sum = 0;
    Int count = 1;
    std::vector<SymbolContext> top{16, SymbolContext(24)};
  };

  MultialphabetDecoder& decoder_;
  std::vector<Context> contexts_ = std::vector<Context>(kIdleContext);
};

}  // namespace reference::gray
