#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/number_model.h"
#include "models/bilevel_mix/features.h"
#include "models/bilevel_mix/glyphs/history.h"
#include "models/bilevel_mix/memory.h"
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

// Codes the numbers that place glyphs: each one's length in unary, then its bits after the leading
// one.
template <typename Coder, typename Network>
class NumberCoder {
 public:
  NumberCoder(Coder& coder, Network& network, Memory& memory)
      : coder_(coder),
        network_(network),
        patterns_(memory.version == Version::v1 ? nullptr : &memory.number_patterns()),
        tallies_(memory.version == Version::v1 ? std::size_t{1} << kTableBits : 0) {}

  int code(const NumberContext& context, int value) {
    int length = 0;
    while (length < NumberDecision::kMaxLength &&
           decide({context, length, 0, 1 << length}, value >> length != 0)) {
      ++length;
    }
    int result = length > 0 ? 1 : 0;
    for (int bit = length - 2; bit >= 0; --bit) {
      const int split = (2 * result + 1) << bit;
      result = 2 * result + decide({context, length, result, split}, (value >> bit & 1) != 0);
    }
    return result;
  }

  int code_signed(const NumberContext& context, int value) {
    return unfold_sign(code(context, fold_sign(value)));
  }

 private:
  static constexpr int kTableBits = 17;
  static constexpr int kPriorWeight = 12;

  bool decide(const NumberDecision& decision, bool bit) {
    if (patterns_ == nullptr) return decide_by_tallies(decision, bit);
    find_features(decision, *patterns_, features_);
    bit = coder_.code(network_.predict(features_), bit);
    network_.learn(features_, bit);
    patterns_->learn(bit);
    return bit;
  }

  // Version 1 tallies a decision alone, under each of two contexts and under both. Each estimate is
  // the prior of the more specific one.
  bool decide_by_tallies(const NumberDecision& decision, bool bit) {
    const NumberContext& context = decision.context;
    const std::uint64_t hash = decision.hash();
    Tally& alone = at(hash);
    Tally& first = at(mix_hash(hash, 2 * context.first));
    Tally& second = at(mix_hash(hash, 2 * context.second + 1));
    Tally& both = at(mix_hash(mix_hash(hash, 2 * context.first), context.second));
    std::uint32_t estimate = alone.probability();
    if (context.field == NumberContext::Field::symbol) {  // The letter before last says little.
      estimate = refine(estimate, first.ones, first.total);
    } else {
      estimate = refine(estimate, first.ones + second.ones, first.total + second.total);
    }
    estimate = refine(estimate, both.ones, both.total);
    bit = coder_.code(std::clamp<std::uint32_t>(estimate, 1, 0xFFFF), bit);
    for (Tally* tally : {&alone, &first, &second, &both}) tally->add(bit);
    return bit;
  }

  // The estimate from `total` decisions, where the prior counts as kPriorWeight more.
  static std::uint32_t refine(std::uint64_t prior, std::uint64_t ones, int total) {
    return static_cast<std::uint32_t>(((ones << 16) + kPriorWeight * prior) /
                                      (total + kPriorWeight));
  }

  Tally& at(std::uint64_t hash) { return tallies_[hash >> (64 - kTableBits)]; }

  Coder& coder_;
  Network& network_;
  PatternMemory* patterns_;
  Features features_;
  std::vector<Tally> tallies_;
};

}  // namespace qcodec::bilevel_mix
