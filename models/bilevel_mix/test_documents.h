#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "codec/error.h"
#include "models/bilevel_mix/stripe_coder.h"
#include "models/test_pictures.h"

namespace qcodec::bilevel_mix {

// Lines of six ragged letters, 15 by 20 pels each. One pel in `flaw_rate` of their edges is wrong.
inline Raster text(int width, int height, unsigned flaw_rate = 16, int seed = 0) {
  std::mt19937 random(2 + seed);
  return draw({width, height, 1}, [&](int x, int y) {
    const std::uint64_t letter =
        (y < 30 ? x / 21 : mix_hash(mix_hash(seed, x / 21), y / 30) >> 32) % 7;
    const int column = x % 21;
    const int row = y % 30;
    if (letter == 6 || column >= 15 || row >= 20) return false;
    const auto reach = static_cast<int>((mix_hash(mix_hash(0, letter), row) >> 32) % 9);
    const int end = row == 10 ? 15 : 3 + reach;
    return column >= 13 || column < end - (random() % flaw_rate == 1 ? 1 : 0);
  });
}

// A ramp under a matrix of random thresholds.
inline Raster halftone(int width, int height, int period) {
  return draw({width, height, 1}, [&](int x, int y) {
    const auto threshold = static_cast<int>(mix_hash(mix_hash(0, x % period), y % period) >> 56);
    return threshold < 64 + 128 * (x + y) / (width + height);
  });
}

// Text above a halftone, which takes every path through the model.
inline Raster mixed_page() {
  const Raster above = text(149, 160);
  const Raster below = halftone(149, 128, 11);
  return draw({149, 288, 1}, [&](int x, int y) {
    return y < 160 ? above.view().sample(x, y) : below.view().sample(x, y - 160);
  });
}

// Smooth waves of gray under Floyd and Steinberg's error diffusion.
inline Raster diffused(int width, int height, bool serpentine) {
  Raster page({width, height, 1});
  std::vector<int> below(width + 2);
  for (int y = 0; y < height; ++y) {
    std::vector<int> errors(width + 2);
    errors.swap(below);
    const int step = serpentine && y % 2 != 0 ? -1 : 1;
    for (int n = 0; n < width; ++n) {
      const int x = step > 0 ? n : width - 1 - n;
      const int sum = 1200 + 12 * std::abs((x + 2 * y) % 280 - 140) + errors[x + 1] / 16;
      const int pel = sum > 2048 ? 1 : 0;
      const int error = sum - 4096 * pel;
      page.span().set_sample(x, y, pel);
      errors[x + 1 + step] += 7 * error;
      below[x + 1 - step] += 3 * error;
      below[x + 1] += 5 * error;
      below[x + 1 + step] += error;
    }
  }
  return page;
}

inline StripeCoder new_coder(VectorTarget target = best_vector_target()) {
  return {built_in_table(), target};
}

inline PagePlan plan_alone(const Raster& page) { return new_coder().plan(page.view(), true); }

// The pages' codes as one group, which are also decoded and compared.
inline std::vector<Bytes> round_trip_group(const std::vector<Raster>& pages, bool matching = true,
                                           VectorTarget target = best_vector_target()) {
  StripeCoder encoder = new_coder(target);
  StripeCoder decoder = new_coder(target);
  std::vector<Bytes> codes;
  for (const Raster& page : pages) {
    codes.push_back(encoder.encode(page.view(), encoder.plan(page.view(), matching)));
    Raster decoded(page.shape());
    decoder.decode(codes.back(), decoded.span(), matching);
    EXPECT_TRUE(decoded == page) << "page " << codes.size();
  }
  return codes;
}

inline std::uint64_t fingerprint(ByteView code) {
  std::uint64_t hash = 0;
  for (const std::uint8_t byte : code) hash = mix_hash(hash, byte);
  return hash >> 32;
}

// What the decoder finds wrong, or nothing.
inline std::string complaint_of(StripeCoder& decoder, ByteView code, const RasterShape& shape,
                                bool matching = true) {
  try {
    Raster page(shape);
    decoder.decode(code, page.span(), matching);
  } catch (const Error& error) {
    EXPECT_EQ(error.kind(), ErrorKind::damaged);
    return error.what();
  }
  return "";
}

}  // namespace qcodec::bilevel_mix
