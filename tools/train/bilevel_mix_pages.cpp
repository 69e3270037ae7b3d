#include "tools/train/bilevel_mix_pages.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

#include "models/bilevel_mix/glyphs/matcher.h"

namespace qcodec::train {
namespace {

// Ink from 0 to 1.
class Picture {
 public:
  Picture(int width, int height)
      : width_(width), height_(height), ink_(static_cast<std::size_t>(width) * height) {}

  explicit Picture(RasterView raster) : Picture(raster.width, raster.height) {
    fill([&](int x, int y) { return static_cast<float>(raster.sample(x, y)) / raster.max_sample; });
  }

  int width() const { return width_; }
  int height() const { return height_; }

  template <typename Function>
  void fill(Function ink_at) {
    for (int y = 0; y < height_; ++y) {
      for (int x = 0; x < width_; ++x) ink_[index(x, y)] = ink_at(x, y);
    }
  }

  float at(int x, int y) const {
    return ink_[index(std::clamp(x, 0, width_ - 1), std::clamp(y, 0, height_ - 1))];
  }

  void add(int x, int y, float ink) {
    if (x >= 0 && x < width_ && y < height_) ink_[index(x, y)] += ink;
  }

  float between(float x, float y) const {
    const auto left = static_cast<int>(x);
    const auto top = static_cast<int>(y);
    const auto along = [&](int row) {
      return at(left, row) + (x - left) * (at(left + 1, row) - at(left, row));
    };
    const float upper = along(top);
    return upper + (y - top) * (along(top + 1) - upper);
  }

  Picture blurred() const {
    Picture across(width_, height_);
    across.fill([&](int x, int y) { return (at(x - 1, y) + 2 * at(x, y) + at(x + 1, y)) / 4; });
    Picture both(width_, height_);
    both.fill([&](int x, int y) {
      return (across.at(x, y - 1) + 2 * across.at(x, y) + across.at(x, y + 1)) / 4;
    });
    return both;
  }

 private:
  std::size_t index(int x, int y) const { return static_cast<std::size_t>(y) * width_ + x; }

  int width_;
  int height_;
  std::vector<float> ink_;
};

template <typename Function>
Raster draw(int width, int height, Function has_ink) {
  Raster page({width, height, 1});
  const RasterSpan span = page.span();
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      if (has_ink(x, y)) span.set_sample(x, y, 1);
    }
  }
  return page;
}

Raster bayer_dither(const Picture& picture, int order) {
  return draw(picture.width(), picture.height(), [&](int x, int y) {
    int rank = 0;
    for (int bit = 0; bit < order; ++bit)
      rank = 4 * rank + 2 * ((x ^ y) >> bit & 1) + (y >> bit & 1);
    return picture.at(x, y) * (1 << 2 * order) > rank + 0.5F;
  });
}

// Dots on the lattice that (u, v) and (-v, u) span.
Raster clustered_dither(const Picture& picture, float u, float v) {
  const auto wave = [](float turns) {
    const float ramp = 2 * std::abs(turns - std::floor(turns) - 0.5F);
    return ramp * ramp * (3 - 2 * ramp);
  };
  const float area = u * u + v * v;
  return draw(picture.width(), picture.height(), [&](int x, int y) {
    const float along = wave((x * u + y * v + 0.31F) / area);
    const float across = wave((y * u - x * v + 0.73F) / area);
    return picture.at(x, y) > 0.52F * along + 0.48F * across;
  });
}

// Shares of the error for columns -2 to 2 of this row and the next two, then their divisor.
using Kernel = std::array<int, 16>;
constexpr Kernel kFloydSteinberg{0, 0, 0, 7, 0, 0, 3, 5, 1, 0, 0, 0, 0, 0, 0, 16};
constexpr std::array<Kernel, 5> kOtherKernels{{
    {0, 0, 0, 7, 5, 3, 5, 7, 5, 3, 1, 3, 5, 3, 1, 48},  // Jarvis, Judice and Ninke
    {0, 0, 0, 8, 4, 2, 4, 8, 4, 2, 1, 2, 4, 2, 1, 42},  // Stucki
    {0, 0, 0, 8, 4, 2, 4, 8, 4, 2, 0, 0, 0, 0, 0, 32},  // Burkes
    {0, 0, 0, 2, 0, 0, 1, 1, 0, 0, 0, 0, 0, 0, 0, 4},   // Sierra's smallest
    {0, 0, 0, 1, 1, 0, 1, 1, 1, 0, 0, 0, 1, 0, 0, 8},   // Atkinson
}};

Raster diffused(Picture picture, const Kernel& kernel, bool serpentine, Random& random) {
  const float jitter = random.below(4) == 0 ? 0.15F : 0.0F;
  Raster page({picture.width(), picture.height(), 1});
  for (int y = 0; y < picture.height(); ++y) {
    const int direction = serpentine && y % 2 != 0 ? -1 : 1;
    for (int n = 0; n < picture.width(); ++n) {
      const int x = direction > 0 ? n : picture.width() - 1 - n;
      const int pel = picture.at(x, y) > 0.5F + random.between(-jitter, jitter) ? 1 : 0;
      const float share = (picture.at(x, y) - pel) / kernel.back();
      for (int i = 3; i < 15; ++i)
        picture.add(x + direction * (i % 5 - 2), y + i / 5, share * kernel[i]);
      page.span().set_sample(x, y, pel);
    }
  }
  return page;
}

