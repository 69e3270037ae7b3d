#include "models/bilevel/pel_sample.h"

#include <algorithm>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/bilevel/pel_sample.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace qcodec::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Each lane takes one horizontal offset.
void add_differences(const PelSample::Surroundings& rows, std::uint64_t pels, std::uint64_t mask,
                     PelSample::OffsetCounts& counts) {
  const hn::CappedTag<std::uint64_t, 8> lanes;
  for (std::size_t first = 0; first < counts[0].size(); first += hn::Lanes(lanes)) {
    const auto shift = hn::Iota(lanes, first);
    const auto remainder = hn::Sub(hn::Set(lanes, 63), shift);
    for (std::size_t up = 0; up < rows.size(); ++up) {
      const auto others = hn::Or(hn::Shl(hn::Set(lanes, rows[up][0]), shift),
                                 hn::Shr(hn::Set(lanes, rows[up][1] >> 1), remainder));
      const auto differing = hn::And(hn::Xor(others, hn::Set(lanes, pels)), hn::Set(lanes, mask));
      std::uint64_t* const count = &counts[up][first];
      hn::StoreU(hn::Add(hn::LoadU(lanes, count), hn::PopulationCount(differing)), lanes, count);
    }
  }
}

}  // namespace
}  // namespace qcodec::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec {

namespace {

struct Place {
  int y;
  int byte;  // Of the row, where the word's surroundings start.
  std::size_t weight_so_far;
};

// More than are wanted. Rows and columns are taken in steps that no screen shares.
std::vector<Place> busy_places(RasterView raster, std::size_t wanted) {
  constexpr std::size_t kSurplus = 24;    // Were every word busy.
  constexpr std::size_t kFullWeight = 4;  // Changes of colour. A word with fewer is mostly blank.
  const int step =
      static_cast<int>(std::min<std::size_t>(raster.pels() / 64 / kSurplus / wanted, 1 << 20));
  const int last_byte = static_cast<int>(raster.row_bytes()) - 16;
  std::vector<Place> places;
  std::size_t weight = 0;
  for (int y = PelSample::kReach, turn = 0; y < raster.height; y += 1 + step + ++turn % 3 / 2) {
    for (int byte = turn % 8; byte <= last_byte; byte += 8) {
      const std::uint64_t pels = load_big_endian64(raster.row(y) + byte + PelSample::kReach / 8);
      const std::size_t changes = std::popcount((pels ^ pels >> 1) << 1);
      weight += std::min(changes, kFullWeight);
      if (changes != 0) places.push_back({y, byte, weight});
    }
  }
  return places;
}

}  // namespace

PelSample::PelSample(RasterView raster, std::size_t words) {
  const std::vector<Place> places = busy_places(raster, words);
  words_.reserve(std::min(words, places.size()));
  for (const auto [y, byte, weight_so_far] : places) {
    if (weight_so_far * words <= words_.size() * places.back().weight_so_far) continue;
    Surroundings& rows = words_.emplace_back();
    for (int up = 0; up <= kReach; ++up) {
      const std::uint8_t* const start = raster.row(y - up) + byte;
      rows[up] = {load_big_endian64(start), load_big_endian64(start + 8)};
    }
  }
}

PelSample::OffsetCounts PelSample::count_differences(std::span<const std::uint64_t> masks,
                                                     VectorTarget target) const {
  auto* const add = QCODEC_VECTOR_VERSION(target, add_differences);
  OffsetCounts counts{};
  for (std::size_t i = 0; i < size(); ++i) {
    if (masks[i] != 0) add(words_[i], word(i, {}), masks[i], counts);
  }
  return counts;
}

}  // namespace qcodec
#endif
