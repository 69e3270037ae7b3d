#include "models/bilevel/sample_contexts.h"

#include <algorithm>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/bilevel/sample_contexts.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "codec/compiler.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using CandidateLanes = SampleContexts::Lanes;

void count_black(std::span<const CandidateLanes> candidate_pels, const std::uint16_t* keys,
                 CandidateLanes* counts) {
  const hn::CappedTag<std::uint16_t, SampleContexts::kCandidates> lanes;
  for (const CandidateLanes& pels : candidate_pels) {
    for (std::size_t first = 0; first < pels.size(); first += hn::Lanes(lanes)) {
      auto bits = hn::Load(lanes, &pels[first]);
      for (int i = 0; i < 16; ++i, bits = hn::ShiftRight<1>(bits)) {
        std::uint16_t* const count = &counts[keys[i]][first];
        hn::Store(hn::Load(lanes, count) + (bits & hn::Set(lanes, 1)), lanes, count);
      }
    }
    keys += 16;
  }
}

// log2(a / b) with 10 fraction bits, as fixed_log2 would find it, from the bits of the quotient.
// Division is rounded alike on every machine.
HWY_INLINE int log2_of_ratio(int a, int b) {
  const int linear =
      std::bit_cast<int>(static_cast<float>(a) / static_cast<float>(b)) - std::bit_cast<int>(1.0F);
  const int x = linear >> 8 & 0x7FFF;
  const int bulge = (x * (0x8000 - x) >> 15) * (27715 - (10243 * x >> 15)) >> 16;
  return ((linear >> 8) + bulge + 16) >> 5;
}

// Each pel is coded from the counts of all the others, so that splitting a small sample into many
// contexts neither looks better nor worse than it would be on the page.
SampleContexts::Costs held_out_costs(std::span<const std::uint16_t> counts,
                                     const CandidateLanes* black_counts) {
  constexpr int kOne = 1 << 12;
  constexpr int kParentWeight = 4;  // Each half leans on the whole as much as on this many pels.
  SampleContexts::Costs costs{};
  for (std::size_t key = 2; key < counts.size(); ++key) {
    const int own = counts[key];
    const int other = counts[key ^ 1];
    const int prior = kParentWeight * kOne / 2 * (2 * own - 1) / (own + other) + 1;
    const auto cost = [prior](int same, int different) HWY_ATTR {
      const int others = std::max(same - 1, 0);
      return same *
             log2_of_ratio((others + different + kParentWeight) * kOne, others * kOne + prior);
    };
    for (std::size_t i = 0; i < costs.size(); ++i) {
      const int same = black_counts[key][i];
      const int different = black_counts[key ^ 1][i];
      costs[i] += cost(same, different) + cost(own - same, other - different);
    }
  }
  return costs;
}

}  // namespace
}  // namespace qcodec::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec {

SampleContexts::SampleContexts(const PelSample& sample, VectorTarget target)
    : sample_(sample), target_(target), keys_(64 * sample.size()), counts_(4) {
  for (std::size_t i = 0; i < sample.size(); ++i) {
    const std::uint64_t word = sample.word(i, {});
    for (int bit = 0; bit < 64; ++bit) keys_[64 * i + bit] = 2 + (word >> bit & 1);
    counts_[2] += std::popcount(~word);
    counts_[3] += std::popcount(word);
  }
}

void SampleContexts::add(PelOffset offset) {
  const auto for_each_pel = [&](auto visit) {
    std::uint16_t* key = keys_.data();
    for (std::size_t i = 0; i < sample_.size(); ++i) {
      std::uint64_t word = sample_.word(i, offset);
      QCODEC_UNROLL(8)
      for (int bit = 0; bit < 64; ++bit, ++key, word >>= 1) visit(*key, 2 * *key + (word & 1));
    }
  };
  std::vector<std::uint16_t> halves(2 * counts_.size());
  for_each_pel([&](std::uint16_t, std::size_t half) { ++halves[half]; });

  // Each half's count gives way to its new key.
  counts_.assign(2, 0);
  std::fill_n(halves.begin(), 4, 0);
  for (std::size_t i = 4; i < halves.size(); i += i % 2 == 0 ? 1 : 3) {
    const bool mixed = halves[i] != 0 && halves[i + 2] != 0;
    for (std::uint16_t* half : {&halves[i], &halves[i + 2]}) {
      if (mixed) counts_.push_back(*half);
      *half = mixed ? counts_.size() - 1 : 0;
    }
  }
  for_each_pel([&](std::uint16_t& key, std::size_t half) { key = halves[half]; });
  pels_.push_back(offset);
}

void SampleContexts::set_candidates(const Candidates& candidates) {
  candidate_pels_.resize(4 * sample_.size());
  for (std::size_t i = 0; i < sample_.size(); ++i) {
    for (std::size_t lane = 0; lane < kCandidates; ++lane) {
      const std::uint64_t word = sample_.word(i, candidates[lane]);
      for (int part = 0; part < 4; ++part) candidate_pels_[4 * i + part][lane] = word >> 16 * part;
    }
  }
}

SampleContexts::Costs SampleContexts::try_candidates() {
  black_counts_.assign(counts_.size(), {});
  QCODEC_VECTOR_VERSION(target_, count_black)(candidate_pels_, keys_.data(), black_counts_.data());
  return QCODEC_VECTOR_VERSION(target_, held_out_costs)(counts_, black_counts_.data());
}

std::vector<std::uint64_t> SampleContexts::balanced_pels() const {
  // Each key steps through its pels so as to overflow for the share to be picked.
  constexpr std::uint32_t kOne = 1 << 16;
  struct Picker {
    std::uint32_t step;
    std::uint32_t phase = kOne / 2;
  };
  std::vector<Picker> pickers(counts_.size());
  for (std::size_t key = 2; key < counts_.size(); ++key) {
    pickers[key].step =
        std::min(counts_[key], counts_[key ^ 1]) * kOne / std::max<unsigned>(counts_[key], 1);
  }
  std::vector<std::uint64_t> masks(sample_.size());
  const std::uint16_t* key = keys_.data();
  for (std::uint64_t& mask : masks) {
    for (int bit = 0; bit < 64; ++bit, ++key) {
      Picker& picker = pickers[*key];
      picker.phase = picker.phase % kOne + picker.step;
      mask |= std::uint64_t{picker.phase / kOne} << bit;
    }
  }
  return masks;
}

}  // namespace qcodec
#endif
