#include "models/gray/tiles.h"

#include <array>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "codec/compiler.h"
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
using Words = EightWords;
using Block = std::array<Words, kBlock>;

QCODEC_ALWAYS_INLINE inline Block interleave(const Block& rows) {
  Block mixed;
  for (int i = 0; i < kBlock / 2; ++i) {
    mixed[2 * i] = zip_first_halves(rows[i], rows[i + 4]);
    mixed[2 * i + 1] = zip_second_halves(rows[i], rows[i + 4]);
  }
  return mixed;
}

Words load_block_row(const void* from) {
  Words words;
  std::memcpy(&words, from, sizeof words);
  return words;
}

// Three perfect shuffles transpose a block.
QCODEC_ALWAYS_INLINE inline Block transpose(const Block& rows) {
  return interleave(interleave(interleave(rows)));
}

// Where the lanes have their pels in a pass. A lane with too few pels for whole blocks goes by way
// of a spare row. Sample is const when the stripe is read.
template <typename Sample>
class LaneRows {
 public:
  LaneRows(Sample* stripe, const Tile& tile, int pass, const lanes::Values& pels)
      : length_(std::max(tile.lane_width, kBlockColumns)), pels_(pels) {
    for (int lane = 0; lane < kLanes; ++lane) {
      in_stripe_[lane] = stripe + (pels[lane] > 0 ? tile.index(pass, lane) : 0);
      rows_[lane] = pels[lane] == length_ ? in_stripe_[lane] : spare_[lane].data();
    }
    // The lanes enter a row one by one, which no hardware prefetcher follows.
    constexpr int kPerCacheLine = 64 / sizeof(Sample);
    for (int x = 0; pass + 1 < tile.height && x < tile.width; x += kPerCacheLine) {
      prefetch_to_outer_cache(stripe + tile.index(pass + 1, 0) + x);
    }
  }

  void read(PassSamples& samples) {
    for (int lane = 0; lane < kLanes; ++lane) {
      if (pels_[lane] == length_) continue;
      std::fill_n(spare_[lane].data(), length_, 0);
      std::copy_n(in_stripe_[lane], pels_[lane], spare_[lane].data());
    }
    for_each_block([&](int x, int lane) {
      Block block;
      for (int i = 0; i < kBlock; ++i) block[i] = load_block_row(rows_[lane + i] + x);
      for (const Words words : transpose(block)) {
        const Words first = kBytes ? words & 0xFF : words;
        const Words second = words >> 8;
        std::memcpy(&samples[x++][lane], &first, sizeof first);
        if (kBytes) std::memcpy(&samples[x++][lane], &second, sizeof second);
      }
    });
  }

  void write(const PassSamples& samples) {
    for_each_block([&](int x, int lane) {
      Block block;
      for (int column = x; Words & words : block) {
        words = load_block_row(&samples[column++][lane]);
        if (kBytes) words |= load_block_row(&samples[column++][lane]) << 8;
      }
      for (const Words words : transpose(block))
        std::memcpy(rows_[lane++] + x, &words, sizeof words);
    });
    for (int lane = 0; lane < kLanes; ++lane) {
      if (pels_[lane] != length_) std::copy_n(spare_[lane].data(), pels_[lane], in_stripe_[lane]);
    }
  }

 private:
  static constexpr bool kBytes = sizeof(Sample) == 1;  // Two of those travel as one word.
  static constexpr int kBlockColumns = sizeof(Words) / sizeof(Sample);

  // A lane's last block may overlap the one before.
  template <typename Move>
  void for_each_block(Move move) const {
    for (int lane = 0, length = length_; lane < kLanes; lane += kBlock) {
      for (int x = 0; x < length; x += kBlockColumns)
        move(std::min(x, length - kBlockColumns), lane);
    }
  }

  int length_;
  const lanes::Values& pels_;
  std::array<Sample*, kLanes> in_stripe_;
  std::array<Sample*, kLanes> rows_;
  std::array<std::array<std::remove_const_t<Sample>, Tile::kMaxLaneWidth>, kLanes> spare_;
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

void read_pass(RasterView stripe, const Tile& tile, int pass, const lanes::Values& pels,
               PassSamples& samples) {
  with_samples(stripe, [&](auto all) { LaneRows(all.data(), tile, pass, pels).read(samples); });
}

void write_pass(const PassSamples& samples, const Tile& tile, int pass, const lanes::Values& pels,
                RasterSpan stripe) {
  with_samples(stripe, [&](auto all) { LaneRows(all.data(), tile, pass, pels).write(samples); });
}

bool repeats_row_above(RasterView stripe, const Tile& tile, int pass) {
  return with_samples(stripe, [&](auto all) { return repeats(all.data(), tile, pass); });
}

int first_sample(RasterView stripe, const Tile& tile) {
  return with_samples(stripe, [&](auto all) -> int { return all[tile.first]; });
}

}  // namespace qcodec::gray
