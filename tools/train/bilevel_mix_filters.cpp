#include "tools/train/bilevel_mix_filters.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace qcodec::train {
namespace {

using bilevel_mix::Box;
using bilevel_mix::DiffusionFilter;
using bilevel_mix::PaddedPage;

constexpr int kPatchSide = 112;

// Floyd and Steinberg's kernel, with gains that lock on to it roughly.
constexpr DiffusionFilter kFirstFilter{.kernel = {0, 56, 0, 8, 40, 24},
                                       .gray_mix = {36, 6, 30, 0},
                                       .least_deviation = 60,
                                       .deviation_gain = 30,
                                       .noise_rate = 16,
                                       .own_gray = 48,
                                       .own_error = 12,
                                       .errors = {24, 32, 0, 0, 36},
                                       .grays = {24, -20, -20},
                                       .reserved = {}};

struct Patch {
  PaddedPage page;
  Box box;
};

// The one with the most colour changes. It starts on an even row, which runs forwards.
Patch busiest_patch(RasterView raster) {
  Patch patch{PaddedPage(raster), {}};
  int most = -1;
  for (int top = 0; top + kPatchSide <= raster.height; top += kPatchSide) {
    for (int left = 0; left + kPatchSide <= raster.width; left += kPatchSide) {
      int changes = 0;
      for (int y = top; y < top + kPatchSide; ++y) {
        for (int x = left + 1; x < left + kPatchSide; ++x)
          changes += raster.sample(x, y) ^ raster.sample(x - 1, y);
      }
      if (changes <= most) continue;
      most = changes;
      patch.box = {left, top, kPatchSide, kPatchSide};
    }
  }
  return patch;
}

// Coordinate descent, in ever smaller steps.
DiffusionFilter fit_filter(const std::vector<Patch>& patches, bool serpentine) {
  auto values = std::bit_cast<std::array<std::int8_t, sizeof(DiffusionFilter)>>(kFirstFilter);
  const auto cost = [&] {
    std::int64_t sum = 0;
    for (const auto& [page, box] : patches)
      sum += tracking_cost(std::bit_cast<DiffusionFilter>(values), serpentine, page, box);
    return sum;
  };
  std::int64_t least = cost();
  const auto improve = [&](std::int8_t& value, int step) {
    const std::int8_t before = value;
    value = static_cast<std::int8_t>(std::clamp(value + step, INT8_MIN, INT8_MAX));
    const std::int64_t tried = cost();
    if (tried >= least) value = before;
    least = std::min(least, tried);
    return value != before;
  };
  for (const int step : {16, 8, 8, 4, 4, 2, 8, 4, 2}) {
    for (std::size_t i = 0; i < values.size() - kFirstFilter.reserved.size(); ++i) {
      const int direction = improve(values[i], step) ? step : -step;
      while (improve(values[i], direction)) {
      }
    }
  }
  return std::bit_cast<DiffusionFilter>(values);
}

}  // namespace

bilevel_mix::DiffusionFilters fit_filters(const std::vector<NamedRaster>& photos,
                                          const std::vector<NamedRaster>& drawings,
                                          Random& random) {
  const auto fit_to_dithers = [&](Halftoning method, bool serpentine) {
    std::vector<Patch> patches;
    for (const NamedRaster& photo : photos) {
      const Raster dither = halftoned(photo.raster.view(), method, random);
      patches.push_back(
          {PaddedPage(dither.view()), {kPatchSide, kPatchSide, kPatchSide, kPatchSide}});
    }
    return fit_filter(patches, serpentine);
  };
  std::vector<Patch> shaded;
  shaded.reserve(drawings.size());
  for (const NamedRaster& drawing : drawings)
    shaded.push_back(busiest_patch(drawing.raster.view()));
  return {fit_to_dithers(Halftoning::floyd_steinberg, false),
          fit_to_dithers(Halftoning::other_kernel, false), fit_filter(shaded, false),
          fit_to_dithers(Halftoning::serpentine_floyd_steinberg, true),
          fit_to_dithers(Halftoning::serpentine_other_kernel, true)};
}

}  // namespace qcodec::train
