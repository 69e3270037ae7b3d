#include "models/bilevel_mix/glyphs/votes.h"

#include <algorithm>
#include <array>
#include <cstddef>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/bilevel_mix/glyphs/votes.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace qcodec::bilevel_mix::HWY_NAMESPACE {
namespace votes {

namespace hn = hwy::HWY_NAMESPACE;

constexpr int kSlice = Voters::kSliceWidth;
constexpr int kRingRows = 4;
constexpr std::uint32_t kFullVote = 255;

HWY_INLINE std::uint32_t* slice_row(Voters& voters, int x, int row) {
  return &voters.pels[static_cast<std::size_t>(x / kSlice * kRingRows + row % kRingRows) *
                      voters.count];
}

HWY_INLINE std::uint32_t slice_mask(const Voters& voters, int x) {
  return static_cast<std::uint32_t>(top_bits(std::min(kSlice, voters.width - x)) >> kSlice);
}

// Scales weights so that they add up to exactly a full vote.
HWY_INLINE void normalise(std::uint32_t* weights, int count) {
  constexpr int kFractionBits = 24;
  std::array<std::uint32_t, Voters::kMaxCount + 1> sums;
  std::uint32_t total = sums[0] = 0;
  for (int i = 0; i < count; ++i) sums[i + 1] = total += weights[i];
  const std::uint32_t scale = divide_up(kFullVote << kFractionBits, std::max(total, 1U));
  for (int i = 0; i < count; ++i)
    weights[i] = (sums[i + 1] * scale >> kFractionBits) - (sums[i] * scale >> kFractionBits);
}

// Weight falls exponentially with misfit, and more gently the noisier even the best voter is.
HWY_INLINE void weigh_by_fit(const Voters& voters, std::uint32_t* HWY_RESTRICT weights) {
  constexpr std::uint32_t kMaxEighths = 127;  // Of an octave.
  const auto least = static_cast<std::uint32_t>(voters.least_misfit);
  const std::uint32_t steepness = (voters.sharpness << 16) / (least + 4 * Voters::kMisfitOfPel);
  const std::uint32_t* const misfits = voters.misfits.data();
  for (int i = 0; i < voters.count; ++i) {
    const std::uint32_t eighths = std::min((misfits[i] - least) * steepness >> 16, kMaxEighths);
    weights[i] = (16 - eighths % 8) << 10 >> eighths / 8;
  }
  normalise(weights, voters.count);
}

HWY_INLINE void fetch_row(Voters& voters, int row) {
  const int count = voters.count;
  const std::uint8_t* const* const origins = voters.origins.data();
  const std::uint32_t* const strides = voters.strides.data();
  const std::uint32_t* const bit_offsets = voters.bit_offsets.data();
  for (int x = 0; x < voters.width; x += kSlice) {
    std::uint32_t* HWY_RESTRICT const pels = slice_row(voters, x, row);
    const std::uint32_t mask = slice_mask(voters, x);
    for (int i = 0; i < count; ++i)
      pels[i] =
          load_big_endian64(origins[i] + (strides[i] * row + x / 8)) << bit_offsets[i] >> kSlice &
          mask;
  }
}

HWY_INLINE void paint(Voters& voters, int row, const std::uint32_t* shares, int count,
                      std::uint8_t* HWY_RESTRICT levels) {
  if (row < 0 || row >= voters.height) return;
  const hn::CappedTag<std::uint8_t, kSlice> tag;
  constexpr int kLanes = hn::MaxLanes(tag);
  for (int x = 0; x < voters.width; x += kSlice) {
    const std::uint32_t* const pels = slice_row(voters, x, row);
    std::array<std::uint8_t, kSlice> sums;  // From right to left, as the bits of a word go.
    for (int lane = 0; lane < kSlice; lane += kLanes) {
      auto sum = hn::Zero(tag);
      for (int i = 0; i < count; ++i) {
        const std::uint64_t bits = pels[i] >> lane;
        const auto ink = hn::LoadMaskBits(tag, reinterpret_cast<const std::uint8_t*>(&bits));
        const auto share = hn::Set(tag, static_cast<std::uint8_t>(shares[i]));
        sum = hn::Add(sum, hn::IfThenElseZero(ink, share));
      }
      hn::StoreU(sum, tag, &sums[lane]);
    }
    // The end levels are kept for unanimous votes.
    for (int i = 0; i < kSlice; ++i) {
      const std::uint8_t sum = sums[kSlice - 1 - i];
      const auto scaled = static_cast<std::uint16_t>((Voters::kTopLevel - 1) * sum);
      const auto level = static_cast<std::uint8_t>((sum != 0 ? 1 : 0) + scaled / kFullVote);
      levels[x + i] = std::max(levels[x + i], level);
    }
  }
}

}  // namespace votes

void update_misfits(Voters& voters, int row, const PaddedPage& page, Point start) {
  const int count = voters.count;
  std::uint32_t* HWY_RESTRICT const misfits = voters.misfits.data();
  for (int i = 0; i < count; ++i) misfits[i] -= misfits[i] / Voters::kMisfitRows;
  for (int x = 0; x < voters.width; x += votes::kSlice) {
    const std::uint32_t* const pels = votes::slice_row(voters, x, row);
    const std::uint32_t truth =
        page.word(start.x + x, start.y) >> votes::kSlice & votes::slice_mask(voters, x);
    for (int i = 0; i < count; ++i)
      misfits[i] += Voters::kMisfitOfPel * count_ones(pels[i] ^ truth);
  }
  std::uint32_t least = UINT32_MAX;
  for (int i = 0; i < count; ++i) least = std::min(least, misfits[i]);
  voters.least_misfit = static_cast<int>(least);
}

void vote(Voters& voters, int row, const VotedRows& out) {
  if (row == -2) votes::normalise(voters.equal_shares.data(), voters.members);
  if (row + 2 < voters.height) votes::fetch_row(voters, row + 2);
  votes::paint(voters, row + 2, voters.equal_shares.data(), voters.members, out.broad);
  std::array<std::uint32_t, Voters::kMaxCount> shares;
  votes::weigh_by_fit(voters, shares.data());
  votes::paint(voters, row, shares.data(), voters.count, out.sharp);
  votes::paint(voters, row + 1, shares.data(), voters.count, out.next_sharp);
}

}  // namespace qcodec::bilevel_mix::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec::bilevel_mix {

Voters::Voters(const std::vector<Place>& places, int member_count, const Box& frame,
               std::uint32_t its_sharpness)
    : count(static_cast<int>(places.size())),
      members(member_count),
      width(frame.width),
      height(frame.height),
      sharpness(its_sharpness),
      origins(count),
      strides(count),
      bit_offsets(count),
      misfits(count, 2 * kMisfitOfPel),
      equal_shares(members, 1),
      pels(places.size() * 4 * divide_up(width, kSliceWidth)) {
  std::fill_n(misfits.begin(), members, 0);
  for (int i = 0; i < count; ++i) {
    const auto& [page, corner] = places[i];
    origins[i] = page->row(corner.y) + (corner.x >> 3);
    strides[i] = static_cast<std::uint32_t>(page->stride());
    bit_offsets[i] = corner.x & 7;
  }
}

VoteFunctions vote_functions(VectorTarget target) {
  return {QCODEC_VECTOR_VERSION(target, update_misfits), QCODEC_VECTOR_VERSION(target, vote)};
}

}  // namespace qcodec::bilevel_mix
#endif
