#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "imageio/base/uncodable.h"
#include "imageio/streams/deflate/test_streams.h"
#include "imageio/streams/filters/chain.h"
#include "imageio/test_sources.h"

namespace qcodec {
namespace {

using sources::error_of;
using sources::to_bytes;
using testing::HasSubstr;

constexpr std::size_t kRoomy = 1 << 20;

// The code must give the data, and return but for its last `left_over` bytes.
FilterTrace expect_undone(const Filter& filter, const Bytes& code, const Bytes& data,
                          std::size_t left_over = 0) {
  FilterTrace trace = undo_filter(filter, code, kRoomy, Wanted::corrections);
  EXPECT_EQ(trace.data, data);
  EXPECT_EQ(trace.size + left_over, code.size());
  EXPECT_EQ(apply_filter(filter, trace.data, trace.corrections, trace.size),
            Bytes(code.begin(), code.begin() + trace.size));
  return trace;
}

TEST(AsciiHex, TakesEitherCaseAndAnyWhiteSpace) {
  const Filter hex{FilterKind::ascii_hex};
  expect_undone(hex, to_bytes("4A4B\r\n4C>"), to_bytes("JKL"));
  expect_undone(hex, to_bytes(" 4a 4\tb  4c\n>\n"), to_bytes("JKL"), 1);
  expect_undone(hex, to_bytes("4A4B"), to_bytes("JK"));
  expect_undone(hex, to_bytes("4A5>"), to_bytes("JP"), 1);
  EXPECT_THAT(error_of([&] { undo_filter(hex, to_bytes("4G>"), kRoomy, Wanted::data); }),
              HasSubstr("no hexadecimal digit"));
}

TEST(Ascii85, TakesShortGroupsAndBothWaysToWriteZeros) {
  const Filter ascii{FilterKind::ascii85};
  expect_undone(ascii, to_bytes("9jqo^F*2M7/c~>"), to_bytes("Man sure."));
  expect_undone(ascii, to_bytes("z9jq\no^!!~>"), {0, 0, 0, 0, 'M', 'a', 'n', ' ', 0});
  expect_undone(ascii, to_bytes("!!!!!9jqo^\n~>\r\n"), {0, 0, 0, 0, 'M', 'a', 'n', ' '}, 2);
  EXPECT_THAT(error_of([&] { undo_filter(ascii, to_bytes("uuuuu~>"), kRoomy, Wanted::data); }),
              HasSubstr("too large"));
}

TEST(Ascii85, ALoneLastDigitGivesItsDataButCannotBeReplayed) {
  const Filter ascii{FilterKind::ascii85};
  const Bytes text = to_bytes("9jqo^F\n~>");
  EXPECT_EQ(undo_filter(ascii, text, kRoomy, Wanted::data).data, to_bytes("Man "));
  EXPECT_THROW(undo_filter(ascii, text, kRoomy, Wanted::corrections), Unreplayable);
}

TEST(Ascii85, EvenLinesCostAFewBytes) {
  std::string text;
  std::string data;
  for (int line = 0; line < 500; ++line) {
    text += "9jqo^9jqo^\r\n";
    data += "Man Man ";
  }
  const auto trace = expect_undone({FilterKind::ascii85}, to_bytes(text + "~>"), to_bytes(data));
  EXPECT_EQ(trace.corrections, (Bytes{0, 0xF4, 3, 10, 2, '\r', '\n'}));
}

TEST(RunLength, EndsAtItsMarkOrWithItsLastWholePacket) {
  const Filter filter{FilterKind::run_length};
  expect_undone(filter, {1, 'a', 'b', 254, 'c', 128}, to_bytes("abccc"));
  expect_undone(filter, {0, 'a', 0, 'b', 128, 0, 'x'}, to_bytes("ab"), 2);
  expect_undone(filter, {254, 'c', 5, 'd'}, to_bytes("ccc"), 2);
}

// ISO 32000-1, 7.4.4.2.
TEST(Lzw, DecodesTheStandardsExample) {
  expect_undone({FilterKind::lzw}, {0x80, 0x0B, 0x60, 0x50, 0x22, 0x0C, 0x0C, 0x85, 0x01},
                {45, 45, 45, 45, 45, 65, 45, 45, 45, 66});
}

TEST(Lzw, WidensItsCodesOneLaterWithoutEarlyChange) {
  // No pair repeats, so each byte is a code. With Clear and End there are 264, and all of them have
  // 9 bits but the last 9, or the last 8.
  Bytes data;
  for (int i = 0; i < 262; ++i) data.push_back(i < 256 ? i : 3 * i);
  for (const auto& [kind, bits] :
       {std::pair{FilterKind::lzw, 2385U}, {FilterKind::late_lzw, 2384U}}) {
    const Bytes code = apply_filter({kind}, data, {}, kRoomy);
    EXPECT_EQ(code.size(), divide_up(bits, 8U));
    expect_undone({kind}, code, data);
  }
}

TEST(Predictors, TiffsWorksOnSamplesOfEverySize) {
  const FilterKind tiff = FilterKind::tiff_predictor;
  expect_undone({tiff, 1, 1, 6}, {0b10010011}, {0b11100011});
  expect_undone({tiff, 1, 4, 3}, {0x9F, 0x3A, 0x11, 0x10}, {0x98, 0xBA, 0x12, 0x30});
  expect_undone({tiff, 2, 8, 2}, {1, 200, 1, 100, 7}, {1, 200, 2, 44, 7});
  expect_undone({tiff, 1, 16, 2}, {0x01, 0xFF, 0x00, 0x02}, {0x01, 0xFF, 0x02, 0x01});
}

TEST(FilterChain, KeepsWhatAnInnerFilterLeavesOver) {
  const Bytes predicted = {1, 5, 1, 1, 2, 1, 1, 1, 0, 9};  // The last row is not whole.
  const Bytes flate = sources::join({deflate::zlib_stream(predicted), to_bytes("junk")});
  const Bytes stream = apply_filter({FilterKind::ascii85}, flate, Bytes{0}, kRoomy);
  const Filter filters[] = {
      {FilterKind::ascii85}, {FilterKind::flate}, {FilterKind::png_predictor, 1, 8, 3}};

  const Unwrapped parts = unwrap(stream, filters, kRoomy, Wanted::corrections);
  EXPECT_EQ(parts.data, (Bytes{5, 6, 7, 6, 7, 8}));
  EXPECT_EQ(parts.layers[0].tail, to_bytes("junk"));
  EXPECT_EQ(parts.layers[1].tail, (Bytes{0, 9}));
  EXPECT_EQ(rewrap(parts.layers, parts.data, kRoomy), stream);
  EXPECT_THAT(error_of([&] { rewrap(parts.layers, parts.data, 8); }), HasSubstr("max_memory"));
}

TEST(Filters, StopAtTheirLimit) {
  const Bytes zeros(5000);
  for (const FilterKind kind : {FilterKind::ascii85, FilterKind::run_length, FilterKind::lzw}) {
    const Bytes style = kind == FilterKind::ascii85 ? Bytes{0} : Bytes{};
    const Bytes code = apply_filter({kind}, zeros, style, kRoomy);
    EXPECT_EQ(undo_filter({kind}, code, 5000, Wanted::data).data, zeros);
    EXPECT_THAT(error_of([&] { undo_filter({kind}, code, 4999, Wanted::data); }),
                HasSubstr("expands too far"));
  }
}

}  // namespace
}  // namespace qcodec
