#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "models/bilevel_mix/glyphs/numbers.h"
#include "models/bilevel_mix/tally.h"

namespace qcodec::bilevel_mix::legacy {

// Codes the decisions of a NumberCoder.
template <typename Coder>
class TallyDecider {
 public:
  explicit TallyDecider(Coder& coder) : coder_(coder) {}

  // A decision is tallied alone, under each of two contexts and under both. Each estimate is
  // the prior of the more specific one.
  bool decide(const NumberDecision& decision, bool bit) {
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

 private:
  static constexpr int kTableBits = 17;
  static constexpr int kPriorWeight = 12;

  // The estimate from `total` decisions, where the prior counts as kPriorWeight more.
  static std::uint32_t refine(std::uint64_t prior, std::uint64_t ones, int total) {
    return static_cast<std::uint32_t>(((ones << 16) + kPriorWeight * prior) /
                                      (total + kPriorWeight));
  }

  Tally& at(std::uint64_t hash) { return tallies_[hash >> (64 - kTableBits)]; }

  Coder& coder_;
  std::vector<Tally> tallies_ = std::vector<Tally>(std::size_t{1} << kTableBits);
};

}  // namespace qcodec::bilevel_mix::legacy
