#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <vector>

#include "models/gray_mix_corrector.h"
#include "models/gray_mix_math.h"

namespace qcodec::gray_mix {

// What a context has seen of one halving. Each word holds two 16-bit numbers.
struct Tally {
  std::int32_t means;  // Of the answers, and of what was expected: 2 P(upper) - 1, in Q14.
  std::int32_t state;  // A check that tells apart the contexts in one place, and the next step.
};

// Finds the tallies for each halving.
class Contexts {
 public:
  // The first contexts are the exact values of some neighbours. The others say only on which side
  // of the halving some likely values fall, so what they learn holds at any brightness.
  static constexpr int kByValue = 8;
  static constexpr int kCount = kByValue + 4;

  using Tallies = std::array<Tally*, kCount>;

  explicit Contexts(const RasterShape& stripe)
      : index_bits_(std::min<int>(std::bit_width(stripe.pels()) + 1, 17)),
        coarse_offset_(1 << stripe.depth()),
        table_size_((std::size_t{1} << index_bits_) + 2 * coarse_offset_),
        by_value_(kByValue * table_size_),
        by_side_((kCount - kByValue) * kLevels * kSidePatterns) {}

  void start_pel(const Forecast& forecast, bool thorough) {
    const Neighbourhood& pels = forecast.pels;
    const std::uint32_t west = hash_in(0, pels[kW]);
    const std::uint32_t north = hash_in(0, pels[kN]);
    const std::uint32_t two = hash_in(west, pels[kN]);
    const std::uint32_t three = hash_in(two, pels[kNW]);
    const std::array<std::uint32_t, kByValue> hashes = {0,
                                                        west,
                                                        north,
                                                        hash_in(west, pels[kWW]),
                                                        hash_in(north, pels[kNE]),
                                                        two,
                                                        three,
                                                        hash_in(three, pels[kNE])};
    const int likely = round_shift(forecast.guess.centre, kSampleBits);
    in_use_ = thorough ? kByValue : 1;
    for (int i = 0; i < in_use_; ++i) {
      starts_[i] = &by_value_[i * table_size_ + (hashes[i] >> (32 - index_bits_) & ~7U)];
      checks_[i] = static_cast<std::int32_t>(hashes[i] & 0xFFFF);
      __builtin_prefetch(starts_[i] + likely);
      __builtin_prefetch(starts_[i] + coarse_offset_ + likely / 8);
    }
    candidates_ = {pels[kW],
                   pels[kN],
                   pels[kNW],
                   pels[kNE],
                   pels[kWW],
                   pels[kNN],
                   pels[kW] + pels[kN] - pels[kNW],
                   2 * pels[kW] - pels[kWW],
                   2 * pels[kN] - pels[kNN],
                   pels[kW] + pels[kNE] - pels[kN],
                   forecast.match.sample};
    strength_ = forecast.match.strength;
    parity_ = forecast.y % 2 * 2 + forecast.x % 2;
    likeness_ = (pels[kW] == pels[kNW]) + 2 * (pels[kN] == pels[kNW]) +
                4 * (pels[kN] == pels[kNE]) + 8 * (pels[kW] == pels[kWW]) +
                16 * (pels[kN] == pels[kNN]) + 32 * (pels[kW] == pels[6]) +
                64 * (pels[kNW] == pels[8]) + 128 * (pels[kNE] == pels[9]);
  }

  // Zero for the contexts by side, which never share a place.
  const std::int32_t* checks() const { return checks_.data(); }

  void find(Halving halving, Tallies& tallies) {
    // The last three halvings of a sample share a cache line, and so do the three before them.
    const int offset = halving.half < 8 ? halving.middle : coarse_offset_ + halving.middle / 8;
    spare_ = {};
    for (int i = 0; i < kByValue; ++i) tallies[i] = i < in_use_ ? starts_[i] + offset : &spare_;

    // A bit for each candidate: whether it is in either half, and whether in the upper.
    unsigned inside = 0;
    unsigned upper = 0;
    const int level = std::countr_zero(static_cast<unsigned>(halving.half));
    for (int i = 0; i < 11; ++i) {
      const int place = (candidates_[i] ^ halving.middle) >> level;
      inside |= (static_cast<unsigned>(place) < 2) << i;
      upper |= (place == 0) << i;
    }
    const auto sides = [&](int first, int count) {
      const unsigned mask = (1U << count) - 1;
      return (inside >> first & mask) << count | (upper >> first & mask);
    };
    const std::array<unsigned, kCount - kByValue> patterns = {
        sides(0, 6), sides(6, 4) * 16 + sides(0, 2),
        ((sides(0, 2) * 4 + sides(10, 1)) * 8 + strength_) * 4 + parity_,
        sides(0, 2) * 256 + likeness_};
    for (int i = 0; i < kCount - kByValue; ++i) {
      tallies[kByValue + i] =
          &by_side_[(i * kLevels + std::min(level, kLevels - 1)) * kSidePatterns + patterns[i]];
    }
  }

 private:
  static constexpr int kLevels = 8;
  static constexpr int kSidePatterns = 4096;

  int index_bits_;
  int coarse_offset_;
  std::size_t table_size_;
  std::vector<Tally> by_value_;
  std::vector<Tally> by_side_;

  std::array<Tally*, kByValue> starts_{};
  std::array<std::int32_t, 16> checks_{};
  std::array<int, 16> candidates_{};
  int in_use_ = 0;
  Tally spare_{};
  int strength_ = 0;
  int parity_ = 0;
  int likeness_ = 0;
};

}  // namespace qcodec::gray_mix
