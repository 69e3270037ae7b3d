#include <gmock/gmock.h>

#include <random>
#include <string>

#include "imageio/streams/fax/decoder.h"
#include "imageio/streams/fax/encoder.h"
#include "imageio/test_sources.h"

namespace qcodec::fax {
namespace {

using sources::from_bits;
using testing::ElementsAre;
using testing::IsEmpty;
using Pels = std::vector<std::string>;

const std::string kEolBits = "000000000001";

RowFormat format_of(Compression compression, int width, int rows, FaxHints hints = {}) {
  return {.compression = compression, .bits = std::size_t{1} * width, .rows = rows, .fax = hints};
}

Bytes encode(const RowFormat& format, RasterView rows, ByteView corrections = {}) {
  MemoryStore code;
  BitWriter output(code);
  const auto encoder = codec_of(format.compression).encoder(format, corrections, output);
  for (int y = 0; y < rows.height; ++y) encoder->write_row(rows.rows(y, 1).data());
  encoder->finish();
  output.finish();
  return code.take();
}

Pels pels_of(RasterView raster) {
  Pels rows(raster.height);
  for (int y = 0; y < raster.height; ++y) {
    for (int x = 0; x < raster.width; ++x) rows[y] += ".#"[raster.sample(x, y)];
  }
  return rows;
}

// Decodes a strip, and checks that the encoder writes as much of it again as the trace promises.
struct Decoded {
  Decoded(const RowFormat& format, const Bytes& code)
      : raster(RasterShape{static_cast<int>(format.bits), format.rows}) {
    const MemorySource file(code);
    PieceReader input(file, {0, code.size()});
    const auto decoder = codec_of(format.compression).decoder(format, input);
    for (int y = 0; y < format.rows; ++y) decoder->read_row(raster.span().rows(y, 1).data());
    trace = decoder->finish();

    RowFormat without_hints = format;
    without_hints.fax = {};
    const Bytes again = encode(without_hints, raster.view(), trace.corrections);
    const auto same = std::ranges::mismatch(code, again).in1 - code.begin();
    EXPECT_GE(same, trace.size);
    missed = code.size() - trace.size;
  }

  Pels pels() const { return pels_of(raster.view()); }

