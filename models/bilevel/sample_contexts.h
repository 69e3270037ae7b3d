#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "models/bilevel/pel_sample.h"

namespace qcodec {

// A sample's pels, sorted into the contexts of a template that grows a pel at a time.
class SampleContexts {
 public:
  // So many candidates are tried at once, each in a 16-bit vector lane.
  static constexpr std::size_t kCandidates = 32;
  static constexpr std::size_t kMaxWords = UINT16_MAX / 64;

  static constexpr int kBit = 1 << 10;  // The unit of costs.

  using Candidates = std::array<PelOffset, kCandidates>;
  using Costs = std::array<std::int32_t, kCandidates>;
  struct alignas(64) Lanes : std::array<std::uint16_t, kCandidates> {};

  // The sample has at most kMaxWords.
  SampleContexts(const PelSample& sample, VectorTarget target);

  const std::vector<PelOffset>& pels() const { return pels_; }
  bool has(PelOffset offset) const { return std::ranges::count(pels_, offset) != 0; }

  void add(PelOffset offset);

  // What the sample would cost with each candidate added.
  void set_candidates(const Candidates& candidates);
  Costs try_candidates();

  // Picks as many pels of one colour as of the other from each context. The template
  // says nothing about them, so any offset that does would add to it.
  std::vector<std::uint64_t> balanced_pels() const;

 private:
  const PelSample& sample_;
  VectorTarget target_;
  std::vector<PelOffset> pels_;

  // A pel's key is twice its context plus its colour. Contexts of one colour have nothing left to
  // learn from a split, and are all merged into context 0.
  std::vector<std::uint16_t> keys_;
  std::vector<std::uint16_t> counts_;  // Of each key.

  std::vector<Lanes> candidate_pels_;  // For each 16 pels of the sample, those at each candidate.
  std::vector<Lanes> black_counts_;    // For each key, how often each candidate is black.
};

}  // namespace qcodec
