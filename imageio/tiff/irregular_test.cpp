// TIFF files that break the rules, or use their corners.

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <tiff.h>

#include <bit>

#include "imageio/streams/deflate/test_streams.h"
#include "imageio/test_sources.h"

namespace qcodec::sources {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

RawPage gray_row(Bytes samples, int width = 0) {
  const int size = static_cast<int>(samples.size());
  return raw_page(width > 0 ? width : size, 1, 8, COMPRESSION_NONE, {std::move(samples)});
}

Bytes pgm_row(const Bytes& samples) {
  return join({to_bytes("P5\n" + std::to_string(samples.size()) + " 1\n255\n"), samples});
}

Trip coded(const Bytes& source) {
  Trip trip(source);
  EXPECT_TRUE(trip.same_file() && trip.all_coded());
  return trip;
}

Trip coded(const RawPage& page) { return coded(write_raw_tiff({page})); }

// write_raw_tiff makes every value a LONG.
void set_type(Bytes& file, int tag, int type, std::uint32_t count = 1) {
  for (std::size_t at = load_little_endian<std::uint32_t>(&file[4]) + 2;; at += 12) {
    if (load_little_endian<std::uint16_t>(&file.at(at)) != tag) continue;
    file[at + 2] = type;
    return store_little_endian(&file[at + 4], count);
  }
}

TEST(IrregularTiff, AColourMapMayHave8BitsOrTheWrongLength) {
  for (const std::uint32_t scale : {1, 257}) {
    for (const std::uint32_t entries : {4, 16, 256}) {
      RawPage page = raw_page(4, 1, 4, COMPRESSION_NONE, {{0x01, 0x23}});
      page.tags[TIFFTAG_PHOTOMETRIC] = {PHOTOMETRIC_PALETTE};
      for (std::uint32_t i = 0; i < 3 * entries; ++i)
        page.tags[TIFFTAG_COLORMAP].push_back(i % entries % 4 * 50 * scale);
      EXPECT_EQ(coded(page).convert(".pgm"), pgm_row({0, 50, 100, 150})) << scale << " " << entries;
    }
  }
}

TEST(IrregularTiff, ASecondBandIsAlphaOnlyIfItSaysSo) {
  RawPage page = gray_row({40, 51, 40, 255}, 2);
  page.tags[TIFFTAG_PHOTOMETRIC] = {PHOTOMETRIC_MINISBLACK};
  page.tags[TIFFTAG_SAMPLESPERPIXEL] = {2};
  for (const auto [kind, shown] :
       {std::array{EXTRASAMPLE_UNSPECIFIED, 40}, std::array{EXTRASAMPLE_ASSOCALPHA, 40 + 204},
        std::array{EXTRASAMPLE_UNASSALPHA, 8 + 204}}) {
    page.tags[TIFFTAG_EXTRASAMPLES] = {static_cast<std::uint32_t>(kind)};
    const Trip trip = coded(page);
    EXPECT_EQ(trip.convert(".pgm"), pgm_row({static_cast<std::uint8_t>(shown), 40}));
    EXPECT_THAT(trip.conversion_notices(".pgm"), testing::Not(IsEmpty()));
    EXPECT_TRUE(Trip(trip.convert(".tif")).page() == trip.page());
  }
}

TEST(IrregularTiff, EachImageOfAnImageJStackIsAPage) {
  RawPage page = gray_row(to_bytes("abcdefghijkl"), 4);
  page.tags[TIFFTAG_STRIPBYTECOUNTS] = {4};
  const Bytes text = to_bytes("ImageJ=1.5\nimages=9\n");  // More than there are.
  for (std::size_t i = 0; i < text.size(); i += 4)
    page.tags[TIFFTAG_IMAGEDESCRIPTION].push_back(load_little_endian<std::uint32_t>(&text[i]));
  Bytes source = write_raw_tiff({page});
  set_type(source, TIFFTAG_IMAGEDESCRIPTION, TIFF_ASCII, text.size());
  const Trip trip = coded(source);
  ASSERT_GE(trip.report.pages, 3U);
  EXPECT_EQ(trip.convert(".pgm", {2}), pgm_row(to_bytes("ijkl")));
}

TEST(IrregularTiff, EachSliceOfAVolumeIsAPage) {
  RawPage page = raw_page(4, 1, 8, COMPRESSION_NONE, {to_bytes("abcd"), to_bytes("efgh")});
  page.tags[TIFFTAG_IMAGEDEPTH] = {2};
  EXPECT_EQ(coded(page).convert(".pgm", {}),
            join({pgm_row(to_bytes("abcd")), pgm_row(to_bytes("efgh"))}));
}

TEST(IrregularTiff, ThumbnailsAreLeftOutUnlessNamed) {
  RawPage thumbnail = gray_row({9});
  thumbnail.tags[TIFFTAG_SUBFILETYPE] = {FILETYPE_REDUCEDIMAGE};
  const Bytes source = write_raw_tiff({thumbnail, gray_row({1, 2})});
  for (const Trip& trip : {coded(source), Trip(source, {})}) {
    EXPECT_EQ(trip.convert(".pgm", {}), pgm_row({1, 2}));
    EXPECT_THAT(trip.conversion_notices(".pdf"), Contains(HasSubstr("page 1: a thumbnail")));
    EXPECT_EQ(trip.convert(".pgm", {0}), pgm_row({9}));
  }
  EXPECT_EQ(coded(thumbnail).convert(".pgm", {}), pgm_row({9}));
}

TEST(IrregularTiff, ABrokenChainKeepsItsSoundPages) {
  const Bytes sound = write_raw_tiff({gray_row({1, 2})});
  const Bytes unlinked(sound.begin(), sound.end() - 4);
  Bytes past_the_end = unlinked;
  append_little_endian<std::uint32_t>(past_the_end, 5000);
  Bytes to_an_empty_one = unlinked;
  append_little_endian<std::uint32_t>(to_an_empty_one, sound.size());
  append(to_an_empty_one, Bytes(6));
  for (const Bytes& source : {unlinked, past_the_end, to_an_empty_one}) {
    const Trip trip = coded(source);
    EXPECT_EQ(trip.convert(".pgm", {}), pgm_row({1, 2}));
    EXPECT_THAT(trip.report.notices, ElementsAre(HasSubstr("directory")));
  }
}

TEST(IrregularTiff, ATagBeyondTheEndIsNoticed) {
  RawPage page = gray_row({1, 2});
  page.tags[TIFFTAG_SOFTWARE] = {9000};
  Bytes source = write_raw_tiff({page});
  set_type(source, TIFFTAG_SOFTWARE, TIFF_ASCII, 20);
  EXPECT_THAT(coded(source).report.notices, ElementsAre(HasSubstr("tag 305")));
}

TEST(IrregularTiff, WhatLibtiffPutsRightIsCoded) {
  RawPage miscounted = gray_row({1, 2, 3, 4});
  miscounted.tags[TIFFTAG_STRIPBYTECOUNTS] = {1};
  EXPECT_EQ(coded(miscounted).convert(".pgm"), pgm_row({1, 2, 3, 4}));

  RawPage one_ink = gray_row({0, 55});
  one_ink.tags[TIFFTAG_PHOTOMETRIC] = {PHOTOMETRIC_SEPARATED};
  EXPECT_EQ(coded(one_ink).convert(".pgm"), pgm_row({255, 200}));

  RawPage sparse = gray_row({7, 8}, 4);
  sparse.tags[TIFFTAG_TILEWIDTH] = {2};
  sparse.tags[TIFFTAG_TILELENGTH] = {1};
  sparse.tags[TIFFTAG_STRIPOFFSETS] = {0, 8};
  sparse.tags[TIFFTAG_STRIPBYTECOUNTS] = {0, 2};
  EXPECT_EQ(coded(sparse).convert(".pgm"), pgm_row({0, 0, 7, 8}));
}

TEST(IrregularTiff, PackBitsWithShorterPacketsCostsLittle) {
  const auto size_with_runs_of = [](int run) {
    Bytes code;
    for (int i = 0; i < 8 * 500; ++i) append(code, Bytes{static_cast<std::uint8_t>(257 - run), 7});
    const Trip trip(write_raw_tiff({raw_page(8 * run, 500, 8, COMPRESSION_PACKBITS, {code})}), {});
    EXPECT_TRUE(trip.same_file() && trip.all_coded());
    return trip.qci.size();
  };
  EXPECT_LE(size_with_runs_of(127), size_with_runs_of(128) + 8);
}

TEST(IrregularTiff, OneBadStripCostsOnlyItsOwnRows) {
  RawPage page = raw_page(2, 4, 8, COMPRESSION_PACKBITS, {{3, 1, 2, 3, 4}, {1, 5, 6, 9}});
  page.tags[TIFFTAG_ROWSPERSTRIP] = {2};
  const Trip trip = coded(page);
  EXPECT_EQ(trip.convert(".pgm"), join({to_bytes("P5\n2 4\n255\n"), {1, 2, 3, 4, 5, 6, 255, 255}}));
  EXPECT_THAT(trip.report.notices, Contains(HasSubstr("1 bad row")));
  EXPECT_THAT(trip.conversion_notices(".png"), ElementsAre(HasSubstr("1 bad row")));
}

TEST(IrregularTiff, DataBeyondTheRowsCountsAgainstTheMemoryLimit) {
  const std::vector<Bytes> strips(20, deflate::zlib_stream(Bytes(60'000)));
  RawPage page = raw_page(8, 20, 8, COMPRESSION_ADOBE_DEFLATE, strips);
  page.tags[TIFFTAG_ROWSPERSTRIP] = {1};
  coded(page);
  EncodeOptions options = always_coded();
  options.limits.max_page_bytes = 1 << 20;
  const Trip trip(write_raw_tiff({page}), options);
  EXPECT_TRUE(trip.same_file());
  EXPECT_THAT(trip.report.notices, Contains(HasSubstr("page 1 is carried as bytes")));
}

TEST(IrregularTiff, AResolutionOfAnyTypeCountsButNotOneDpi) {
  const auto with_resolution = [](std::uint32_t value, int type) {
    RawPage page = gray_row({1, 2});
    page.tags[TIFFTAG_XRESOLUTION] = page.tags[TIFFTAG_YRESOLUTION] = {value};
    Bytes source = write_raw_tiff({page});
    for (const int tag : {TIFFTAG_XRESOLUTION, TIFFTAG_YRESOLUTION}) set_type(source, tag, type);
    return coded(source);
  };
  EXPECT_TRUE(
      with_resolution(std::bit_cast<std::uint32_t>(200.5F), TIFF_FLOAT).page().info.resolution ==
      (Resolution{{401, 2}, {401, 2}, ResolutionUnit::inch}));
  const Trip unknown = with_resolution(1, TIFF_LONG);
  EXPECT_FALSE(unknown.page().info.resolution);
  EXPECT_THAT(unknown.report.notices, ElementsAre(HasSubstr("1 dpi")));
}

TEST(IrregularTiff, StalePaddingCostsLittle) {
  constexpr int kSide = 144;
  constexpr int kTile = 64;
  const Page page = noise_page(kSide, kSide, 255);
  std::vector<Bytes> tiles;
  Bytes buffer(std::size_t{kTile} * kTile);
  for (int top = 0; top < kSide; top += kTile) {
    for (int left = 0; left < kSide; left += kTile) {
      for (int y = 0; y < std::min(kTile, kSide - top); ++y) {
        std::copy_n(page.planes[0].view().row(top + y) + left, std::min(kTile, kSide - left),
                    &buffer[y * kTile]);
      }
      tiles.push_back(buffer);
    }
  }
  RawPage tiled = raw_page(kSide, kSide, 8, COMPRESSION_NONE, tiles);
  tiled.tags[TIFFTAG_TILEWIDTH] = tiled.tags[TIFFTAG_TILELENGTH] = {kTile};
  const Trip trip(write_raw_tiff({tiled}), {});
  EXPECT_TRUE(trip.same_file() && trip.page() == page);
  EXPECT_LT(trip.qci.size(), Trip(write_netpbm(page), {}).qci.size() + 300);
}

TEST(IrregularTiff, APaletteInNoOrderCostsLittle) {
  const Page gray = drawn_page(300, 200, 255);
  Page shuffled = map_samples(gray, 255, [](int level) { return level * 101 % 256; });
  shuffled.info.photometric = Photometric::palette;
  for (int i = 0; i < 256; ++i)
    shuffled.info.palette.push_back({static_cast<std::uint16_t>(i * 257), 0, 0});
  EXPECT_LT(Trip(write_tiff({{shuffled}}), {}).qci.size(),
            1.1 * Trip(write_tiff({{gray}}), {}).qci.size());
}

TEST(ForeignTiff, IsCarriedAndConvertsThroughLibtiff) {
  for (const int compression : {COMPRESSION_ZSTD, COMPRESSION_LZMA}) {
    for (const Page& page :
         {drawn_page(70, 50), drawn_page(70, 50, 255), drawn_page(70, 50, 65535)}) {
      const Bytes source =
          write_tiff({{.page = page, .compression = compression, .tile_size = 32}}, "wb");
      const Trip trip(source, {});
      EXPECT_TRUE(trip.same_file() && trip.report.stored);
      EXPECT_THAT(trip.report.notices, Contains(HasSubstr("`pels_only`")));
      EXPECT_EQ(trip.convert(".pnm"), write_netpbm(page));
    }
  }
  const Bytes jpeg = write_tiff({{drawn_page(64, 48, 255), COMPRESSION_JPEG}});
  EXPECT_EQ(Trip(jpeg).convert(".ppm"), show_tiff(jpeg));
}

TEST(ForeignTiff, LzwOfTheObsoleteKindConverts) {
  // Clear, 1, 2, 3, End: nine bits each, lowest first.
  const Trip trip(
      write_raw_tiff({raw_page(3, 1, 8, COMPRESSION_LZW, {{0x00, 0x03, 0x08, 0x18, 0x10, 0x10}})}));
  EXPECT_TRUE(trip.same_file());
  EXPECT_EQ(trip.convert(".pgm"), pgm_row({1, 2, 3}));
  EXPECT_THAT(trip.conversion_notices(".pgm"), Contains(HasSubstr("libtiff: Old-style LZW")));
}

TEST(ForeignTiff, ColourConvertsAsColour) {
  const Page gray = drawn_page(40, 30, 255);
  RawPage inks = gray_row({255, 0, 0, 0, 0, 0, 0, 55}, 2);
  inks.tags[TIFFTAG_SAMPLESPERPIXEL] = {4};
  inks.tags[TIFFTAG_PHOTOMETRIC] = {PHOTOMETRIC_SEPARATED};
  for (const Bytes& source :
       {write_raw_tiff({inks}), write_tiff({{.page = gray, .rgb = true, .tinted = true}}),
        write_tiff({{.page = gray,
        .compression = COMPRESSION_ZSTD,
        .rgb = true,
        .tinted = true,
        .planar = true}})}) {
    const Trip trip(source);
    EXPECT_EQ(trip.convert(".pnm"), show_tiff(source));
    EXPECT_EQ(Trip(trip.convert(".png")).convert(".pnm"), show_tiff(source));
    EXPECT_EQ(show_tiff(Trip(trip.convert(".ppm")).convert(".tif")), show_tiff(source));
    EXPECT_THAT(error_of([&] { trip.convert(".pgm"); }), HasSubstr("is in colour"));
  }
}

}  // namespace
}  // namespace qcodec::sources