  Raster raster;
  StripTrace trace;
  std::size_t missed;
};

Raster raster_of(const Pels& rows) {
  Raster raster(RasterShape{static_cast<int>(rows[0].size()), static_cast<int>(rows.size())});
  for (int y = 0; y < raster.shape().height; ++y) {
    for (int x = 0; x < raster.shape().width; ++x)
      raster.span().set_sample(x, y, rows[y][x] == '#');
  }
  return raster;
}

Bytes style_correction(unsigned style) { return {0, 8, static_cast<std::uint8_t>(style)}; }

TEST(Fax, PrescribedCodeNeedsNoCorrections) {
  for (const Compression compression :
       {Compression::ccitt_rle, Compression::g3_1d, Compression::g3_2d, Compression::g4}) {
    for (const Page& page : {sources::drawn_page(6000, 30), sources::noise_page(77, 90, 1),
                             sources::noise_page(1, 20, 1)}) {
      const RasterView rows = page.planes[0].view();
      const RowFormat format = format_of(compression, rows.width, rows.height);
      const Decoded decoded(format, encode(format, rows));
      EXPECT_EQ(decoded.raster, page.planes[0]);
      EXPECT_THAT(decoded.trace.corrections, IsEmpty());
      EXPECT_EQ(decoded.missed, 0);
      EXPECT_EQ(decoded.trace.version, FormatVersion::release1);
    }
  }
}

// The second row's code words under a rule, after a first row in horizontal mode.
void expect_second_row(const Pels& rows, ModeRule rule, const std::string& expected) {
  ChangeRows changes(static_cast<int>(rows[0].size()));
  changes.append(raster_of(rows).view());
  Bytes room;
  const BitRange code =
      code_row(changes.view().row(1), changes.view().row(0), {changes.width(), true, rule}, room);
  std::string found;
  for (const bool bit : code.copy()) found += bit ? '1' : '0';
  std::string wanted = expected;
  std::erase(wanted, ' ');
  EXPECT_EQ(found, wanted);
}

TEST(Fax, EachRuleChoosesItsModes) {
  const Pels near = {".#......", "...#####"};
  expect_second_row(near, ModeRule::standard, "0001 001 000111 0011");
  expect_second_row(near, ModeRule::vertical_first, "000011 1");
  expect_second_row(near, ModeRule::few_passes, "001 1000 0011");
  expect_second_row({"..##", "..##"}, ModeRule::horizontal_only, "001 0111 11");
  expect_second_row({".#.#.#.#.#...", "............."}, ModeRule::few_passes,
                    "0001 0001 0001 0001 0001 1");
  expect_second_row({".#.#.#.#.#.#.", "............."}, ModeRule::few_passes,
                    "001 000011 0000110111");
}

TEST(Fax, ARuleCostsOneCorrection) {
  const Page page = sources::noise_page(300, 50, 1);
  const RowFormat format = format_of(Compression::g4, 300, 50);
  for (int rule = 1; rule < kModeRules; ++rule) {
    const Decoded decoded(format,
                          encode(format, page.planes[0].view(), style_correction(8 * rule)));
    EXPECT_EQ(decoded.raster, page.planes[0]);
    EXPECT_EQ(decoded.trace.corrections.size(), 3);
    EXPECT_EQ(decoded.trace.version, FormatVersion::release2);
    EXPECT_EQ(decoded.missed, 0);
  }
}

TEST(Fax, EveryFramingOfPdfIsFound) {
  const Page page = sources::drawn_page(2000, 40);
  for (const auto& [compression, k] :
       {std::pair{Compression::g3_1d, 0}, {Compression::g3_2d, 4}, {Compression::g4, -1}}) {
    for (unsigned style = 0; style < 8; ++style) {
      const bool aligned = (style & 1) != 0;
      const bool eol = (style & 2) != 0;
      const bool tagged = (style & 4) != 0;
      if (k > 0 ? eol && !tagged : tagged) continue;
      SCOPED_TRACE(testing::Message() << "K " << k << ", style " << style);
      const RowFormat format = format_of(compression, 2000, 40, {aligned, k});
      const Decoded decoded(format, encode(format, page.planes[0].view(), style_correction(style)));
      EXPECT_EQ(decoded.raster, page.planes[0]);
      EXPECT_EQ(decoded.trace.bad_rows, 0);
      EXPECT_LE(decoded.trace.corrections.size(), 12);
      EXPECT_EQ(decoded.missed, 0);
    }
  }
}

TEST(Fax, AlignedRowsAreFoundWithoutAHint) {
  const Page page = sources::drawn_page(1728, 40);
  for (const Compression compression : {Compression::g3_1d, Compression::g4}) {
    const RowFormat format = format_of(compression, 1728, 40);
    const Decoded decoded(format, encode(format, page.planes[0].view(), style_correction(1)));
    EXPECT_EQ(decoded.raster, page.planes[0]);
    // G3's first row shows that EOLs are missing, and only its second that rows are aligned.
    EXPECT_EQ(decoded.trace.corrections.size(), compression == Compression::g4 ? 3 : 6);
  }
}

TEST(Fax, OddFramingLosesNoRow) {
  const std::string first = "1011 011";
  const std::string second = "1000 0011";
  const std::array codes = {first + second,
                            first + "0" + second,
                            first + kEolBits + second,
                            kEolBits + first + second,
                            "1101" + kEolBits + first + kEolBits + second,
                            kEolBits + first + std::string(70000, '0') + kEolBits + second};
  for (const std::string& code : codes) {
    const Decoded decoded(format_of(Compression::g3_1d, 8, 2), from_bits(code));
    EXPECT_THAT(decoded.pels(), ElementsAre("....####", "...#####")) << code.substr(0, 50);
    EXPECT_EQ(decoded.trace.bad_rows, 0);
    EXPECT_EQ(decoded.missed, 0);
  }
}

TEST(Fax, AnEmptyRunAfterEachWhiteEndingCostsOneCorrection) {
  std::string code;
  const std::string two_rows = kEolBits + "10011 0000110111" + kEolBits + "1011 011";
  for (int i = 0; i < 50; ++i) code += two_rows;
  const Decoded decoded(format_of(Compression::g3_1d, 8, 100), from_bits(code));
  EXPECT_THAT(decoded.trace.corrections, ElementsAre(1, 16, 10, 0b0000110, 0b111));
  EXPECT_EQ(decoded.trace.bad_rows, 0);
}

TEST(Fax, ABadRowCostsOnlyItsOwnBits) {
  const std::string sound = kEolBits + "1011 011";
  const std::string too_short = kEolBits + "0111 11";
  const std::string too_long = kEolBits + "0111 11 0111 0010";
  const Decoded decoded(format_of(Compression::g3_1d, 8, 5),
                        from_bits(sound + too_short + sound + too_long + sound));
  EXPECT_THAT(decoded.pels(),
              ElementsAre("....####", "..##....", "....####", "..##....", "....####"));
  EXPECT_EQ(decoded.trace.bad_rows, 2);
  EXPECT_LE(decoded.trace.corrections.size(), 12);
  EXPECT_EQ(decoded.missed, 0);
}

TEST(Fax, MissingRowsAreWhiteAndCounted) {
  for (const std::string& end : {std::string(), kEolBits + kEolBits}) {
    const Decoded decoded(format_of(Compression::g4, 8, 4), from_bits("001 1011 011  1 1" + end));
    EXPECT_THAT(decoded.pels(), ElementsAre("....####", "....####", "........", "........"));
    EXPECT_EQ(decoded.trace.bad_rows, 2);
    EXPECT_THAT(decoded.trace.corrections, IsEmpty());
  }
}

TEST(Fax, WordSplicesOfRelease1KeepTheirMeaning) {
  // In the second row, horizontal mode replaces both vertical ones.
  const Bytes corrections = {1, 4, 0, 2, 3, 0b1'001, 0b1'1011, 0b1'011};
  EXPECT_EQ(encode(format_of(Compression::g4, 8, 2), raster_of({"....####", "....####"}).view(),
                   corrections),
            from_bits("001 1011 011  001 1011 011" + kEolBits + kEolBits));
}

TEST(Fax, ASpliceBeyondItsRowIsDamage) {
  for (const Bytes& corrections : {Bytes{0, 4, 1, 1, 0}, Bytes{0, 32, 1, 1, 0}}) {
    EXPECT_THAT(sources::error_of([&] {
                  encode(format_of(Compression::g4, 4, 1), raster_of({"...."}).view(), corrections);
                }),
                testing::HasSubstr("does not fit"));
  }
}

// For a pass beyond the end of the row above, libtiff reads what an earlier row left in its buffer.
// It may then drop the row's last black run, and the rows below follow from that.
bool agrees_with_libtiff(const Pels& ours, const Pels& shown) {
  const auto [our_row, shown_row] = std::ranges::mismatch(ours, shown);
  if (our_row == ours.end()) return true;
  std::string cut = our_row->substr(0, our_row->find_last_of('.') + 1);
  cut.resize(our_row->size(), '.');
  return cut == *shown_row;
}

TEST(Fax, LineNoiseShowsAsInLibtiff) {
  constexpr int kWidth = 200;
  constexpr int kRows = 24;
  const Page page = sources::drawn_page(kWidth, kRows);
  std::mt19937 random(1);
  for (const auto& [compression, tiff_code] : {std::pair{Compression::ccitt_rle, 2},
                                               {Compression::g3_1d, 3},
                                               {Compression::g3_2d, 3},
                                               {Compression::g4, 4}}) {
    const RowFormat format = format_of(compression, kWidth, kRows);
    const Bytes sound = encode(format, page.planes[0].view());
    for (int trial = 0; trial < 500; ++trial) {
      // Past the first two rows, where we find rows without EOLs that libtiff passes over.
      Bytes code = sound;
      code[code.size() / 4 + random() % (code.size() / 2)] ^= 1 << random() % 8;
      sources::RawPage file = sources::raw_page(kWidth, kRows, 1, tiff_code, {code});
      if (compression == Compression::g3_2d) file.tags[292] = {1};
      const Bytes shown = sources::read_first_strip(sources::write_raw_tiff({file}));
      EXPECT_PRED2(agrees_with_libtiff, Decoded(format, code).pels(),
                   pels_of({{kWidth, kRows}, shown.data()}))
          << "compression " << static_cast<int>(compression) << ", trial " << trial;
    }
  }
}

TEST(Fax, AnyBitsAreWrittenAgain) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 20000; ++trial) {
    Bytes code(random() % 40);
    for (std::uint8_t& byte : code) byte = random() % 3 == 0 ? 0 : random();
    const auto compression = static_cast<Compression>(4 + trial % 4);
    const int width = 1 + static_cast<int>(random() % 40);
    const FaxHints hints{random() % 2 == 0, static_cast<int>(random() % 3)};
    const Decoded decoded(format_of(compression, width, 12, hints), code);
    ASSERT_FALSE(HasFailure()) << trial;
  }
}

}  // namespace
}  // namespace qcodec::fax
