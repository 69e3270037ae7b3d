#pragma once

#include <cstdint>
#include <utility>

#include "codec/number_model.h"
#include "models/bilevel_mix/glyphs/history.h"
#include "models/bilevel_mix/tally.h"

namespace qcodec::bilevel_mix {

// Codes a number below `count`, all being about equally likely.
template <typename Coder>
int code_uniform(Coder& coder, int count, int value) {
  int low = 0;
  while (count > 1) {
    const int half = count / 2;
    const bool upper = coder.code(0x8000, value >= low + half);
    low += upper ? half : 0;
    count = upper ? count - half : half;
  }
  return low;
}

// One decision in the code of a number: whether it is at least `split`.
struct NumberDecision {
  static constexpr int kMaxLength = 18;

  const NumberContext& context;
  int length = 0;  // So far.
  int prefix = 0;  // The bits so far, or 0 while the length is open.
  int split = 0;

  std::uint64_t hash() const {
    return mix_hash(mix_hash(0, static_cast<int>(context.field)), 32 * prefix + length);
  }
};

// Codes the numbers that place glyphs: each one's length in unary, then its bits after the leading
// one. `decide(decision, bit)` codes each of those.
template <typename Decider>
class NumberCoder {
 public:
  explicit NumberCoder(Decider decider) : decider_(std::move(decider)) {}

  int code(const NumberContext& context, int value) {
    int length = 0;
    while (length < NumberDecision::kMaxLength &&
           decider_.decide({context, length, 0, 1 << length}, value >> length != 0)) {
      ++length;
    }
    int result = length > 0 ? 1 : 0;
    for (int bit = length - 2; bit >= 0; --bit) {
      const int split = (2 * result + 1) << bit;
      result =
          2 * result + decider_.decide({context, length, result, split}, (value >> bit & 1) != 0);
    }
    return result;
  }

  int code_signed(const NumberContext& context, int value) {
    return unfold_sign(code(context, fold_sign(value)));
  }

 private:
  Decider decider_;
};

}  // namespace qcodec::bilevel_mix
