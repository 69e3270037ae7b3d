#include "models/gray_mix/match.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <numeric>

#include "codec/compiler.h"
#include "models/gray_mix/math.h"

namespace qcodec::gray_mix {
namespace {

constexpr int kHashedNeighbours = 12;
constexpr int kTooManyDifferences = 16;

// What a difference counts, in the three rows above from x - 3 and in the pel's own from x - 8.
using Row = std::array<std::uint16_t, 8>;
constexpr std::array<Row, 4> kPenalties = {{{1, 1, 1, 1, 1, 1, 1, 0},
                                            {1, 1, 1, 1, 1, 1, 1, 1},
                                            {1, 1, 3, 3, 3, 1, 1, 1},
                                            {0, 0, 0, 1, 1, 1, 1, 3}}};

int count_differences(const Canvas<std::uint16_t>& canvas, int distance) {
  Row counts{};
  for (int row = 0; row < 4; ++row) {
    const std::uint16_t* const here = canvas.beside({row < 3 ? -3 : -8, row - 3});
    const std::uint16_t* const there = here - distance;
    QCODEC_UNROLL(1)  // So that the compiler makes a vector of the row instead.
    for (int i = 0; i < 8; ++i) counts[i] += kPenalties[row][i] & -int{here[i] != there[i]};
  }
  return std::accumulate(counts.begin(), counts.end(), std::uint16_t{0});
}

}  // namespace

Matcher::Matcher(int width, int height)
    : index_bits_(std::min<int>(std::bit_width(static_cast<unsigned>(width * height)), 18)),
      sightings_(std::size_t{1} << index_bits_),
      distances_above_(width) {}

void Matcher::prepare(const Neighbourhood& pels) {
  hash_ = 0;
  for (int i = 0; i < kHashedNeighbours; i += 2)
    hash_ = hash_in(hash_, pels[i] * 0x10000U + pels[i + 1]);
  prefetch(&sightings_[hash_ >> (32 - index_bits_)]);
}

Match Matcher::search(const Canvas<std::uint16_t>& canvas, const Neighbourhood& pels) {
  std::uint32_t& sighting = sightings_[hash_ >> (32 - index_bits_)];
  const std::uint32_t check = hash_ >> 6 & 0xFF;
  const bool seen = sighting != 0 && (sighting & 0xFF) == check;
  const auto candidates = {distance_, distances_above_[canvas.x()],
                           seen ? canvas.position() - static_cast<int>(sighting >> 8) : 0};
  sighting = static_cast<std::uint32_t>(canvas.position()) << 8 | check;

  int fewest = kTooManyDifferences;
  distance_ = 0;
  for (const int distance : candidates) {
    if (distance == 0 || distance == distance_) continue;
    const int differences = count_differences(canvas, distance);
    if (differences < fewest) {
      fewest = differences;
      distance_ = distance;
    }
  }
  keep(canvas);
  if (distance_ == 0) return {pels[kW], 0};
  return {canvas.back(distance_),
          5 - static_cast<int>(std::bit_width(static_cast<unsigned>(fewest)))};
}

}  // namespace qcodec::gray_mix
