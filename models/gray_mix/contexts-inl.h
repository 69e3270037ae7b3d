// Finds the tallies of a halving's contexts.

#if defined(QCODEC_GRAY_MIX_CONTEXTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef QCODEC_GRAY_MIX_CONTEXTS_INL_H
#undef QCODEC_GRAY_MIX_CONTEXTS_INL_H
#else
#define QCODEC_GRAY_MIX_CONTEXTS_INL_H
#endif

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "codec/compiler.h"
#include "models/cpu/large_table.h"
#include "models/gray_mix/corrector.h"
#include "models/gray_mix/math.h"
#include "models/gray_mix/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::gray_mix::HWY_NAMESPACE {

// What a context has seen of one halving. Each word is a pair.
struct Tally {
  std::int32_t means;  // Of the answers, and of what was expected: 2 P(upper) - 1, in Q14.
  std::int32_t state;  // A check that tells apart the contexts in one place, and the next step.
};

// Contexts made of the exact values of some neighbours.
class ValueContexts {
 public:
  enum Context { kWest, kNorth, kTwoWest, kTwoNorth, kTwo, kThree, kFour, kCount };

  explicit ValueContexts(const RasterShape& stripe)
      : index_bits_(std::min<int>(std::bit_width(stripe.pels()) + 1, 17)),
        coarse_offset_(1 << stripe.depth()),
        table_size_((std::size_t{1} << index_bits_) + 2 * coarse_offset_),
        tallies_(kCount * table_size_) {}

  // Gives each context's check to `checks`.
  void start_pel(const Forecast& forecast, std::int32_t* checks) {
    const Neighbourhood& pels = forecast.pels;
    std::array<std::uint32_t, kCount> hashes{};
    hashes[kWest] = hash_in(0, pels[kW]);
    hashes[kNorth] = hash_in(0, pels[kN]);
    hashes[kTwoWest] = hash_in(hashes[kWest], pels[kWW]);
    hashes[kTwoNorth] = hash_in(hashes[kNorth], pels[kNE]);
    hashes[kTwo] = hash_in(hashes[kWest], pels[kN]);
    hashes[kThree] = hash_in(hashes[kTwo], pels[kNW]);
    hashes[kFour] = hash_in(hashes[kThree], pels[kNE]);
    const int likely = round_shift(forecast.guess.centre, kSampleBits);
    for (int i = 0; i < kCount; ++i) {
      starts_[i] = &tallies_[i * table_size_ + (hashes[i] >> (32 - index_bits_) & ~7U)];
      checks[i] = static_cast<std::int32_t>(hashes[i] & 0xFFFF);
      prefetch(starts_[i] + offset({likely, 1}));
      prefetch(starts_[i] + offset({likely, 8}));
    }
  }

  void find(Halving halving, Tally** found) const {
    for (Tally* const start : starts_) *found++ = start + offset(halving);
    if (halving.half != 8) return;
    for (const Tally* const start : starts_) {  // The next halving is on one of these two lines.
      prefetch(start + halving.middle - 8);
      prefetch(start + halving.middle);
    }
  }

 private:
  // The last three halvings of a sample lie within 64 bytes, and so do the three before them.
  int offset(Halving halving) const {
    return halving.half < 8 ? halving.middle : coarse_offset_ + halving.middle / 8;
  }

  int index_bits_;
  int coarse_offset_;
  std::size_t table_size_;
  LargeTable<Tally> tallies_;
  std::array<Tally*, kCount> starts_{};
};

// Contexts that say only in which half some likely values fall. What they learn holds at any
// brightness.
class SideContexts {
 public:
  static constexpr int kCount = 4;

  void start_pel(const Forecast& forecast) {
    const Neighbourhood& pels = forecast.pels;
    candidates_ = {pels[kW],
                   pels[kN],
                   pels[kNW],
                   pels[kNE],
                   pels[kWW],
                   pels[kNN],
                   pels[kW] + pels[kN] - pels[kNW],
                   pels[kW] + pels[kNE] - pels[kN],
                   2 * pels[kW] - pels[kWW],
                   2 * pels[kN] - pels[kNN],
                   forecast.match.sample};
    setting_ = forecast.match.strength * 4 + forecast.y % 2 * 2 + forecast.x % 2;
    likeness_ = 0;
    for (const auto& [one, other] : kCompared)
      likeness_ = 2 * likeness_ + (pels[one] == pels[other] ? 1 : 0);
  }

  void find(Halving halving, Tally** found) {
    const int level = std::countr_zero(static_cast<unsigned>(halving.half));
    unsigned lower = 0;  // A bit for each candidate.
    unsigned upper = 0;
    for (int i = 0; i < 16; i += kLanes) {
      const Vector place = hn::ShiftRightSame(load(&candidates_[i]) ^ all(halving.middle), level);
      lower |= mask_bits(place == all(1)) << i;
      upper |= mask_bits(place == all(0)) << i;
    }
    const auto sides = [&](int first, int count) {
      const unsigned mask = (1U << count) - 1;
      return (lower >> first & mask) << count | (upper >> first & mask);
    };
    auto& tables = tables_[std::min(level, kLevels - 1)];
    found[0] = &tables[0][sides(0, 6)];
    found[1] = &tables[1][sides(6, 4) * 16 + sides(0, 2)];
    found[2] = &tables[2][(setting_ * 4 + sides(10, 1)) * 16 + sides(0, 2)];
    found[3] = &tables[3][likeness_ * 16 + sides(0, 2)];
  }

 private:
  static constexpr int kLevels = 8;
  static constexpr std::array<std::array<Compass, 2>, 8> kCompared = {{{kW, kNW},
                                                                       {kN, kNW},
                                                                       {kN, kNE},
                                                                       {kW, kWW},
                                                                       {kN, kNN},
                                                                       {kW, kNWW},
                                                                       {kNW, kNNW},
                                                                       {kNE, kNNE}}};

  LargeTable<std::array<std::array<Tally, 4096>, kCount>> tables_{kLevels};
  alignas(64) std::array<std::int32_t, 16> candidates_{};
  int setting_ = 0;   // The strength of the match, and the parity of y and x.
  int likeness_ = 0;  // Which of the neighbours compared are equal.
};

}  // namespace qcodec::gray_mix::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
