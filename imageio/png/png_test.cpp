// PNG files as people have them.

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <png.h>
#include <zlib.h>

#include <filesystem>

#include "imageio/archive/formats.h"
#include "imageio/archive/salvaged_pages.h"
#include "imageio/os/file.h"
#include "imageio/streams/deflate/exact.h"
#include "imageio/streams/deflate/test_streams.h"
#include "imageio/test_sources.h"

namespace qcodec::sources {
namespace {

using namespace std::string_view_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using Chunks = std::vector<PngChunk>;

Page as_png_page(Page page) {
  page.info.photometric = Photometric::min_is_black;
  return page;
}

Page sample_page() { return drawn_page(60, 40, 255); }

// The file of `page`, in which IDAT is chunk 1, after `change`.
Bytes changed_png(const std::function<void(Chunks&)>& change, const Page& page = sample_page()) {
  Chunks chunks = split_png(write_png(page));
  change(chunks);
  return join_png(chunks);
}

Bytes rows_of(const PngChunk& chunk) { return deflate::inflate(chunk.data, SIZE_MAX).data; }

// What libpng shows: red, green, blue and alpha for each pel, in 16 bits.
Bytes picture_by_libpng(ByteView file) {
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr,
                                           [](png_structp, png_const_charp) {});
  png_infop info = png_create_info_struct(png);
  png_set_read_fn(png, &file, [](png_structp reader, png_bytep bytes, std::size_t size) {
    ByteView& left = *static_cast<ByteView*>(png_get_io_ptr(reader));
    std::copy_n(left.begin(), size, bytes);
    left = left.subspan(size);
  });
  png_set_add_alpha(png, 0xFFFF, PNG_FILLER_AFTER);
  png_read_png(png, info, PNG_TRANSFORM_EXPAND_16 | PNG_TRANSFORM_GRAY_TO_RGB, nullptr);
  Bytes picture;
  for (png_uint_32 y = 0; y < png_get_image_height(png, info); ++y) {
    append(picture, {png_get_rows(png, info)[y], png_get_rowbytes(png, info)});
  }
  png_destroy_read_struct(&png, &info, nullptr);
  return picture;
}

// Returns the notices.
Notices expect_coded_and_exact(const Bytes& source, const Page& page = sample_page()) {
  const Trip trip(source);
  EXPECT_TRUE(trip.same_file());
  EXPECT_TRUE(trip.all_coded());
  EXPECT_TRUE(trip.page().planes == page.planes);
  Workers workers;
  EXPECT_TRUE(open_image(MemorySource(source))->page(0, workers).planes == page.planes);
  return trip.report.notices;
}

TEST(PngFile, EveryKindOfGrayReturns) {
  for (const bool interlaced : {false, true}) {
    for (const int depth : {1, 2, 4, 8, 16}) {
      for (const int side : {1, 2, 5, 19}) {
        const Page page = as_png_page(noise_page(side, 20 - side, (1 << depth) - 1));
        EXPECT_THAT(expect_coded_and_exact(write_png(page, false, interlaced), page), IsEmpty());
        if (depth < 8) continue;
        expect_coded_and_exact(write_png(page, true, interlaced), page);
        expect_coded_and_exact(write_png(with_alpha(page), side > 2, interlaced), with_alpha(page));
      }
    }
  }
}

TEST(PngFile, OtherChunksReturn) {
  Chunks chunks = split_png(write_png(sample_page(), false, true));
  chunks.insert(chunks.end() - 1, {{"tEXt", to_bytes("After\0all"sv)}, {"prVt", {1, 2, 3}}});
  chunks.insert(chunks.begin() + 1, {{"gAMA", {0, 0, 0xB1, 0x8F}},
                                     {"iCCP", to_bytes("an RGB profile\0\0not even Deflate"sv)},
                                     {"sBIT", {5}},
                                     {"tRNS", {0, 9}},
                                     {"pHYs", {0, 0, 0x1F, 0x5F, 0, 0, 0x0F, 0x12, 1}},
                                     {"eXIf", to_bytes("II*")}});
  const Bytes source = join({join_png(chunks), to_bytes("stray")});
  testing::internal::CaptureStderr();
  EXPECT_THAT(expect_coded_and_exact(source), IsEmpty());
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  EXPECT_TRUE(Trip(source).page().info.resolution ==
              (Resolution{{8031, 1}, {3858, 1}, ResolutionUnit::metre}));
}

TEST(PngFile, CutsAndFlushesReturn) {
  expect_coded_and_exact(changed_png([](Chunks& chunks) {
    const Bytes stream = deflate::zlib_stream(rows_of(chunks[1]), {.flush = Z_FULL_FLUSH});
    chunks.erase(chunks.begin() + 1);
    auto next = stream.begin();
    for (const int size : {0, 1, 1, 100, 100, 0, 7}) {
      chunks.insert(chunks.end() - 1, {"IDAT", {next, next + size}});
      next += size;
    }
    chunks.insert(chunks.end() - 1, {{"IDAT", {next, stream.end()}}, {"IDAT", {}}});
  }));
}

TEST(PngFile, PaddingBitsReturn) {
  const Page page = as_png_page(drawn_page(13, 30));
  const auto set_padding = [](Chunks& chunks) {
    Bytes rows = rows_of(chunks[1]);
    for (std::size_t y = 0; y < 25; ++y) rows[3 * y + 2] |= y % 8;
    chunks[1].data = deflate::zlib_stream(rows);
  };
  expect_coded_and_exact(changed_png(set_padding, page), page);
}

TEST(PngFile, TooSmallADeclaredWindowDoesNoHarm) {
  const Page page = drawn_page(400, 20, 255);
  const auto shrink_window = [](Chunks& chunks) {
    chunks[1].data[0] = 0x08;
    chunks[1].data[1] = 0x1D;
  };
  expect_coded_and_exact(changed_png(shrink_window, page), page);
}

TEST(PngFile, HarmlessFlawsGetANotice) {
  const auto expect_notice = [](const Bytes& source, const char* text) {
    EXPECT_THAT(expect_coded_and_exact(source), ElementsAre(HasSubstr(text)));
  };
  const auto add_before_end = [](const PngChunk& chunk) {
    return changed_png([&](Chunks& c) { c.insert(c.end() - 1, {{"tEXt", {'a', 0}}, chunk}); });
  };
  Bytes bad_crc = add_before_end({"tIME", {}});
  bad_crc[bad_crc.size() - 13] ^= 1;
  expect_notice(bad_crc, "tIME chunk fails its CRC");
  expect_notice(add_before_end({"IDAT", {1}}), "IDAT chunk apart");
  expect_notice(add_before_end({"fdAT", {1}}), "animated");

  const Bytes sound = write_png(sample_page());
  for (const int missing : {1, 8, 12}) {
    expect_notice({sound.begin(), sound.end() - missing}, "no whole IEND");
  }
  expect_notice(changed_png([](Chunks& c) { append(c[1].data, Bytes(8)); }), "for 8 bytes");
  expect_notice(changed_png([](Chunks& c) {
                  c[1].data = deflate::zlib_stream(join({rows_of(c[1]), Bytes(61)}));
                }),
                "for 61 bytes");
  expect_notice(changed_png([](Chunks& c) { c[1].data.resize(c[1].data.size() - 4); }),
                "no checksum");
  expect_notice(changed_png([](Chunks& c) {
                  c[1].data =
                      deflate::zlib_stream(rows_of(c[1]), {.flush = Z_SYNC_FLUSH, .finish = false});
                }),
                "no checksum");
}

TEST(PngFile, BrokenOnesAreRefusedWithTheCause) {
  const auto expect_error = [](const char* text, const std::function<void(Chunks&)>& change) {
    const Bytes source = changed_png(change);
    EXPECT_THAT(encoding_error(source), HasSubstr(text));
    Workers workers;
    EXPECT_THAT(error_of([&] { open_image(MemorySource(source))->page(0, workers); }),
                HasSubstr(text));
  };
  expect_error("bit depth 3", [](Chunks& c) { c[0].data[8] = 3; });
  expect_error("colour type 1", [](Chunks& c) { c[0].data[9] = 1; });
  expect_error("no PLTE", [](Chunks& c) { c[0].data[9] = 3; });
  expect_error("claims more pels", [](Chunks& c) { c[0].data[5] = 9; });
  expect_error("no IDAT", [](Chunks& c) { c[1].type = "prVt"; });
  expect_error("data is broken", [](Chunks& c) { c[1].data.resize(99); });
  expect_error("data is broken", [](Chunks& c) { ++c[0].data[7]; });
  expect_error("fails its checksum", [](Chunks& c) { c[1].data.back() ^= 1; });
  expect_error("fails its checksum", [](Chunks& c) {
    c[1].data.resize(c[1].data.size() - 4);
    c.insert(c.end() - 1, {"IDAT", {1, 2, 3, 4}});
  });
  expect_error("data is broken", [](Chunks& c) {
    Bytes rows = rows_of(c[1]);
    rows[61] = 5;
    c[1].data = deflate::zlib_stream(rows);
  });
  Bytes flipped = write_png(sample_page());
  flipped[60] ^= 1;
  EXPECT_THAT(encoding_error(flipped), HasSubstr("IDAT chunk fails its CRC"));
}

TEST(PngFile, ColourIsCodedAndConverts) {
  const Trip trip(changed_png([](Chunks& chunks) {
    chunks[0].data[3] = 20;  // The same rows, read as a third as many pels of RGB.
    chunks[0].data[9] = 2;
  }));
  EXPECT_TRUE(trip.same_file() && trip.all_coded() && trip.page().is_colour());
  EXPECT_TRUE(picture_by_libpng(trip.convert(".png")) == picture_by_libpng(trip.source));
}

TEST(PngFile, TransparencyIsAlphaWhenConverting) {
  Page ink = drawn_page(30, 20);
  ink.info.photometric = Photometric::palette;
  ink.info.palette = {{0, 0, 0}, {0, 0, 0}};
  const Bytes by_entry = changed_png([](Chunks& c) { c.insert(c.end() - 2, {"tRNS", {0}}); }, ink);
  const auto key = static_cast<std::uint8_t>(sample_page().planes[0].view().sample(3, 3));
  const Bytes by_key = changed_png([&](Chunks& c) { c.insert(c.end() - 2, {"tRNS", {0, key}}); });

  EncodeOptions pels_only;
  pels_only.pels_only = true;
  for (const Bytes& source : {by_entry, by_key}) {
    const Trip trip(source);
    EXPECT_EQ(trip.page().planes.size(), 1U);  // Programs that ask for the pels get just those.
    EXPECT_TRUE(picture_by_libpng(trip.convert(".png")) == picture_by_libpng(source));
    Workers workers;
    MemoryStore pels;
    encode_file(MemorySource(source), pels, pels_only, workers);
    EXPECT_TRUE(Reader(pels).decode_page(0, workers).has_alpha());

    MemoryStore whole;
    encode_file(MemorySource(source), whole, {}, workers);
    const Salvager salvager(whole);
    EXPECT_TRUE(SalvagedPages(salvager, workers).shown_page(0, workers).has_alpha());
  }
}

TEST(PngFile, TransparencyAfterTheImageDataIsVoid) {
  const auto key = static_cast<std::uint8_t>(sample_page().planes[0].view().sample(3, 3));
  const Bytes source = changed_png([&](Chunks& c) { c.insert(c.end() - 1, {"tRNS", {0, key}}); });
  EXPECT_TRUE(picture_by_libpng(Trip(source).convert(".png")) == picture_by_libpng(source));
}

TEST(PngFile, EmptyChunksCountAgainstTheMemoryLimit) {
  const Bytes source = changed_png([](Chunks& c) { c.insert(c.end() - 1, 100'000, {"IDAT", {}}); });
  EncodeOptions options;
  options.limits.max_page_bytes = 2 << 20;
  EXPECT_TRUE(Trip(source, options).same_file());
  options.limits.max_page_bytes = 1 << 20;
  EXPECT_THAT(encoding_error(source, options), HasSubstr("empty chunks; raise `max_memory`"));
}

TEST(PngFile, APaletteWithAlphaIsWrittenAsItsColours) {
  Page page = with_alpha(drawn_page(30, 20, 255));
  page.info.photometric = Photometric::palette;
  for (int i = 0; i < 256; ++i) page.info.palette.push_back({0, 0xFFFF, std::uint16_t(257 * i)});
  Workers workers;
  MemoryStore png;
  convert(MemoryPages({page}), {0}, *find_target(".png"), png, workers);
  const Bytes picture = picture_by_libpng(png.bytes());
  const auto first = [&](int plane) { return page.planes[plane].view().sample(0, 0); };
  EXPECT_THAT(Bytes(picture.begin(), picture.begin() + 8),
              ElementsAre(0, 0, 255, 255, first(0), first(0), first(1), first(1)));
}

TEST(PngSuite, EveryFileReturnsAndShowsWhatLibpngDoes) {
  const Path folder = QCODEC_CORPUS_DIR "/formats/png";
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << "no corpus at " << folder;
  int coded = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    SCOPED_TRACE(entry.path());
    const FileSource file(entry.path());
    const Trip trip(file.read(0, file.size()));
    EXPECT_TRUE(trip.same_file());
    EXPECT_TRUE(picture_by_libpng(trip.convert(".png")) == picture_by_libpng(trip.source));
    EXPECT_TRUE(trip.all_coded());
    ++coded;
  }
  EXPECT_GT(coded, 100);
}

}  // namespace
}  // namespace qcodec::sources
