#include "imageio/convert/convert.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <tiff.h>

#include <cmath>

#include <bit>

#include "imageio/test_sources.h"
#include "imageio/tiff/format.h"

namespace qcodec::sources {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

struct Export {
  Export(const std::vector<Page>& pages, std::string_view format, Aim aim = Aim::show) {
    Workers workers;
    MemoryStore output;
    notices = convert(MemoryPages(pages), page_run(0, pages.size()), *find_target(format), output,
                      workers, aim);
    file = output.take();
  }

  Bytes chunk(std::string_view type) const {
    for (const PngChunk& found : split_png(file)) {
      if (found.type == type) return found.data;
    }
    return {};
  }

  Bytes file;
  std::vector<std::string> notices;
};

std::string refusal(const Page& page, std::string_view format) {
  return error_of([&] { Export({page}, format); });
}

Page with_palette(Page page, bool gray) {
  page.info.photometric = Photometric::palette;
  for (int i = page.info.shape.max_sample; i >= 0; --i) {
    const std::uint16_t level = 257 * i;
    page.info.palette.push_back({level, level, gray ? level : std::uint16_t{0}});
  }
  return page;
}

Page with_resolution(Resolution resolution) {
  Page page = drawn_page(20, 10);
  page.info.resolution = resolution;
  return page;
}

std::vector<Page> assorted_pages() {
  std::vector<Page> pages = {drawn_page(70, 30), with_alpha(drawn_page(20, 9, 255)),
                             with_palette(noise_page(20, 9, 15), false), drawn_page(600, 500, 255)};
  for (const int depth : {1, 2, 5, 12, 16}) {
    pages.push_back(noise_page(21, 9, (1 << depth) - 1));
    pages.back().info.photometric =
        depth % 2 ? Photometric::min_is_black : Photometric::min_is_white;
  }
  pages.back().info.is_signed = true;
  pages[0].info.resolution = {{204, 1}, {98, 1}, ResolutionUnit::inch};
  pages[1].info.resolution = {{80, 1}, {77, 1}, ResolutionUnit::centimetre};
  pages[2].info.resolution = {{2, 1}, {1, 1}, ResolutionUnit::none};
  return pages;
}

TEST(Export, TiffHoldsEveryPage) {
  const std::vector<Page> pages = assorted_pages();
  const Bytes file = Export(pages, ".tif", Aim::keep).file;
  EXPECT_TRUE(read_tiff(file) == pages);
  EXPECT_EQ(tiff_tag(file, TIFFTAG_COMPRESSION), COMPRESSION_CCITTFAX4);

  const Trip trip(file);
  EXPECT_TRUE(trip.same_file());
  for (std::size_t i = 0; i < pages.size(); ++i) EXPECT_TRUE(trip.page(i) == pages[i]) << i;
}

TEST(Export, TiffTurnsBigWhenItMustOnThreads) {
  const std::vector<Page> pages = assorted_pages();
  Workers workers(2);
  MemoryStore output;
  const MemoryPages source(pages);
  Conversion conversion(source, page_run(0, pages.size()), workers, Aim::keep);
  tiff::write(conversion, output, 1000);
  EXPECT_EQ(output.bytes()[2], 43);
  EXPECT_TRUE(read_tiff(output.bytes()) == pages);
}

TEST(Export, ResolutionsAreKeptAndNoneInvented) {
  const auto physical = [](Resolution resolution) {
    return Export({with_resolution(resolution)}, ".png").chunk("pHYs");
  };
  EXPECT_THAT(physical({{204, 1}, {98, 1}, ResolutionUnit::inch}),
              ElementsAre(0, 0, 0x1F, 0x5F, 0, 0, 0x0F, 0x12, 1));
  EXPECT_THAT(physical({{1, 2}, {2, 1}, ResolutionUnit::centimetre}),
              ElementsAre(0, 0, 0, 50, 0, 0, 0, 200, 1));
  EXPECT_THAT(physical({{3, 2}, {1, 1}, ResolutionUnit::none}),
              ElementsAre(0, 0, 0, 3, 0, 0, 0, 2, 0));

  const auto through_tiff = [](const Page& page) {
    return Trip(Export({page}, ".tif").file).page().info.resolution;
  };
  const Resolution odd{{1204, 15}, {77, 2}, ResolutionUnit::centimetre};
  EXPECT_TRUE(through_tiff(with_resolution(odd)) == odd);
  EXPECT_TRUE(through_tiff(with_resolution({{8031, 1}, {3858, 1}, ResolutionUnit::metre})) ==
              (Resolution{{8031, 100}, {3858, 100}, ResolutionUnit::centimetre}));
  EXPECT_FALSE(through_tiff(drawn_page(8, 8)));
  EXPECT_TRUE(Export({drawn_page(8, 8)}, ".png").chunk("pHYs").empty());
}

TEST(Export, AResolutionThatDividesByZeroIsLeftOutOfAPng) {
  const Export png({with_resolution({{300, 0}, {300, 1}, ResolutionUnit::inch})}, ".png");
  EXPECT_TRUE(png.chunk("pHYs").empty());
  EXPECT_THAT(png.notices, ElementsAre(HasSubstr("divides by 0")));
}

TEST(Export, OddDepthsGoToPngByTheSbitRule) {
  for (int depth = 2; depth <= 16; ++depth) {
    Page page = noise_page(21, 9, (1 << depth) - 1);
    page.planes[0].span().set_sample(0, 0, page.info.shape.max_sample);
    const Export png({page}, ".png");
    const Page wide = read_png(png.file);
    const int shift = wide.info.shape.depth() - depth;
    EXPECT_EQ(wide.info.shape.depth(), static_cast<int>(std::bit_ceil(1U * depth)));
    EXPECT_EQ(png.chunk("sBIT"), Bytes(shift > 0 ? 1 : 0, depth));
    EXPECT_EQ(wide.planes[0].view().sample(0, 0), wide.info.shape.max_sample);
    EXPECT_TRUE(map_samples(wide, (1 << depth) - 1, [&](int v) { return v >> shift; }) == page);
  }
}

TEST(Export, AnOddMaximumIsNotRescaledWhereThePelsAreToBeKept) {
  const Page page = noise_page(21, 9, 1000);
  EXPECT_EQ(Export({page}, ".pgm").file, write_netpbm(page));
  const Page ten_bits = map_samples(page, 1023, [](int v) { return v; });
  const Bytes file = Export({page}, ".tif", Aim::keep).file;
  EXPECT_TRUE(read_tiff(file)[0] == ten_bits);
  EXPECT_EQ(tiff_tag(file, TIFFTAG_MAXSAMPLEVALUE), 1000);
  EXPECT_THAT(Export({page}, ".png", Aim::keep).notices, ElementsAre(HasSubstr("maximum of 1000")));
}

TEST(Export, AnOddMaximumIsShownAsWhite) {
  for (const auto [max_sample, full] : {std::array{100, 255}, std::array{1000, 65535}}) {
    const Page page = noise_page(21, 9, max_sample);
    const double factor = static_cast<double>(full) / max_sample;
    const Page shown = map_samples(
        page, full, [&](int v) { return static_cast<int>(std::lround(v * factor + 1e-6)); });
    const Export tiff({page}, ".tif");
    EXPECT_TRUE(read_tiff(tiff.file)[0] == shown);
    EXPECT_THAT(tiff.notices, ElementsAre(HasSubstr("spread reversibly")));
    EXPECT_TRUE(read_png(Export({page}, ".png").file) == shown);
  }
}

TEST(Export, AlphaIsLaidOnWhiteWhereItHasNoPlace) {
  Page page = map_samples(drawn_page(3, 1, 255), 255, [](int) { return 55; });
  page.add_extra(page.planes[0]);
  std::ranges::copy(Bytes{0, 51, 255}, page.planes[1].span().row(0));
  const Export pgm({page}, ".pgm");
  EXPECT_EQ(pgm.file, join({to_bytes("P5\n3 1\n255\n"), {255, 215, 55}}));
  EXPECT_THAT(pgm.notices, ElementsAre(HasSubstr("laid on white")));
}

TEST(Export, AColourPaletteWithAlphaBecomesRgba) {
  const Page page = with_alpha(with_palette(noise_page(5, 4, 255), false));
  const Export png({page}, ".png");
  EXPECT_EQ(png.chunk("IHDR").at(9), 6);
  EXPECT_EQ(Export({page}, ".pnm").file.at(1), '6');
}

TEST(Export, PolarityAndPalettesAreResolvedWhereTheyMustBe) {
  for (const int max_sample : {1, 255, 65535}) {
    Page page = noise_page(21, 9, max_sample);
    page.info.photometric = Photometric::min_is_white;
    const Page shades = map_samples(page, max_sample, [&](int v) { return max_sample - v; });
    EXPECT_EQ(Export({page}, ".pgm").file, write_netpbm(shades));
    EXPECT_TRUE(read_png(Export({page}, ".png").file) == shades);
  }
  const Page indexed = with_palette(noise_page(21, 9, 15), true);
  EXPECT_EQ(Export({indexed}, ".pnm").file,
            write_netpbm(map_samples(indexed, 255, [](int v) { return 15 - v; })));
  EXPECT_TRUE(read_png(Export({indexed}, ".png").file) == indexed);
}

TEST(Export, ARefusalNamesAFormatThatCan) {
  Page gray = drawn_page(8, 8, 255);
  EXPECT_EQ(refusal(gray, ".pbm"), "page 1 is gray, which PBM cannot hold; PGM, PNG or TIFF can");
  EXPECT_THAT(refusal(with_palette(gray, false), ".pgm"), HasSubstr("TIFF or PNG can"));
  gray.info.is_signed = true;
  EXPECT_THAT(refusal(gray, ".png"), HasSubstr("TIFF can"));
  EXPECT_THAT(refusal(gray, ".pgm"), HasSubstr("TIFF can"));
}

TEST(Export, SeveralPagesNeverBecomeTheFirstAlone) {
  const std::vector<Page> pages = {drawn_page(9, 5), drawn_page(4, 3, 255)};
  EXPECT_THAT(error_of([&] { Export(pages, ".png"); }), HasSubstr("`page`"));
  EXPECT_EQ(Export(pages, ".pnm").file, join({write_netpbm(pages[0]), write_netpbm(pages[1])}));
}

TEST(Export, ALostOrientationIsMentioned) {
  Page page = drawn_page(9, 5);
  page.info.orientation = 6;
  EXPECT_THAT(Export({page, page}, ".pbm").notices, ElementsAre(HasSubstr("orientation")));
}

}  // namespace
}  // namespace qcodec::sources
