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
#include "models/bilevel_mix/header.h"
#include "models/bilevel_mix/network_decider.h"
#include "models/bilevel_mix/test_documents.h"

namespace qcodec::bilevel_mix {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

Raster sketch(const std::vector<std::string>& rows) {
  return draw({static_cast<int>(rows[0].size()), static_cast<int>(rows.size()), 1},
              [&](int x, int y) { return rows[y][x] == '#'; });
}

class BilevelMix : public testing::Test {
 protected:
  static Raster decode(ByteView code, const RasterShape& shape,
                       const ModelSettings& settings = {}) {
    Raster page(shape);
    std::ranges::fill(page.span().data(), 0xFF);
    kBilevelMix2Model.decode(code, page.span(), settings);
    return page;
  }

  static std::size_t round_trip(const Raster& page, const ModelSettings& settings = {}) {
    const Bytes code = kBilevelMix2Model.encode(page.view(), settings).bytes;
    EXPECT_TRUE(decode(code, page.shape(), settings) == page)
        << page.shape().width << " by " << page.shape().height;
    return code.size();
  }

  static Bytes encode_planned(const Raster& page, const PagePlan& plan) {
    return new_coder().encode(page.view(), plan);
  }

  static std::string complaint(ByteView code, const RasterShape& shape, bool matching = true) {
    StripeCoder decoder = new_coder();
    return complaint_of(decoder, code, shape, matching);
  }
};

std::size_t glyph_count(const GlyphPlan& plan) {
  std::size_t count = 0;
  for (const GlyphLine& line : plan.lines) count += line.glyphs.size();
  return count;
}

TEST_F(BilevelMix, RoundTripsEveryShape) {
  for (const auto& [width, height] :
       {std::pair{1, 1}, {1, 3000}, {70000, 1}, {7, 9}, {8, 2}, {9, 30}, {65, 40}}) {
    round_trip(noise({width, height, 1}));
    round_trip(draw({width, height, 1}, [](int, int) { return true; }));
    round_trip(
        draw({width, height, 1}, [w = width](int x, int y) { return x == w - 1 && y % 9 == 0; }));
  }
}

TEST_F(BilevelMix, SpendsAlmostNothingOnABlankPage) {
  EXPECT_LE(round_trip(Raster({1728, 1000, 1})), 4U);
}

// A change here changes the format, or the encoder's choices.
TEST_F(BilevelMix, WritesTheSameBytesOnEveryTarget) {
  const Raster page = mixed_page();
  const PagePlan plan = plan_alone(page);
  ASSERT_TRUE(plan.has_glyphs && plan.screen);
  const auto summary = [](const Raster& raster, VectorTarget target) {
    const Bytes code = kBilevelMix2Model.encode(raster.view(), {.target = target}).bytes;
    EXPECT_TRUE(decode(code, raster.shape(), {.target = target}) == raster);
    return std::pair{code.size(), fingerprint(code)};
  };
  for (const VectorTarget target : supported_vector_targets()) {
    SCOPED_TRACE(name(target));
    EXPECT_THAT(summary(page, target), testing::Pair(314U, 3158857476U));
    EXPECT_THAT(summary(text(200, 150), target), testing::Pair(183U, 3463038314U));
  }
}

TEST_F(BilevelMix, MeasuresWhatItEncodes) {
  const Raster page = mixed_page();
  CostMap costs(149, 288, 160);
  kBilevelMix2Model.measure(page.view(), {}, {}, costs);
  const auto size = static_cast<double>(kBilevelMix2Model.encode(page.view(), {}).bytes.size());
  EXPECT_NEAR((costs.bits(0, 0) + costs.bits(0, 1)) / 8, size, 2);
  EXPECT_GT(costs.bits(0, 1), 0);
}

TEST_F(BilevelMix, GainsFromMatchingUnlessItIsOff) {
  const Raster page = text(400, 450);
  EXPECT_FALSE(new_coder().plan(page.view(), false).has_glyphs);
  EXPECT_LT(round_trip(page) * 10, round_trip(page, {.matching = false}) * 8);
}

TEST_F(BilevelMix, GivesThePageBackFromAPlanThatIsAllWrong) {
  const Raster page = text(200, 150);
  PagePlan plan = plan_alone(page);
  std::mt19937 random(3);
  for (GlyphLine& line : plan.glyphs.lines) {
    for (Glyph& glyph : line.glyphs)
      glyph.corner.x = random() % 2 == 0 ? 0 : 200 - plan.glyphs.founders[glyph.family].box.width;
  }
  plan.screen = Screen{.period = Screen::kMaxPeriod};
  for (int i = 0; i < Screen::kFarPels; ++i)
    plan.screen->far_pels[i] = {i % 2 == 0 ? -127 : 127, i == 0 ? 0 : -127 / i};
  EXPECT_TRUE(decode(encode_planned(page, plan), page.shape()) == page);
}

TEST(BilevelMixScreen, FindsTheDitherMatrix) {
  const PagePlan plan = plan_alone(halftone(256, 256, 11));
  ASSERT_TRUE(plan.screen);
  const Screen screen = plan.screen.value_or(Screen{});
  EXPECT_EQ(screen.period, 11);
  EXPECT_EQ(screen.far_pels[0].x % 11, 0);
  EXPECT_EQ(screen.far_pels[0].y % 11, 0);
  EXPECT_FALSE(plan_alone(text(400, 450)).screen);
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
  const GlyphPlan plan = plan_alone(page).glyphs;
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
  EXPECT_EQ(glyph_count(plan_alone(touching).glyphs), glyph_count(plan_alone(apart).glyphs));
}

TEST(BilevelMixMatcher, LeavesSpecksAndHugeComponentsAlone) {
  const Raster specks = draw({600, 600, 1}, [](int x, int y) { return x % 4 < 3 && y % 4 < 3; });
  const Raster grid = draw({600, 600, 1}, [](int x, int y) { return x % 20 == 0 || y % 20 == 0; });
  EXPECT_EQ(glyph_count(plan_alone(specks).glyphs), 0U);
  EXPECT_EQ(glyph_count(plan_alone(grid).glyphs), 0U);
}

// The boxes of these strokes cover the page dozens of times.
TEST_F(BilevelMix, KeepsOverlappingGlyphsWithinTheAllowance) {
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

TEST_F(BilevelMix, RefusesALineThatNamesNothing) {
  const auto complaint_about = [](int symbol) {
    RangeEncoder coder;
    const Table table = built_in_table();
    Memory memory(table.filters, best_vector_target());
    PelNetwork network(network_design(), table.weights, best_vector_target());
    network.start_page(false);
    PagePlan plan;
    plan.has_glyphs = true;
    HeaderCoder(coder, memory).code(plan);
    coder.code(0x8000, true);  // A line.
    NumberCoder(NetworkDecider(coder, network, memory.number_patterns()))
        .code(GlyphHistory().symbol(), symbol);
    return complaint(coder.finish(), {64, 64, 1});
  };
  EXPECT_THAT(complaint_about(0), HasSubstr("no glyphs"));
  EXPECT_THAT(complaint_about(1), HasSubstr("no founder"));
  EXPECT_THAT(complaint_about(2), HasSubstr("unknown family"));
}

TEST_F(BilevelMix, RefusesGlyphsThatTheStripeCannotHold) {
  const Raster page = text(200, 300);
  PagePlan plan = plan_alone(page);
  const Bytes code = encode_planned(page, plan);
  EXPECT_THAT(complaint(code, {200, 40, 1}), HasSubstr("out of bounds"));
  EXPECT_THAT(complaint(code, {70000, 1, 1}), HasSubstr("can have none"));
  EXPECT_THAT(complaint(code, page.shape(), false), HasSubstr("can have none"));

  plan.glyphs.lines.resize(1);
  plan.glyphs.lines[0].glyphs.resize(100, plan.glyphs.lines[0].glyphs[0]);
  const Bytes crowded = encode_planned(page, plan);
  EXPECT_THAT(complaint(crowded, {200, 60, 1}), HasSubstr("too many glyphs"));
}

TEST_F(BilevelMix, RefusesAFarPelThatLiesAhead) {
  RangeEncoder coder;
  for (const bool bit : {false, true}) coder.code(0x8000, bit);  // No glyphs, a screen.
  code_uniform(coder, 256, 0);
  code_uniform(coder, 255, 127 - 7);
  code_uniform(coder, 128, 127);
  EXPECT_THAT(complaint(coder.finish(), {64, 64, 1}), HasSubstr("not yet decoded"));
}

TEST_F(BilevelMix, RefusesACodeOfTheWrongLength) {
  const Raster page = noise({60, 40, 1});
  Bytes code = kBilevelMix2Model.encode(page.view(), {}).bytes;
  EXPECT_THAT(complaint(ByteView(code).first(code.size() / 2), page.shape()),
              HasSubstr("cut short"));
  code.push_back(0);
  EXPECT_THAT(complaint(code, page.shape()), HasSubstr("too long"));
}

// Nearly all damage leads to a bad glyph or a wrong length. The container's checksum has the rest.
TEST_F(BilevelMix, NoticesFlippedBits) {
  const Raster page = text(120, 120);
  const Bytes code = kBilevelMix2Model.encode(page.view(), {}).bytes;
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
