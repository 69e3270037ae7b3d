#include "models/gray_mix_match.h"

#include <algorithm>
#include <bit>
#include <cstddef>

#include "models/gray_mix_math.h"

namespace qcodec::gray_mix {
namespace {

constexpr int kHashedNeighbours = 12;
constexpr int kComparedNeighbours = 30;
constexpr int kTooManyDifferences = 16;

// The nearest neighbours count more.
int count_differences(const Canvas<std::uint16_t>& canvas, const Neighbourhood& pels,
                      int distance) {
  const int position = canvas.position() - distance;
  int differences = 0;
  for (int i = 0; i < kComparedNeighbours; ++i) {
    differences += canvas.neighbour_of(position, i) != pels[i] ? (i < 4 ? 3 : 1) : 0;
  }
  return differences;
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
  __builtin_prefetch(&sightings_[hash_ >> (32 - index_bits_)]);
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
    const int differences = count_differences(canvas, pels, distance);
    if (differences < fewest) {
      fewest = differences;
      distance_ = distance;
    }
  }
  distances_above_[canvas.x()] = distance_;
  strength_ = 5 - static_cast<int>(std::bit_width(static_cast<unsigned>(fewest)));
  return follow(canvas);
}

}  // namespace qcodec::gray_mix
