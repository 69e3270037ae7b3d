#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "imageio/test_sources.h"

namespace qcodec::sources {
namespace {

using testing::HasSubstr;

Bytes bmp(int width, int height, std::uint32_t bits, const Bytes& palette, const Bytes& rows) {
  const auto colours = static_cast<std::uint32_t>(palette.size() / 4);
  const std::uint32_t start = 54 + 4 * colours;
  Bytes file = to_bytes("BM");
  for (const std::uint32_t field :
       {0U, 0U, start, 40U, static_cast<std::uint32_t>(width), static_cast<std::uint32_t>(height),
        1 | bits << 16, 0U, 0U, 7874U, 7874U, colours, 0U}) {
    append_little_endian(file, field);
  }
  return join({file, palette, rows});
}

TEST(Bmp, PlainKindsAreCodedAndReturn) {
  const Bytes two_grays = {10, 10, 10, 0, 200, 200, 200, 0};
  const Bytes shown = join({to_bytes("P5\n2 2\n255\n"), {10, 200, 200, 200}});
  for (const Bytes& source :
       {bmp(2, 2, 1, two_grays, {0xC0, 0, 0, 0, 0x40, 0, 0, 0}),
        bmp(2, -2, 4, two_grays, {0x01, 9, 9, 9, 0x11, 0, 0, 0}),
        join({bmp(2, 2, 8, two_grays, {1, 1, 0, 0, 0, 1, 0, 0}), to_bytes("a trailer")}),
        bmp(2, 2, 24, {}, {200, 200, 200, 200, 200, 200, 0, 0, 10, 10, 10, 200, 200, 200, 0, 0}),
        bmp(2, -2, 32, {},
            {10, 10, 10, 0, 200, 200, 200, 0, 200, 200, 200, 0, 200, 200, 200, 0})}) {
    const Trip trip(source);
    EXPECT_TRUE(trip.same_file() && trip.all_coded());
    EXPECT_EQ(trip.convert(".pgm"), shown);
    EXPECT_TRUE(trip.page().info.resolution ==
                (Resolution{{7874, 1}, {7874, 1}, ResolutionUnit::metre}));
    EXPECT_EQ(trip.qci[4], 2) << "release 1 must ask for a newer qcodec";
  }
}

TEST(Bmp, ColourIsBlueFirst) {
  const Trip trip(bmp(1, 1, 24, {}, {1, 2, 3, 0}));
  EXPECT_TRUE(trip.same_file() && trip.all_coded());
  EXPECT_EQ(trip.convert(".pnm"), join({to_bytes("P6\n1 1\n255\n"), {3, 2, 1}}));
}

TEST(Bmp, SixteenBitsReturnButAreNotShownWrongly) {
  const Trip trip(bmp(2, 1, 16, {}, {0xFF, 0x7F, 0, 0}));
  EXPECT_TRUE(trip.same_file());
  EXPECT_THAT(error_of([&] { trip.convert(".pnm"); }), HasSubstr("OpenCV would change"));
}

TEST(Bmp, AShortOneIsRefused) {
  EXPECT_THAT(encoding_error(bmp(9, 9, 24, {}, Bytes(40))), HasSubstr("cut short"));
}

}  // namespace
}  // namespace qcodec::sources
