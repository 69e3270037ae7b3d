#include "tools/train/gray_mix_crops.h"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace qcodec::gray_mix {
namespace {

constexpr int kWidth = 240;
constexpr int kHeight = 240;

// How the crop's pels map to the image's.
struct Framing {
  int shrink;  // Each pel is the mean of shrink x shrink.
  int blur_x;  // Sixteenths that it takes from the pels on either side.
  int blur_y;
  int left;
  int top;
  bool mirrored;
  bool transposed;

  bool resamples() const { return shrink > 1 || blur_x + blur_y > 0; }
};

Framing random_framing(RasterView image, Dice& dice) {
  Framing framing{};
  const int room = std::min(image.width, image.height);
  framing.shrink = dice.one_in(4) && room > 2 * (kWidth + 2) ? 2 : 1;
  if (dice.one_in(3)) {
    framing.blur_x = dice.roll(5);
    framing.blur_y = dice.roll(5);
  }
  const int side = framing.shrink * (kWidth + 2);
  framing.left = dice.roll(std::max(image.width - side, 1));
  framing.top = dice.roll(std::max(image.height - side, 1));
  framing.mirrored = dice.one_in(2);
  framing.transposed = dice.one_in(2);
  return framing;
}

// In Q8.
std::int64_t framed_sample(RasterView image, const Framing& framing, int x, int y) {
  if (framing.mirrored) x = kWidth - 1 - x;
  if (framing.transposed) std::swap(x, y);
  const int shrink = framing.shrink;
  const auto sample = [&](int dx, int dy) {
    return image.sample(std::min(framing.left + x * shrink + dx, image.width - 1),
                        std::min(framing.top + y * shrink + dy, image.height - 1));
  };
  if (!framing.resamples()) return 256 * sample(0, 0);
  std::int64_t sum = 0;
  for (int dy = 0; dy < 3 * shrink; ++dy) {
    const int row_weight = dy / shrink == 1 ? 16 - 2 * framing.blur_y : framing.blur_y;
    for (int dx = 0; dx < 3 * shrink; ++dx) {
      const int weight = dx / shrink == 1 ? 16 - 2 * framing.blur_x : framing.blur_x;
      sum += row_weight * weight * sample(dx, dy);
    }
  }
  return sum / (shrink * shrink);
}

}  // namespace

Raster random_crop(RasterView image, Dice& dice) {
  const Framing framing = random_framing(image, dice);
  const bool resampled = framing.resamples();
  // In sixteenths. Only resampled pels have the fractions to take more contrast without gaps.
  int contrast = resampled ? 10 + dice.roll(16) : 16;
  if (!resampled && dice.one_in(8)) contrast = 1 + dice.roll(8);
  const int noise = resampled && dice.one_in(2) ? 1 + dice.roll(768) : 1;
  const bool inverted = dice.one_in(4);

  Raster crop({kWidth, kHeight, image.max_sample});
  for (int y = 0; y < kHeight; ++y) {
    for (int x = 0; x < kWidth; ++x) {
      std::int64_t value = framed_sample(image, framing, x, y) * contrast / 16;
      for (int i = 0; i < 4 && noise > 1; ++i) value += (i % 2 == 0 ? 1 : -1) * dice.roll(noise);
      const int sample = std::clamp<int>((value + 128) >> 8, 0, image.max_sample);
      crop.span().set_sample(x, y, inverted ? image.max_sample - sample : sample);
    }
  }
  return crop;
}

}  // namespace qcodec::gray_mix
