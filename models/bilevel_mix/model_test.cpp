#include "models/bilevel_mix/model.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "codec/range_coder.h"
#include "models/bilevel_mix/glyphs/components.h"
#include "models/bilevel_mix/glyphs/lines.h"
#include "models/bilevel_mix/loop.h"
#include "models/test_pictures.h"

namespace qcodec::bilevel_mix {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

Raster sketch(const std::vector<std::string>& rows) {
  return draw({static_cast<int>(rows[0].size()), static_cast<int>(rows.size()), 1},
              [&](int x, int y) { return rows[y][x] == '#'; });
}

// Lines of six ragged letters, 15 by 20 pels each. One pel in `flaw_rate` of their edges is wrong.
Raster text(int width, int height, unsigned flaw_rate = 16) {
  std::mt19937 random(2);
  return draw({width, height, 1}, [&](int x, int y) {
    const std::uint64_t letter =
        (y < 30 ? x / 21 : mix_hash(mix_hash(0, x / 21), y / 30) >> 32) % 7;
    const int column = x % 21;
    const int row = y % 30;
    if (letter == 6 || column >= 15 || row >= 20) return false;
    const auto reach = static_cast<int>((mix_hash(mix_hash(0, letter), row) >> 32) % 9);
    const int end = row == 10 ? 15 : 3 + reach;
    return column >= 13 || column < end - (random() % flaw_rate == 1 ? 1 : 0);
  });
}

// A ramp under a matrix of random thresholds.
Raster halftone(int width, int height, int period) {
  return draw({width, height, 1}, [&](int x, int y) {
    const auto threshold = static_cast<int>(mix_hash(mix_hash(0, x % period), y % period) >> 56);
    return threshold < 64 + 128 * (x + y) / (width + height);
  });
}

// Text above a halftone, which takes every path through the model.
Raster mixed_page() {
  const Raster above = text(149, 160);
  const Raster below = halftone(149, 128, 11);
  return draw({149, 288, 1}, [&](int x, int y) {
    return y < 160 ? above.view().sample(x, y) : below.view().sample(x, y - 160);
  });
}

Raster decode(ByteView code, const RasterShape& shape, const ModelSettings& settings = {}) {
  Raster page(shape);
  std::ranges::fill(page.span().data(), 0xFF);
  decode_bilevel_mix(code, page.span(), settings);
  return page;
}

std::size_t round_trip(const Raster& page, const ModelSettings& settings = {}) {
  const Bytes code = encode_bilevel_mix(page.view(), settings);
  EXPECT_TRUE(decode(code, page.shape(), settings) == page)
      << page.shape().width << " by " << page.shape().height;
  return code.size();
}

std::string complaint(ByteView code, const RasterShape& shape, const ModelSettings& settings = {}) {
  try {
    decode(code, shape, settings);
  } catch (const Error& error) {
    EXPECT_EQ(error.kind(), ErrorKind::damaged);
    return error.what();
  }
  return "";
}

std::size_t glyph_count(const GlyphPlan& plan) {
  std::size_t count = 0;
  for (const GlyphLine& line : plan.lines) count += line.glyphs.size();
  return count;
}

TEST(BilevelMix, RoundTripsEveryShape) {
  for (const auto& [width, height] :
       {std::pair{1, 1}, {1, 3000}, {70000, 1}, {7, 9}, {8, 2}, {9, 30}, {65, 40}}) {
    round_trip(noise({width, height, 1}));
    round_trip(draw({width, height, 1}, [](int, int) { return true; }));
    round_trip(
        draw({width, height, 1}, [w = width](int x, int y) { return x == w - 1 && y % 9 == 0; }));
  }
}

TEST(BilevelMix, SpendsAlmostNothingOnABlankPage) {
  EXPECT_LE(round_trip(Raster({1728, 1000, 1})), 4U);
}

// A change here changes the format.
TEST(BilevelMix, WritesTheSameBytesOnEveryTarget) {
  const Raster page = mixed_page();
  const PagePlan plan = plan_page(page.view(), true);
  ASSERT_TRUE(plan.has_glyphs && plan.screen);
  const auto fingerprint = [](const Raster& raster, VectorTarget target) {
    const Bytes code = encode_bilevel_mix(raster.view(), {.target = target});
    EXPECT_TRUE(decode(code, raster.shape(), {.target = target}) == raster);
    std::uint64_t hash = 0;
    for (const std::uint8_t byte : code) hash = mix_hash(hash, byte);
    return std::pair{code.size(), hash >> 32};
  };
  for (const VectorTarget target : supported_vector_targets()) {
    SCOPED_TRACE(name(target));
    EXPECT_THAT(fingerprint(page, target), testing::Pair(316U, 722786970U));
    EXPECT_THAT(fingerprint(text(200, 150), target), testing::Pair(184U, 69085396U));
  }
}

TEST(BilevelMix, MeasuresWhatItEncodes) {
  const Raster page = mixed_page();
  CostMap costs(149, 288, 160);
  measure_bilevel_mix(page.view(), {}, costs);
  const auto size = static_cast<double>(encode_bilevel_mix(page.view(), {}).size());
  EXPECT_NEAR((costs.bits(0, 0) + costs.bits(0, 1)) / 8, size, 2);
  EXPECT_GT(costs.bits(0, 1), 0);
}

TEST(BilevelMix, GainsFromMatchingUnlessItIsOff) {
  const Raster page = text(400, 450);
  EXPECT_FALSE(plan_page(page.view(), false).has_glyphs);
  EXPECT_LT(round_trip(page) * 10, round_trip(page, {.matching = false}) * 8);
}

TEST(BilevelMix, GivesThePageBackFromAPlanThatIsAllWrong) {
  const Raster page = text(200, 150);
  PagePlan plan = plan_page(page.view(), true);
  std::mt19937 random(3);
  for (GlyphLine& line : plan.glyphs.lines) {
    for (Glyph& glyph : line.glyphs)
      glyph.corner.x = random() % 2 == 0 ? 0 : 200 - plan.glyphs.founders[glyph.family].width;
  }
  plan.screen = Screen{.period = Screen::kMaxPeriod};
  for (int i = 0; i < Screen::kFarPels; ++i)
    plan.screen->far_pels[i] = {i % 2 == 0 ? -127 : 127, i == 0 ? 0 : -127 / i};
  EXPECT_TRUE(decode(encode_planned(page.view(), plan, best_vector_target()), page.shape()) ==
              page);
}

TEST(BilevelMixScreen, FindsTheDitherMatrix) {
  const PagePlan plan = plan_page(halftone(256, 256, 11).view(), true);
  ASSERT_TRUE(plan.screen);
  const Screen screen = plan.screen.value_or(Screen{});
  EXPECT_EQ(screen.period, 11);
  EXPECT_EQ(screen.far_pels[0].x % 11, 0);
  EXPECT_EQ(screen.far_pels[0].y % 11, 0);
  EXPECT_FALSE(plan_page(text(400, 450).view(), true).screen);
}

TEST(BilevelMixComponents, EndInOrderAndJoinAtCorners) {
  const PaddedPage page(sketch({"#...#.#..#",  //
                                "#.#.#..#.#",  //
                                "#...#....#",  //
                                ".###..#..#"})
                            .view());
  ComponentFinder finder;
  EXPECT_THAT(finder.add_row(page, 0), IsEmpty());
  EXPECT_THAT(finder.add_row(page, 1), IsEmpty());
  EXPECT_THAT(finder.add_row(page, 2), ElementsAre(Box{2, 1, 1, 1}, Box{6, 0, 2, 2}));
  EXPECT_THAT(finder.add_row(page, 3), IsEmpty());
  EXPECT_THAT(finder.add_row(page, 4),
              ElementsAre(Box{0, 0, 5, 4}, Box{6, 3, 1, 1}, Box{9, 0, 1, 4}));
}

TEST(BilevelMixMatcher, FindsOneFamilyForEachLetter) {
  const Raster page = text(420, 300, 1);
  const GlyphPlan plan = plan_page(page.view(), true).glyphs;
  EXPECT_EQ(plan.founders.size(), 6U);
  EXPECT_EQ(plan.lines.size(), 9U);
  for (const GlyphLine& line : plan.lines) {
    for (const Glyph& glyph : line.glyphs)
      EXPECT_EQ((Point{glyph.corner.x % 21, glyph.corner.y % 30}), Point{});
  }
}

TEST(BilevelMixMatcher, CutsLettersThatTouch) {
  const Raster apart = text(420, 300, 1);
  // In the last line, every second letter moves up to the one before and a bar joins them.
  const Raster touching = draw({420, 300, 1}, [&](int x, int y) {
    if (y < 270 || x % 42 < 15) return apart.view().sample(x, y);
    if (x % 42 < 17) return y == 280 ? 1 : 0;
    return x % 42 < 38 ? apart.view().sample(x + 4, y) : 0;
  });
  EXPECT_EQ(find_text_lines(PaddedPage(touching.view())).back().boxes.size(), 10U);
  EXPECT_EQ(glyph_count(plan_page(touching.view(), true).glyphs),
            glyph_count(plan_page(apart.view(), true).glyphs));
}

TEST(BilevelMixMatcher, LeavesSpecksAndHugeComponentsAlone) {
  const Raster specks = draw({600, 600, 1}, [](int x, int y) { return x % 4 < 3 && y % 4 < 3; });
  const Raster grid = draw({600, 600, 1}, [](int x, int y) { return x % 20 == 0 || y % 20 == 0; });
  EXPECT_EQ(glyph_count(plan_page(specks.view(), true).glyphs), 0U);
  EXPECT_EQ(glyph_count(plan_page(grid.view(), true).glyphs), 0U);
}

// The boxes of these strokes cover the page dozens of times.
TEST(BilevelMixMatcher, KeepsOverlappingGlyphsWithinTheAllowance) {
  const Raster page =
      draw({400, 400, 1}, [](int x, int y) { return y % 100 < 90 && (x + y) % 4 == 0; });
  std::size_t area = 0;
  for (const TextLine& line : find_text_lines(PaddedPage(page.view()))) {
    for (const Box& box : line.boxes) area += static_cast<std::size_t>(box.width) * box.height;
  }
  EXPECT_GT(area, 0U);
  EXPECT_LE(area, 2 * page.shape().pels());
  round_trip(page);
}

TEST(BilevelMixDamage, RefusesALineThatNamesNothing) {
  const auto complaint_about = [](int symbol) {
    RangeEncoder coder;
    for (const bool bit : {true, false, true})
      coder.code(0x8000, bit);  // Glyphs, no screen, a line.
    GlyphNumbers().code(coder, {GlyphNumbers::Field::symbol}, symbol);
    return complaint(coder.finish(), {64, 64, 1});
  };
  EXPECT_THAT(complaint_about(0), HasSubstr("no glyphs"));
  EXPECT_THAT(complaint_about(1), HasSubstr("no founder"));
  EXPECT_THAT(complaint_about(2), HasSubstr("unknown family"));
}

TEST(BilevelMixDamage, RefusesGlyphsThatTheStripeCannotHold) {
  const Raster page = text(200, 300);
  PagePlan plan = plan_page(page.view(), true);
  const Bytes code = encode_planned(page.view(), plan, best_vector_target());
  EXPECT_THAT(complaint(code, {200, 40, 1}), HasSubstr("out of bounds"));
  EXPECT_THAT(complaint(code, {70000, 1, 1}), HasSubstr("can have none"));
  EXPECT_THAT(complaint(code, page.shape(), {.matching = false}), HasSubstr("can have none"));

  plan.glyphs.lines.resize(1);
  plan.glyphs.lines[0].glyphs.resize(100, plan.glyphs.lines[0].glyphs[0]);
  const Bytes crowded = encode_planned(page.view(), plan, best_vector_target());
  EXPECT_THAT(complaint(crowded, {200, 60, 1}), HasSubstr("too many glyphs"));
}

TEST(BilevelMixDamage, RefusesAFarPelThatLiesAhead) {
  RangeEncoder coder;
  for (const bool bit : {false, true}) coder.code(0x8000, bit);  // No glyphs, a screen.
  code_uniform(coder, 256, 0);
  code_uniform(coder, 255, 127 - 7);
  code_uniform(coder, 128, 127);
  EXPECT_THAT(complaint(coder.finish(), {64, 64, 1}), HasSubstr("not yet decoded"));
}

TEST(BilevelMixDamage, RefusesACodeOfTheWrongLength) {
  const Raster page = noise({60, 40, 1});
  Bytes code = encode_bilevel_mix(page.view(), {});
  EXPECT_THAT(complaint(ByteView(code).first(code.size() / 2), page.shape()),
              HasSubstr("cut short"));
  code.push_back(0);
  EXPECT_THAT(complaint(code, page.shape()), HasSubstr("too long"));
}

// Nearly all damage leads to a bad glyph or a wrong length. The container's checksum has the rest.
TEST(BilevelMixDamage, NoticesFlippedBits) {
  const Raster page = text(120, 120);
  const Bytes code = encode_bilevel_mix(page.view(), {});
  std::mt19937 random(4);
  int noticed = 0;
  for (int trial = 0; trial < 60; ++trial) {
    Bytes damaged = code;
    damaged[random() % code.size()] ^= 1 << trial % 8;
    noticed += complaint(damaged, page.shape()).empty() ? 0 : 1;
  }
  EXPECT_GE(noticed, 50);
}

}  // namespace
}  // namespace qcodec::bilevel_mix
