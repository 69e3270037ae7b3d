#include "models/gray/tiles.h"

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "models/raster/samples.h"

namespace qcodec::gray {
namespace {

// Bounds an encoder's record of a tile.
constexpr int kMaxTilePels = 1 << 22;

// A stripe this thin would leave most lanes idle. If it is long, its samples are read as rows of
// another width instead.
constexpr int kMinSide = 8;
constexpr std::size_t kMinFoldedPels = 1 << 14;
constexpr int kFoldedWidth = 512;

// The longest of the fewest equal parts of `length` that are no longer than `limit`.
int even_part(int length, int limit) { return divide_up(length, divide_up(length, limit)); }

std::vector<Tile> cut_rectangle(int width, int height) {
  const int columns = even_part(width, Tile::kMaxWidth);
  const int rows = even_part(height, kMaxTilePels / std::max(columns, kFoldedWidth));
  const auto stride = static_cast<std::size_t>(width);
  std::vector<Tile> tiles;
  for (int y = 0; y < height; y += rows) {
    for (int x = 0; x < width; x += columns) {
      tiles.push_back(
          {y * stride + x, stride, std::min(columns, width - x), std::min(rows, height - y)});
    }
  }
  return tiles;
}

// Samples change places between rows and lanes in squares of eight. The compilers' own vectors
// suffice for that, and serve every target.
constexpr int kBlock = 8;
using Words = std::uint16_t __attribute__((vector_size(2 * kBlock)));
using Block = std::array<Words, kBlock>;

[[gnu::always_inline]] inline Block interleave(const Block& rows) {
  Block mixed;
  for (int i = 0; i < kBlock / 2; ++i) {
    mixed[2 * i] = __builtin_shufflevector(rows[i], rows[i + 4], 0, 8, 1, 9, 2, 10, 3, 11);
    mixed[2 * i + 1] = __builtin_shufflevector(rows[i], rows[i + 4], 4, 12, 5, 13, 6, 14, 7, 15);
  }
  return mixed;
}

using Octets = std::uint8_t __attribute__((vector_size(2 * kBlock)));
using Halves = std::uint64_t __attribute__((vector_size(2 * kBlock)));

Words load(const std::uint16_t* samples) {
  Words words;
  std::memcpy(&words, samples, sizeof words);
  return words;
}

Words load(const std::uint8_t* samples) {
  const auto octets = std::bit_cast<Octets>(Halves{load_little_endian<std::uint64_t>(samples), 0});
  return std::bit_cast<Words>(__builtin_shufflevector(octets, Octets{}, 0, 16, 1, 17, 2, 18, 3, 19,
                                                      4, 20, 5, 21, 6, 22, 7, 23));
}

void store(Words words, std::uint16_t* samples) { std::memcpy(samples, &words, sizeof words); }

void store(Words words, std::uint8_t* samples) {
  using Narrow = std::uint8_t __attribute__((vector_size(kBlock)));
  store_little_endian(samples, __builtin_convertvector(words, Narrow));
}

// Where kBlock lanes have their pels in a pass. A lane with too few pels for whole blocks goes by
// way of a spare row. Sample is const when the stripe is read.
template <typename Sample>
class LaneRows {
 public:
  LaneRows(Sample* stripe, const Tile& tile, int pass, int first_lane)
      : length_(std::max(tile.lane_width, kBlock)) {
    for (int i = 0; i < kBlock; ++i) {
      pels_[i] = tile.pels(pass, first_lane + i);
      in_stripe_[i] = pels_[i] > 0 ? stripe + tile.index(pass, first_lane + i) : stripe;
      rows_[i] = pels_[i] == length_ ? in_stripe_[i] : spare_[i].data();
    }
  }

  void read(PassSamples& samples, int first_lane) {
    for (int i = 0; i < kBlock; ++i) {
      if (pels_[i] == length_) continue;
      spare_[i].fill(0);
      std::copy_n(in_stripe_[i], pels_[i], spare_[i].data());
    }
    move_blocks([&](int x, int i) { return load(rows_[i] + x); },
                [&](int x, int i, Words words) { store(words, &samples[x + i][first_lane]); });
  }

  void write(const PassSamples& samples, int first_lane) {
    move_blocks([&](int x, int i) { return load(&samples[x + i][first_lane]); },
                [&](int x, int i, Words words) { store(words, rows_[i] + x); });
    for (int i = 0; i < kBlock; ++i) {
      if (pels_[i] != length_) std::copy_n(spare_[i].data(), pels_[i], in_stripe_[i]);
    }
  }

 private:
  // The last block may overlap the one before.
  template <typename Get, typename Put>
  void move_blocks(Get get, Put put) const {
    for (int next = 0; next < length_; next += kBlock) {
      const int x = std::min(next, length_ - kBlock);
      Block block;
      for (int i = 0; i < kBlock; ++i) block[i] = get(x, i);
      block = interleave(interleave(interleave(block)));  // Three perfect shuffles transpose it.
      for (int i = 0; i < kBlock; ++i) put(x, i, block[i]);
    }
  }

  int length_;
  std::array<int, kBlock> pels_;
  std::array<Sample*, kBlock> in_stripe_;
  std::array<Sample*, kBlock> rows_;
  std::array<std::array<std::remove_const_t<Sample>, Tile::kMaxLaneWidth>, kBlock> spare_;
};

template <typename Sample>
bool repeats(const Sample* stripe, const Tile& tile, int pass) {
  for (int lane = 0; lane < kLanes; ++lane) {
    const int pels = tile.pels(pass, lane);
    if (pels == 0) continue;
    const Sample* row = stripe + tile.index(pass, lane);
    if (pass == lane ? std::count(row, row + pels, stripe[tile.first]) != pels
                     : !std::equal(row, row + pels, row - tile.stride)) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::vector<Tile> cut_into_tiles(const RasterShape& stripe) {
  const std::size_t pels = stripe.pels();
  if (std::min(stripe.width, stripe.height) >= kMinSide || pels < kMinFoldedPels) {
    return cut_rectangle(stripe.width, stripe.height);
  }
  std::vector<Tile> tiles = cut_rectangle(kFoldedWidth, static_cast<int>(pels / kFoldedWidth));
  const auto rest = static_cast<int>(pels % kFoldedWidth);
  if (rest != 0) tiles.push_back({pels - rest, kFoldedWidth, rest, 1});
  return tiles;
}

void read_pass(RasterView stripe, const Tile& tile, int pass, PassSamples& samples) {
  with_samples(stripe, [&](auto all) {
    for (int lane = 0; lane < kLanes; lane += kBlock) {
      LaneRows(all.data(), tile, pass, lane).read(samples, lane);
    }
  });
}

void write_pass(const PassSamples& samples, const Tile& tile, int pass, RasterSpan stripe) {
  with_samples(stripe, [&](auto all) {
    for (int lane = 0; lane < kLanes; lane += kBlock) {
      LaneRows(all.data(), tile, pass, lane).write(samples, lane);
    }
  });
}

bool repeats_row_above(RasterView stripe, const Tile& tile, int pass) {
  return with_samples(stripe, [&](auto all) { return repeats(all.data(), tile, pass); });
}

int first_sample(RasterView stripe, const Tile& tile) {
  return with_samples(stripe, [&](auto all) -> int { return all[tile.first]; });
}

}  // namespace qcodec::gray
