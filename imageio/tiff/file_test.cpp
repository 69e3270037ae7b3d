// TIFF files as people have them.

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <tiff.h>

#include "imageio/streams/deflate/test_streams.h"
#include "imageio/test_sources.h"

namespace qcodec::sources {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr int kNone = COMPRESSION_NONE;
constexpr int kRle = COMPRESSION_CCITTRLE;
constexpr int kG3 = COMPRESSION_CCITTFAX3;
constexpr int kG4 = COMPRESSION_CCITTFAX4;
constexpr int kLzw = COMPRESSION_LZW;
constexpr int kPackBits = COMPRESSION_PACKBITS;
constexpr int kDeflate = COMPRESSION_ADOBE_DEFLATE;

void expect_same_file(const Bytes& source, const Page& page) {
  const Trip trip(source);
  EXPECT_TRUE(trip.same_file());
  EXPECT_TRUE(trip.all_coded());
  EXPECT_THAT(trip.report.notices, IsEmpty());
  EXPECT_TRUE(trip.page() == page);
}

void expect_same_file(const TiffPage& spec, const char* mode = "wl") {
  SCOPED_TRACE(testing::Message() << "compression " << spec.compression << ", depth "
                                  << spec.page.info.shape.depth() << ", " << mode);
  expect_same_file(write_tiff({spec}, mode), spec.page);
}

// Pels as libtiff reads them.
void expect_same_file(const RawPage& page) {
  const Bytes source = write_raw_tiff({page});
  expect_same_file(source, read_tiff(source)[0]);
}

void expect_carried(const RawPage& page, const char* reason) {
  const Trip trip(write_raw_tiff({page, raw_page(8, 1, 1, kNone, {{0x0F}})}));
  EXPECT_TRUE(trip.same_file());
  EXPECT_EQ(trip.report.coded_pages, 1U);
  EXPECT_THAT(trip.report.notices, ElementsAre(HasSubstr(reason)));
}

Bytes bytes_of(const Page& page) {
  const ByteView bytes = page.planes[0].view().data();
  return {bytes.begin(), bytes.end()};
}

TEST(TiffFile, G4IsNeverInvertedOrMirrored) {
  const Page white = drawn_page(403, 300);
  const Page black = map_samples(white, 1, [](int pel) { return 1 - pel; });
  const double size = Trip(write_tiff({{white, kG4}}), {}).qci.size();
  for (const Page& page : {white, black}) {
    for (const char* mode : {"wl", "wb", "wl8", "wb8"}) {
      for (const int fill_order : {1, 2}) {
        const Trip trip(
            write_tiff({{.page = page, .compression = kG4, .fill_order = fill_order}}, mode), {});
        EXPECT_TRUE(trip.same_file() && trip.all_coded());
        EXPECT_EQ(trip.convert(".pbm"), write_netpbm(white));
        EXPECT_TRUE(read_png(trip.convert(".png")) == black);
        EXPECT_NEAR(trip.qci.size(), size, 40);  // The directories differ.
      }
    }
  }
}

TEST(TiffFile, OneBitPalettesKeepTheirOrder) {
  const PaletteEntry black = {0, 0, 0};
  const PaletteEntry white = {65535, 65535, 65535};
  const Page print = drawn_page(403, 300);
  const double size = Trip(write_tiff({{print}}), {}).qci.size();
  for (const bool black_first : {false, true}) {
    Page page = map_samples(print, 1, [&](int pel) { return pel != black_first; });
    page.info.photometric = Photometric::palette;
    page.info.palette = black_first ? std::vector{black, white} : std::vector{white, black};
    expect_same_file({page});
    const Trip trip(write_tiff({{page}}), {});
    EXPECT_NEAR(trip.qci.size(), size, 60);
    EXPECT_EQ(trip.convert(".pnm"), write_netpbm(print));
    EXPECT_TRUE(read_png(trip.convert(".png")) == page);
  }
}

TEST(TiffFile, SixteenBitsInEitherOrder) {
  for (const char* mode : {"wl", "wb"}) {
    for (const int fill_order : {1, 2}) {
      const Page page = drawn_page(37, 21, 65535);
      expect_same_file({.page = page, .fill_order = fill_order}, mode);
      expect_same_file(
          {.page = page, .compression = kLzw, .fill_order = fill_order, .predictor = 2}, mode);
    }
  }
}

TEST(TiffFile, DefaultsApplyAndAbsentTagsStayAbsent) {
  const Page page = drawn_page(30, 20);
  for (const std::vector<std::uint32_t>& sizes : {std::vector{0U}, std::vector<std::uint32_t>{}}) {
    RawPage bare = raw_page(30, 20, 1, kNone, {bytes_of(page)});
    for (const int tag : {TIFFTAG_BITSPERSAMPLE, TIFFTAG_COMPRESSION}) bare.tags.erase(tag);
    bare.tags[TIFFTAG_STRIPBYTECOUNTS] = sizes;
    expect_same_file(write_raw_tiff({bare}), page);

    RawPage fax = raw_page(8, 2, 1, kG4, {from_bits("001 1011 011 1 1")});
    fax.tags[TIFFTAG_STRIPBYTECOUNTS] = sizes;
    const Trip trip(write_raw_tiff({fax}));
    EXPECT_TRUE(trip.same_file() && trip.all_coded());
    EXPECT_THAT(bytes_of(trip.page()), ElementsAre(0x0F, 0x0F));
  }
}

TEST(TiffFile, StripsTilesAndPaddingReturn) {
  for (const int compression : {kNone, kPackBits, kLzw, kRle, kG3, kG4}) {
    for (const int depth : {1, 3, 8}) {
      if (depth > 1 && compression >= kRle && compression <= kG4) continue;
      const Page page = drawn_page(45, 37, (1 << depth) - 1);
      for (const std::uint8_t padding : {0x00, 0xA7}) {
        expect_same_file(
            {.page = page, .compression = compression, .rows_per_strip = 5, .padding = padding});
        expect_same_file(
            {.page = page, .compression = compression, .tile_size = 16, .padding = padding});
      }
    }
  }
}

TEST(TiffFile, EveryFaxRunAndOptionReturns) {
  // Row y has y white pels and then black ones, so that every code of both colours appears.
  Page page = map_samples(drawn_page(5300, 1), 1, [](int) { return 0; });
  page.info.shape.height = 150;
  page.planes[0] = Raster(page.info.shape);
  for (int y = 0; y < 150; ++y) {
    const int run = y < 64 ? y : (y - 63) * 64 % 2650;
    for (int x = run; x < 2 * run + 1; ++x) page.planes[0].span().set_sample(x, y, 1);
  }
  for (const int options : {0, 1, 4, 5}) {
    expect_same_file({.page = page, .compression = kG3, .t4_options = options});
    expect_same_file({.page = noise_page(99, 40, 1), .compression = kG3, .t4_options = options});
  }
  expect_same_file({page, kG4});
  expect_same_file({noise_page(99, 40, 1), kG4});
}

TEST(TiffFile, OtherFaxEncodersAreCorrected) {
  // Horizontal mode where vertical is prescribed, a needless empty run, and no EOFB.
  expect_same_file(raw_page(8, 3, 1, kG4, {from_bits("001 1011 011  001 1011 011  1 1")}));
  expect_same_file(raw_page(8, 1, 1, kRle, {from_bits("0111 0000110111 0111 011")}));
  expect_same_file(raw_page(8, 2, 1, kRle, {from_bits("1011 011 1  10011 101")}));

  // An empty black run, to which the next row refers.
  expect_same_file(raw_page(8, 2, 1, kG4, {from_bits("001 1011 0000110111 1  010 1 1")}));

  // Fill as a modem would need it, rows in one dimension at will, and RTC.
  const std::string eol = "000000000001";
  const std::string row_1d = eol + "1 1011 011";
  const std::string row_2d = eol + "0 1 1";
  std::string code = row_1d + row_2d + std::string(70, '0') + row_1d + "000" + row_1d + row_2d;
  for (int i = 0; i < 6; ++i) code += eol + "1";
  RawPage page = raw_page(8, 5, 1, kG3, {from_bits(code)});
  page.tags[TIFFTAG_GROUP3OPTIONS] = {1};
  expect_same_file(page);
}

TEST(TiffFile, OtherPackBitsEncodersAreCorrected) {
  expect_same_file(raw_page(6, 1, 8, kPackBits, {{5, 1, 1, 2, 3, 3, 4}}));
  expect_same_file(raw_page(6, 1, 8, kPackBits, {{0, 1, 0xFF, 2, 0x80, 0, 3, 1, 7, 7}}));

  // Packets that go on into the next row, which libtiff reads only strip by strip.
  const Trip trip(write_raw_tiff({raw_page(3, 3, 8, kPackBits, {{0xFD, 9, 4, 1, 2, 3, 4, 5}})}));
  EXPECT_TRUE(trip.same_file() && trip.all_coded());
  EXPECT_THAT(bytes_of(trip.page()), ElementsAre(9, 9, 9, 9, 1, 2, 3, 4, 5));
}

TEST(TiffFile, LzwReturnsWhereverItsTableWasCleared) {
  expect_same_file({noise_page(200, 100, 255), kLzw});
  expect_same_file({map_samples(drawn_page(300, 200), 255, [](int) { return 7; }), kLzw});
  const std::string clear = "100000000";
  expect_same_file(raw_page(
      5, 1, 8, kLzw, {from_bits(clear + "000000001 100000010" + clear + "000000010 000000011")}));
}

TEST(TiffFile, WhatCannotBeReproducedIsCarried) {
  // LZW that never uses its table, but ends as ours does: only a trial shows the difference.
  std::string code;
  for (int i = 0; i < 400; ++i) code += i % 200 == 0 ? "100000000 000000101" : "000000101";
  const Bytes source = write_raw_tiff({raw_page(20, 20, 8, kLzw, {from_bits(code + "100000001")})});
  for (const bool verify : {true, false}) {
    const Trip trip(source, {.coding = {}, .limits = {}, .verify = verify});
    EXPECT_TRUE(trip.same_file() && trip.report.stored);
    EXPECT_THAT(trip.report.notices,
                ElementsAre(HasSubstr("cannot be reproduced"), HasSubstr("`pels_only`")));
    EXPECT_TRUE(trip.page() == read_tiff(source)[0]);
  }
  const Trip insisted(source);
  EXPECT_TRUE(insisted.same_file() && insisted.all_coded());
}

TEST(TiffFile, TheCheckNeverChangesTheBytes) {
  const Bytes source =
      write_tiff({{.page = drawn_page(300, 200, 255), .compression = kLzw, .rows_per_strip = 50}});
  EXPECT_EQ(Trip(source, {}).qci, Trip(source, {.coding = {}, .limits = {}, .verify = false}).qci);
}

TEST(TiffFile, OrientationIsKeptAndPelsAreNotTurned) {
  Page page = drawn_page(40, 24);
  for (page.info.orientation = 2; page.info.orientation <= 8; ++page.info.orientation) {
    expect_same_file({page, kG4});
    const Trip trip(write_tiff({{page, kG4}}));
    EXPECT_TRUE(read_tiff(trip.convert(".tif"))[0] == page);
    EXPECT_EQ(Trip(trip.convert(".png")).page().info.orientation, page.info.orientation);
  }
}

TEST(TiffFile, UnknownTagsAndStrayBytesReturn) {
  RawPage page = raw_page(30, 20, 1, kNone, {bytes_of(drawn_page(30, 20))});
  for (const int tag : {326, 327, 328, 34908, 34909, 34910, 34911}) page.tags[tag] = {2};
  page.tags[TIFFTAG_PAGENUMBER] = {0, 1};
  page.tags[TIFFTAG_EXIFIFD] = {0x7FFFFFFF};
  page.tags[TIFFTAG_ICCPROFILE] = {0x20424752, 1, 2, 3};
  page.tags[65000] = {7, 8, 9};
  const Bytes later_image = bytes_of(drawn_page(30, 20, 1, 2));
  testing::internal::CaptureStderr();
  expect_same_file(join({write_raw_tiff({page}), later_image, to_bytes("the end")}),
                   drawn_page(30, 20));
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

TEST(TiffFile, MixedPagesAllReturnOnThreads) {
  const Page gray = drawn_page(64, 48, 255);
  const std::vector<TiffPage> pages = {
      {drawn_page(200, 90), kG4},
      {.page = gray, .rgb = true, .tinted = true},
      {.page = gray, .compression = kLzw, .rgb = true, .tinted = true, .planar = true},
      {gray, COMPRESSION_JPEG},
      {drawn_page(31, 17, 4095), kPackBits}};
  const Trip trip(write_tiff(pages), {});
  EXPECT_TRUE(trip.same_file());
  EXPECT_THAT(trip.report.notices, testing::IsEmpty());
  EXPECT_TRUE(trip.page(4) == pages[4].page);
  EXPECT_EQ(Trip(trip.source, {}, 3).qci, trip.qci);

  RawPage floats = raw_page(1, 1, 32, kNone, {Bytes(4)});
  floats.tags[TIFFTAG_SAMPLEFORMAT] = {3};
  EXPECT_THAT(error_of([&] { Trip(write_raw_tiff({floats})).convert(".png"); }),
              HasSubstr("samples), so only TIFF can hold it"));
  expect_carried(floats, "floating-point");
}

TEST(TiffFile, ACarriedPageCanBeTakenOutAsTiff) {
  const Page gray = drawn_page(40, 30, 65535);
  const TiffPage colour = {.page = gray, .tile_size = 16, .rgb = true, .tinted = true};
  for (const char* mode : {"wl", "wb", "wb8"}) {
    const Trip trip(write_tiff(
        {{drawn_page(20, 9), kG4}, {gray}, colour, {drawn_page(64, 48, 255), COMPRESSION_JPEG}},
        mode));
    const Bytes tiles = trip.convert(".tif", {2});
    EXPECT_EQ(tiff_tag(tiles, TIFFTAG_PHOTOMETRIC), PHOTOMETRIC_RGB);
    EXPECT_EQ(read_first_tile(tiles), read_first_tile(write_tiff({colour})));
    EXPECT_TRUE(read_tiff(trip.convert(".tif", {3})) ==
                read_tiff(write_tiff({{drawn_page(64, 48, 255), COMPRESSION_JPEG}})));
    EXPECT_TRUE(Trip(trip.convert(".tif", {1, 2, 3})).page(0) == gray);
  }
}

TEST(TiffFile, DeflateStripsAndTilesReturn) {
  const Page page = drawn_page(70, 50, 255);
  expect_same_file({.page = drawn_page(300, 90), .compression = kDeflate, .rows_per_strip = 7});
  expect_same_file({.page = page, .compression = kDeflate, .predictor = 2}, "wb");
  expect_same_file({.page = page, .compression = kDeflate, .tile_size = 32});
}

TEST(TiffFile, IrregularDeflateStripsReturn) {
  const Bytes rows = deflate::varied_data(100 * 20);
  const Bytes sound = deflate::zlib_stream(rows);
  const auto trip_of = [&](const Bytes& strip) {
    const Trip trip(write_raw_tiff({raw_page(100, 20, 8, kDeflate, {strip})}));
    EXPECT_TRUE(trip.same_file() && trip.all_coded());
    EXPECT_EQ(trip.page().planes[0].view().sample(5, 0), rows[5]);
    return trip.page().info.bad_rows;
  };
  EXPECT_EQ(trip_of(join({sound, to_bytes("other data")})), 0U);
  EXPECT_EQ(trip_of(deflate::zlib_stream(join({rows, Bytes(300, 7)}))), 0U);
  EXPECT_EQ(trip_of({sound.begin(), sound.end() - 4}), 0U);
  EXPECT_EQ(trip_of(deflate::zlib_stream(ByteView(rows).first(1500))), 5U);
  EXPECT_GT(trip_of({sound.begin(), sound.begin() + sound.size() / 2}), 5U);
}

TEST(TiffFile, APageWithNoSoundRowIsKeptAsBytes) {
  expect_carried(raw_page(8, 2, 8, kLzw, {from_bits("100000000 111111111")}), "not in the table");
  expect_carried(raw_page(8, 2, 8, kLzw, {{0xFF, 0xFF, 0xFF}}), "does not start with Clear");
  expect_carried(raw_page(8, 2, 8, kPackBits, {{3, 1}}), "ends early");
  expect_carried(raw_page(8, 2, 8, kDeflate, {{1, 2, 3}}), "Deflate");
  expect_carried(raw_page(8, 2, 8, kNone, {{1, 2, 3}}), "ends early");
}

TEST(TiffFile, EveryDepthKeepsItsValues) {
  for (int depth = 2; depth <= 16; ++depth) {
    Page page = noise_page(19, 7, (1 << depth) - 1);
    expect_same_file({page}, "wb");
    page.info.is_signed = true;
    expect_same_file({page, kLzw});
  }
}

TEST(TiffFile, GraySavedAsRgbOrWithAlphaIsCoded) {
  for (const bool planar : {false, true}) {
    for (const int max_sample : {255, 65535}) {
      const Page gray = drawn_page(1100, 3, max_sample);
      expect_same_file(
          {.page = gray, .compression = kLzw, .predictor = 2, .rgb = true, .planar = planar});
      expect_same_file({.page = with_alpha(gray), .rgb = true, .planar = planar});
      expect_same_file({.page = with_alpha(gray), .tile_size = 256, .planar = planar});
    }
  }
}

TEST(TiffFile, PagesMayInterleaveOrShareStrips) {
  RawPage first = raw_page(4, 2, 8, kNone, {to_bytes("abcdefghijklmnop")});
  RawPage second = raw_page(4, 2, 8, kNone, {});
  for (RawPage* page : {&first, &second}) {
    page->tags[TIFFTAG_ROWSPERSTRIP] = {1};
    page->tags[TIFFTAG_STRIPBYTECOUNTS] = {4, 4};
  }
  first.tags[TIFFTAG_STRIPOFFSETS] = {20, 12};
  second.tags[TIFFTAG_STRIPOFFSETS] = {8, 16};
  const Trip interleaved(write_raw_tiff({first, second}));
  EXPECT_TRUE(interleaved.same_file() && interleaved.all_coded());
  EXPECT_EQ(bytes_of(interleaved.page(0)), to_bytes("mnopefgh"));

  second.tags[TIFFTAG_STRIPOFFSETS] = {8, 14};
  const Trip shared(write_raw_tiff({first, second}));
  EXPECT_TRUE(shared.same_file());
  EXPECT_THAT(shared.report.notices,
              ElementsAre("pages 1-2 are carried as bytes (strips that overlap)",
                          HasSubstr("`pels_only`")));
  EXPECT_EQ(bytes_of(shared.page(1)), to_bytes("abcdghij"));
}

TEST(TiffFile, BrokenStructureIsRefused) {
  const RawPage sound = raw_page(4, 2, 8, kNone, {Bytes(8)});
  const auto error_with = [&](int tag, std::vector<std::uint32_t> values) {
    RawPage page = sound;
    page.tags[tag] = std::move(values);
    return encoding_error(write_raw_tiff({page}));
  };
  EXPECT_THAT(error_with(TIFFTAG_IMAGEWIDTH, {}), HasSubstr("no width"));
  EXPECT_THAT(error_with(TIFFTAG_STRIPOFFSETS, {}), HasSubstr("where its strips are"));
  EXPECT_THAT(error_with(TIFFTAG_STRIPOFFSETS, {5000}), HasSubstr("a strip lies beyond its end"));
  EXPECT_THAT(error_with(TIFFTAG_ROWSPERSTRIP, {1}), HasSubstr("lists 1 of its 2 strips"));
  EXPECT_THAT(error_with(TIFFTAG_IMAGEWIDTH, {500'000'000}), HasSubstr("claims more pels"));
  EXPECT_THAT(error_with(TIFFTAG_IMAGEWIDTH, {UINT32_MAX}), HasSubstr("limit"));
}

TEST(TiffFile, ALoopEndsTheChain) {
  const RawPage sound = raw_page(4, 2, 8, kNone, {Bytes(8)});
  Bytes loop = write_raw_tiff({sound, sound, sound, sound, sound});
  const std::size_t page_size = (loop.size() - 8) / 5;
  store_little_endian<std::uint32_t>(&loop[loop.size() - 4], 16 + 2 * page_size);
  const Trip trip(loop);
  EXPECT_TRUE(trip.same_file() && trip.report.coded_pages == 5);
  EXPECT_THAT(trip.report.notices, ElementsAre(HasSubstr("form a loop")));
}

TEST(TiffFile, PagesThatShareOneLongTableAreRefusedQuickly) {
  RawPage page = raw_page(1, 20'000, 8, kNone, {});
  page.tags[TIFFTAG_ROWSPERSTRIP] = {1};
  page.tags[TIFFTAG_STRIPOFFSETS].assign(20'000, 8);
  Bytes file = write_raw_tiff({page});
  const Bytes directory(file.begin() + load_little_endian<std::uint32_t>(&file[4]), file.end());
  for (int i = 0; i < 1000; ++i) {
    store_little_endian<std::uint32_t>(&file[file.size() - 4], file.size());
    append(file, directory);
  }
  EXPECT_THAT(encoding_error(file), HasSubstr("directories overlap"));
}

}  // namespace
}  // namespace qcodec::sources
