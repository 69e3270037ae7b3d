#include "models/bilevel/sample_contexts.h"

#include <algorithm>

#include "codec/fixed_log.h"

namespace qcodec {

namespace {

constexpr std::uint64_t kOne = 1 << 16;

// A new context's estimate leans on its parent's as much as on this many pels of its own.
constexpr std::uint64_t kParentWeight = 4;

// Each pel is coded from the counts of all the others, so that splitting a small sample into many
// contexts neither looks better nor worse than it would be on the page.
std::int64_t held_out_cost(const std::array<std::uint32_t, 2>& counts, std::uint64_t parent) {
  const std::uint64_t total = counts[0] + counts[1];
  if (total == 0) return 0;
  std::int64_t cost = total * fixed_log2((total - 1 + kParentWeight) * kOne);
  for (const int pel : {0, 1}) {
    if (counts[pel] == 0) continue;
    const std::uint64_t prior = pel == 1 ? parent : kOne - parent;
    cost -= counts[pel] * fixed_log2((counts[pel] - 1) * kOne + kParentWeight * prior);
  }
  return cost;
}

}  // namespace

SampleContexts::SampleContexts(const PelSample& sample)
    : sample_(sample), contexts_{{{}, kOne / 2}}, keys_(64 * sample.size()) {
  for (std::size_t i = 0; i < keys_.size(); ++i) keys_[i] = sample.word(i / 64, {}) >> i % 64 & 1;
}

SampleContexts::Split SampleContexts::try_pel(PelOffset offset) const {
  Split split{offset, 0, std::vector<std::array<std::uint32_t, 2>>(2 * contexts_.size())};
  const std::uint32_t* key = keys_.data();
  for (std::size_t i = 0; i < sample_.size(); ++i) {
    std::uint64_t word = sample_.word(i, offset);
    for (int bit = 0; bit < 64; ++bit, ++key, word >>= 1)
      ++split.counts[*key / 2 + (word & 1)][*key & 1];
  }
  for (std::size_t half = 0; half < split.counts.size(); ++half) {
    split.cost += held_out_cost(split.counts[half], contexts_[half / 2].probability);
  }
  return split;
}

void SampleContexts::add(const Split& split) {
  std::vector<Context> contexts;
  std::vector<std::uint32_t> renumbered(split.counts.size());
  for (std::size_t half = 0; half < split.counts.size(); ++half) {
    const auto [zeros, ones] = split.counts[half];
    if (zeros + ones == 0) continue;
    const Context& parent = contexts_[half / 2];
    const std::uint64_t probability =
        (ones * kOne + kParentWeight * parent.probability) / (zeros + ones + kParentWeight);
    renumbered[half] = 4 * contexts.size();
    contexts.push_back(
        {{zeros, ones},
         static_cast<std::uint32_t>(std::clamp(probability, kOne >> 10, kOne - (kOne >> 10)))});
  }
  std::uint32_t* key = keys_.data();
  for (std::size_t i = 0; i < sample_.size(); ++i) {
    std::uint64_t word = sample_.word(i, split.offset);
    for (int bit = 0; bit < 64; ++bit, ++key, word >>= 1) {
      *key = renumbered[*key / 2 + (word & 1)] + (*key & 1);
    }
  }
  contexts_ = std::move(contexts);
  pels_.push_back(split.offset);
}

std::vector<std::uint64_t> SampleContexts::balanced_pels() const {
  // Each colour of each context steps through its pels so as to overflow for the share to be
  // picked.
  struct Picker {
    std::uint32_t step;
    std::uint32_t phase = kOne / 2;
  };
  std::vector<Picker> pickers(4 * contexts_.size());
  for (std::size_t i = 0; i < contexts_.size(); ++i) {
    const std::array<std::uint32_t, 2>& counts = contexts_[i].counts;
    for (const int pel : {0, 1}) {
      pickers[4 * i + pel].step = std::min(counts[0], counts[1]) * kOne / std::max(counts[pel], 1U);
    }
  }
  std::vector<std::uint64_t> masks(sample_.size());
  const std::uint32_t* key = keys_.data();
  for (std::uint64_t& mask : masks) {
    for (int bit = 0; bit < 64; ++bit, ++key) {
      Picker& picker = pickers[*key];
      picker.phase = picker.phase % kOne + picker.step;
      mask |= picker.phase / kOne << bit;
    }
  }
  return masks;
}

}  // namespace qcodec
