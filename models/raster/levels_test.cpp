#include "models/raster/levels.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <numeric>
#include <random>

#include "codec/error.h"

namespace qcodec {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

// A ramp through `count` levels with a little noise, each level mapped to a sample by `value`.
Raster ramp(int max_sample, int count, const std::function<int(int)>& value) {
  Raster raster({203, 160, max_sample});
  std::mt19937 random(1);
  for (int y = 0; y < 160; ++y) {
    for (int x = 0; x < 203; ++x) {
      const auto level = static_cast<int>((x * 160 + y) * count / (203 * 160) + random() % 2);
      raster.span().set_sample(x, y, value(std::min(level, count - 1)));
    }
  }
  return raster;
}

// Packs with the levels as a reader gets them, and expects the plane back.
Raster packed(const Raster& plane, const Levels& levels) {
  const RasterShape& shape = plane.shape();
  EXPECT_EQ(read_levels(write_levels(levels), shape.max_sample), levels);
  Raster result({shape.width, shape.height, static_cast<int>(levels.size()) - 1});
  pack_levels(plane.view(), levels, result.span());
  Raster restored(shape);
  unpack_levels(result.view(), levels, restored.span());
  EXPECT_TRUE(restored == plane);
  return result;
}

TEST(Levels, LeavesDensePlanesAlone) {
  EXPECT_THAT(choose_levels(ramp(255, 200, std::identity()).view()), IsEmpty());
  EXPECT_THAT(choose_levels(ramp(4095, 3000, std::identity()).view()), IsEmpty());
  EXPECT_THAT(write_levels({}), IsEmpty());
  EXPECT_THAT(read_levels({}, 255), IsEmpty());
}

TEST(Levels, UndoesShiftsOffsetsAndStretchesInFewBytes) {
  struct Case {
    int max_sample;
    int count;
    std::function<int(int)> value;
    std::size_t max_bytes;
  };
  for (const Case& c : {Case{65535, 4096, [](int v) { return v << 4; }, 20},
                        Case{65535, 256, [](int v) { return v * 257; }, 20},
                        Case{65535, 2000, [](int v) { return v + 31744; }, 20},
                        Case{255, 16, [](int v) { return v * 17; }, 12},
                        Case{255, 180, [](int v) { return v * 255 / 179; }, 30}}) {
    const Raster plane = ramp(c.max_sample, c.count, c.value);
    const Levels levels = choose_levels(plane.view());
    ASSERT_EQ(levels.size(), c.count);
    EXPECT_TRUE(packed(plane, levels) == ramp(c.count - 1, c.count, std::identity()));
    EXPECT_LE(write_levels(levels).size(), c.max_bytes);
  }
}

TEST(Levels, MovesTheEndOfTheRangeToWhereSamplesWereClipped) {
  const Raster plane = ramp(255, 250, [](int v) { return std::min(v, 200); });
  const Levels levels = choose_levels(plane.view());
  ASSERT_EQ(levels.size(), 201);
  packed(plane, levels);
}

TEST(Levels, GivesOneOrTwoValuesCommonerFirst) {
  for (const int max_sample : {255, 65535}) {
    EXPECT_THAT(choose_levels(ramp(max_sample, 9, [](int) { return 7; }).view()), ElementsAre(7));
    const Raster plane = ramp(max_sample, 9, [](int v) { return v == 8 ? 3 : 200; });
    ASSERT_THAT(choose_levels(plane.view()), ElementsAre(200, 3));
    EXPECT_TRUE(packed(plane, {200, 3}) == ramp(1, 9, [](int v) { return v == 8 ? 1 : 0; }));
  }
}

TEST(Levels, OrdersAShuffledPaletteByBrightness) {
  Levels order(100);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), std::mt19937(2));
  std::vector<std::array<std::uint16_t, 3>> palette(100);
  for (int i = 0; i < 100; ++i) palette[order[i]].fill(600 * i);
  const Raster plane = ramp(255, 100, [&](int v) { return order[v]; });
  ASSERT_EQ(choose_palette_levels(plane.view(), palette), order);
  EXPECT_TRUE(packed(plane, order) == ramp(99, 100, std::identity()));
  // Indices that are smooth already stay, whatever their colours.
  EXPECT_THAT(choose_palette_levels(ramp(255, 100, std::identity()).view(), palette), IsEmpty());
}

TEST(Levels, RefusesDamagedLists) {
  EXPECT_THROW(read_levels(write_levels({1, 2, 300}), 255), Error);
  EXPECT_THROW(read_levels(write_levels({0, 1, 2, 1}), 2), Error);
  Bytes cut = write_levels({5, 90, 91, 130, 250});
  cut.resize(2);
  EXPECT_THROW(read_levels(cut, 255), Error);
}

}  // namespace
}  // namespace qcodec
