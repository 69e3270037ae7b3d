// Colour pages from sources, and back.

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <tiffio.h>

#include "imageio/test_sources.h"

namespace qcodec::sources {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

const Channels kRgb = {ColourSpace::rgb};
const Channels kRgba = {ColourSpace::rgb, Channel::alpha};
const Channels kCmyk = {ColourSpace::cmyk};

void expect_coded_as(const Page& page, const Bytes& source) {
  const Trip trip(source);
  EXPECT_TRUE(trip.same_file() && trip.all_coded());
  EXPECT_TRUE(trip.page().info.channels == page.info.channels);
  EXPECT_TRUE(trip.page().planes == page.planes);
}

Bytes ppm_of(const Page& page) {
  const RasterShape& shape = page.info.shape;
  Bytes file = to_bytes("P6\n" + std::to_string(shape.width) + " " + std::to_string(shape.height) +
                        "\n255\n");
  for (std::size_t pel = 0; pel < shape.pels(); ++pel) {
    for (const Raster& plane : page.planes) file.push_back(plane.view().data()[pel]);
  }
  return file;
}

TEST(ColourSource, EveryLayoutOfTiffIsCoded) {
  for (const Channels& channels : {kRgb, kRgba, kCmyk}) {
    for (const int max_sample : {1, 15, 255, 65535}) {
      const Page page = colour_page(75, 21, max_sample, channels);
      const int predictor = max_sample < 255 ? 1 : 2;
      for (const bool planar : {false, true}) {
        SCOPED_TRACE(testing::Message()
                     << channels.size() << " to " << max_sample << " " << planar);
        expect_coded_as(page,
                        write_tiff({{.page = page, .rows_per_strip = 8, .planar = planar}}, "wb"));
        expect_coded_as(page, write_tiff({{.page = page,
                                           .compression = COMPRESSION_LZW,
                                           .tile_size = 16,
                                           .predictor = predictor,
                                           .planar = planar}}));
      }
    }
  }
  const Page page = colour_page(75, 21, 255);
  for (const int compression : {COMPRESSION_PACKBITS, COMPRESSION_ADOBE_DEFLATE})
    expect_coded_as(page, write_tiff({{page, compression}}));
}

TEST(ColourSource, PngAndPpmAreCoded) {
  for (const Channels& channels : {kRgb, kRgba}) {
    for (const int max_sample : {255, 65535}) {
      const Page page = colour_page(75, 21, max_sample, channels);
      for (const bool interlaced : {false, true})
        expect_coded_as(page, write_png(page, false, interlaced));
    }
  }
  expect_coded_as(colour_page(1100, 3, 255), ppm_of(colour_page(1100, 3, 255)));
}

TEST(ColourSource, OneTintedPelAtTheEndMakesAPageColour) {
  const Page gray = drawn_page(40, 30, 255);
  Page expected{gray.info, {gray.planes[0], gray.planes[0], gray.planes[0]}};
  expected.info.channels = kRgb;
  expected.planes[2].span().set_sample(39, 29, gray.planes[0].view().sample(39, 29) ^ 1);
  for (const bool planar : {false, true})
    expect_coded_as(expected,
                    write_tiff({{.page = gray, .rgb = true, .tinted = true, .planar = planar}}));
}

TEST(ColourSource, AScanIsCodedAndAScreenshotIsCarried) {
  const Trip scan(ppm_of(colour_page(300, 200, 255)), {});
  EXPECT_TRUE(scan.same_file() && scan.all_coded());
  EXPECT_EQ(scan.qci[4], 3);

  // A few glyphs, over and over.
  const Page glyphs = noise_page(48, 30, 255);
  Page screen = colour_page(300, 200, 255);
  for (int plane = 0; plane < 3; ++plane) {
    for (int y = 0; y < 200; ++y) {
      for (int x = 0; x < 300; ++x)
        screen.planes[plane].span().set_sample(
            x, y, glyphs.planes[0].view().sample(x % 48, y % 10 + 10 * plane));
    }
  }
  for (const Bytes& source : {ppm_of(screen), write_png(screen)}) {
    const Trip trip(source, {});
    EXPECT_TRUE(trip.same_file());
    EXPECT_EQ(trip.report.coded_pages, 0U);
    EXPECT_THAT(trip.report.notices, ElementsAre());
    EXPECT_EQ(trip.convert(".pnm"), ppm_of(screen));
  }
}

TEST(ColourSource, ABilevelModelLeavesItCarried) {
  EncodeOptions options;
  options.coding.model = ModelId::seven_pel;
  const Trip trip(write_tiff({{drawn_page(90, 70)}, {colour_page(40, 30, 255)}}), options);
  EXPECT_TRUE(trip.same_file());
  EXPECT_THAT(trip.report.notices, ElementsAre(HasSubstr("page 2 is carried as bytes (colour")));
}

TEST(ColourSource, PelsOnlyKeepsKnownColoursAndRefusesOthers) {
  EncodeOptions options;
  options.pels_only = true;
  for (const Channels& channels : {kRgb, kRgba, kCmyk}) {
    const Page page = colour_page(40, 30, 65535, channels);
    expect_coded_as(page, Trip(write_tiff({{page, COMPRESSION_ZSTD}}), options).restored);
  }
  const Bytes lab = write_tiff({{colour_page(40, 30, 255, Channels::foreign(3))}});
  EXPECT_THAT(encoding_error(lab, options), HasSubstr("only its source's format describes"));
}

TEST(ColourSource, OtherColoursAreCodedAndConvertAsLibtiffShowsThem) {
  for (const Channels& channels : {Channels::foreign(3), kCmyk}) {
    const Page page = colour_page(40, 30, 255, channels);
    const Trip trip(write_tiff({{drawn_page(20, 9)}, {page, COMPRESSION_LZW}}));
    EXPECT_TRUE(trip.same_file() && trip.all_coded());
    EXPECT_EQ(trip.convert(".pnm", {1}), show_tiff(trip.source, 1));
    EXPECT_EQ(show_tiff(trip.convert(".tif", {1})), show_tiff(trip.source, 1));
  }
}

TEST(ColourSource, APageTakenOutOfATiffKeepsItsTags) {
  RawPage page = raw_page(2, 1, 8, 1, {{1, 2, 3, 4, 5, 6}});
  page.tags[TIFFTAG_SAMPLESPERPIXEL] = {3};
  page.tags[TIFFTAG_PHOTOMETRIC] = {PHOTOMETRIC_RGB};
  page.tags[TIFFTAG_THRESHHOLDING] = {3};
  const Trip trip(write_raw_tiff({page, page}));
  EXPECT_TRUE(trip.all_coded());
  const Bytes taken = trip.convert(".tif", {1});
  EXPECT_EQ(tiff_tag(taken, TIFFTAG_THRESHHOLDING), 3);
  EXPECT_EQ(read_first_strip(taken), page.strips[0]);
}

}  // namespace
}  // namespace qcodec::sources
