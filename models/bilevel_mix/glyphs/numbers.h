#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/number_model.h"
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

// Codes the numbers that place glyphs. Which letter comes next, and how far away, depends on the
// letters before, so each decision is tallied alone, under each of two contexts and under both, and
// each estimate is the prior of the more specific one.
class GlyphNumbers {
 public:
  enum class Field { symbol, indent, depth, left, bottom };

  struct Context {
    Field field;
    int first = 0;
    int second = 0;
  };

  // A number below 2^kMaxLength: its length in unary, then its bits after the leading one.
  template <typename Coder>
  int code(Coder& coder, const Context& context, int value) {
    int length = 0;
    while (length < kMaxLength && decide(coder, context, length, value >> length != 0)) ++length;
    int result = length > 0 ? 1 : 0;
    for (int bit = length - 2; bit >= 0; --bit) {
      result = 2 * result + decide(coder, context, 32 * result + length, (value >> bit & 1) != 0);
    }
    return result;
  }

  template <typename Coder>
  int code_signed(Coder& coder, const Context& context, int value) {
    return unfold_sign(code(coder, context, fold_sign(value)));
  }

 private:
  static constexpr int kMaxLength = 18;
  static constexpr int kTableBits = 17;
  static constexpr int kPriorWeight = 12;

  template <typename Coder>
  bool decide(Coder& coder, const Context& context, int node, bool bit) {
    const std::uint64_t hash = mix_hash(mix_hash(0, static_cast<int>(context.field)), node);
    Tally& alone = at(hash);
    Tally& first = at(mix_hash(hash, 2 * context.first));
    Tally& second = at(mix_hash(hash, 2 * context.second + 1));
    Tally& both = at(mix_hash(mix_hash(hash, 2 * context.first), context.second));
    std::uint32_t estimate = alone.probability();
    if (context.field == Field::symbol) {  // The letter before last says little on its own.
      estimate = refine(estimate, first.ones, first.total);
    } else {
      estimate = refine(estimate, first.ones + second.ones, first.total + second.total);
    }
    estimate = refine(estimate, both.ones, both.total);
    bit = coder.code(std::clamp<std::uint32_t>(estimate, 1, 0xFFFF), bit);
    for (Tally* tally : {&alone, &first, &second, &both}) tally->add(bit);
    return bit;
  }

  // The estimate from `total` decisions, where the prior counts as kPriorWeight more.
  static std::uint32_t refine(std::uint64_t prior, std::uint64_t ones, int total) {
    return static_cast<std::uint32_t>(((ones << 16) + kPriorWeight * prior) /
                                      (total + kPriorWeight));
  }

  Tally& at(std::uint64_t hash) { return tallies_[hash >> (64 - kTableBits)]; }

  std::vector<Tally> tallies_ = std::vector<Tally>(std::size_t{1} << kTableBits);
};

}  // namespace qcodec::bilevel_mix