Picture enlarged_part(RasterView gray, Random& random) {
  constexpr int kSide = 576;
  const Picture source(gray);
  const float step = 1 / random.between(1, 4);
  const float left = random.between(0, std::max(0.0F, gray.width - step * kSide));
  const float top = random.between(0, std::max(0.0F, gray.height - step * kSide));
  const bool linear_light = random.below(2) == 0;
  const bool negative = random.below(2) == 0;
  Picture part(kSide, kSide);
  part.fill([&](int x, int y) {
    float light = source.between(left + step * x, top + step * y);
    if (linear_light) light *= light;
    return negative ? light : 1 - light;
  });
  return part;
}

}  // namespace

Raster middle_of(RasterView page, int side, bool mirrored) {
  const auto ink =
      std::accumulate(page.data().begin(), page.data().end(), std::size_t{0},
                      [](std::size_t sum, std::uint8_t pels) { return sum + std::popcount(pels); });
  const int paper = 2 * ink > page.pels() ? 1 : 0;
  const int width = std::min(side, page.width);
  const int height = std::min(side, page.height);
  return draw(width, height, [&](int x, int y) {
    return page.sample((page.width - width) / 2 + (mirrored ? width - 1 - x : x),
                       (page.height - height) / 2 + y) != paper;
  });
}

Raster rescanned(RasterView page, float scale, Random& random) {
  const Picture picture = Picture(page).blurred();
  const float threshold = random.between(0.38F, 0.6F);
  const float noise = random.between(0.01F, 0.2F);
  const float skew = random.between(0, 0.006F);
  return draw(static_cast<int>(page.width * scale), static_cast<int>(page.height * scale),
              [&](int x, int y) {
                const float ink = picture.between(x / scale, (y + skew * x) / scale);
                if (ink == 0) return false;
                const float first = random.between(-noise, noise);
                return ink + (first + random.between(-noise, noise)) / 2 > threshold;
              });
}

Raster typeset(RasterView page) {
  const bilevel_mix::PaddedPage padded(page);
  bilevel_mix::GlyphPrototypes prototypes;
  const bilevel_mix::GlyphPlan plan =
      match_glyphs(padded, 0, find_text_lines(padded), prototypes, best_vector_target());
  Raster result(page.shape());
  const auto stamp = [&](const bilevel_mix::Box& founder, bilevel_mix::Point corner) {
    for (int y = 0; y < founder.height; ++y) {
      for (int x = 0; x < founder.width; ++x) {
        if (page.sample(founder.left + x, founder.top + y) != 0)
          result.span().set_sample(corner.x + x, corner.y + y, 1);
      }
    }
  };
  for (const auto& founder : plan.founders) stamp(founder.box, founder.box.corner());
  for (const auto& line : plan.lines) {
    for (const auto& glyph : line.glyphs) stamp(plan.founders[glyph.family].box, glyph.corner);
  }
  return result;
}

Raster filled_in(RasterView page, Random& random) {
  constexpr int kFieldWidth = 400;
  constexpr int kFieldHeight = 100;
  const int columns = divide_up(page.width, kFieldWidth);
  std::vector<int> shifts(static_cast<std::size_t>(columns) * divide_up(page.height, kFieldHeight));
  for (int& shift : shifts) shift = random.below(3) == 0 ? random.below(page.height) : 0;
  return draw(page.width, page.height, [&](int x, int y) {
    return page.sample(
               x, (y + shifts[y / kFieldHeight * columns + x / kFieldWidth]) % page.height) != 0;
  });
}

Raster halftoned(RasterView gray, Halftoning method, Random& random) {
  const Picture picture = enlarged_part(gray, random);
  const auto whole = static_cast<float>(3 + random.below(4));
  const float u = random.between(3, 7);
  const float v = random.below(2) == 0 ? u : random.between(0, u);
  const Kernel& kernel = kOtherKernels[random.below(kOtherKernels.size())];
  switch (method) {
    case Halftoning::bayer:
      return bayer_dither(picture, 2 + random.below(3));
    case Halftoning::diagonal_screen:
      return clustered_dither(picture, whole, whole);
    case Halftoning::upright_screen:
      return clustered_dither(picture, whole + 1, static_cast<float>(random.below(3)));
    case Halftoning::any_screen:
      return clustered_dither(picture, u, v);
    case Halftoning::scanned_screen:
      return rescanned(clustered_dither(picture, u + 1, v + 1).view(), random.between(0.6F, 1.1F),
                       random);
    case Halftoning::floyd_steinberg:
    case Halftoning::serpentine_floyd_steinberg:
      return diffused(picture, kFloydSteinberg, method != Halftoning::floyd_steinberg, random);
    case Halftoning::other_kernel:
    case Halftoning::serpentine_other_kernel:
      break;
  }
  return diffused(picture, kernel, method != Halftoning::other_kernel, random);
}

}  // namespace qcodec::train
