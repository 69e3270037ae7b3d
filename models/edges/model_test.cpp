#include "models/edges/model.h"

#include <gtest/gtest.h>

#include <random>

#include "codec/binary_coders.h"
#include "models/edges/code_layout.h"
#include "models/raster/operations.h"
#include "models/test_pages.h"

namespace qcodec {
namespace {

const ModelSettings kOnQ5 = {CoderId::q5};

Raster decoded(ByteView code, const RasterShape& shape, const ModelSettings& settings = kOnQ5) {
  Raster page = test::noise_page(shape, 7);
  decode_edges(code, page.span(), settings);
  return page;
}

std::vector<Raster> awkward_pages() {
  std::vector<Raster> pages = {test::ink_page(700, 200, 1), test::screened_page(130, 40)};
  for (const int width : {1, 2, 3, 64, 333}) {
    pages.push_back(test::noise_page({width, 40, 1}, width));
    pages.push_back(test::page_of({width, 9, 1}, [](int x, int y) { return (x + y) % 2; }));
    pages.push_back(test::page_of({width, 9, 1}, [](int, int y) { return y / 2 % 2; }));
    pages.push_back(test::page_of({width, 50, 1}, [](int x, int y) { return x > y * y % 400; }));
    pages.emplace_back(RasterShape{width, 3, 1});
  }
  return pages;
}

TEST(Edges, RoundTripsOnEveryCoderWithTheSameBytesOnEveryTarget) {
  for (const Raster& page : awkward_pages()) {
    for (const CoderId coder : kBinaryCoders) {
      const Bytes code = encode_edges(page.view(), {coder});
      for (const VectorTarget target : supported_vector_targets()) {
        EXPECT_EQ(encode_edges(page.view(), {coder, false, target}), code);
        EXPECT_EQ(decoded(code, page.shape(), {coder, false, target}), page) << name(coder);
      }
    }
  }
}

TEST(Edges, CodesEveryPairOfShortRows) {
  constexpr int kWidth = 7;
  const Raster page = test::page_of({kWidth, 2 << 2 * kWidth, 1},
                                    [](int x, int y) { return y / 2 >> (x + y % 2 * kWidth) & 1; });
  EXPECT_EQ(decoded(encode_edges(page.view(), kOnQ5), page.shape()), page);
}

TEST(Edges, TakesAndGivesChangesInAnyPortions) {
  const Raster page = test::ink_page(900, 400, 2);
  ChangeRows changes(900);
  changes.append(page.view());
  for (const bool inverted : {false, true}) {
    Raster seen = page;
    if (inverted) invert(page.view(), seen.span());
    EdgesEncoder encoder(900, kOnQ5, inverted);
    encoder.add(changes.view().rows(0, 333));
    encoder.add(page.view().rows(333, 7));
    encoder.add(changes.view().rows(340, 60));
    const Bytes code = encoder.finish();
    EXPECT_EQ(code, encode_edges(seen.view(), kOnQ5));

    EdgesDecoder decoder(code, 900, kOnQ5, inverted);
    ChangeRows again(900);
    decoder.read(1, again);
    decoder.read(399, again);
    decoder.finish();
    EXPECT_TRUE(std::ranges::equal(again.view().data(), changes.view().data()));
  }
}

TEST(Edges, SpendsAlmostNothingOnRepeatedRows) {
  const Raster page = test::ink_page(900, 300, 3);
  const Raster doubled =
      test::page_of({900, 600, 1}, [&](int x, int y) { return page.view().sample(x, y / 2); });
  EXPECT_LT(encode_edges(doubled.view(), kOnQ5).size(),
            encode_edges(page.view(), kOnQ5).size() + 20);
}

// Time that grew with the square of a row's changes would never let this end.
TEST(Edges, CodesRowsOfTwoMillionPels) {
  Raster page({2'000'000, 4, 1});
  std::mt19937 random(1);
  const std::size_t bytes = page.shape().row_bytes();
  std::fill_n(page.span().row(0), bytes, 0x55);
  page.span().row(1)[bytes - 1] = 1;
  std::generate_n(page.span().row(2), bytes, std::ref(random));
  std::fill_n(page.span().row(3), bytes / 2, 0xFF);
  Raster again(page.shape());
  decode_edges(encode_edges(page.view(), kOnQ5), again.span(), kOnQ5);
  EXPECT_EQ(again, page);
}

TEST(Edges, RefusesRowsBeyondItsLimit) {
  EXPECT_NO_THROW(EdgesEncoder(kMaxEdgesWidth, kOnQ5));
  EXPECT_THROW(EdgesEncoder(kMaxEdgesWidth + 1, kOnQ5), Error);
  EXPECT_THROW(EdgesDecoder(Bytes(9), kMaxEdgesWidth + 1, kOnQ5), Error);
}

// Returns whether the decoder noticed.
bool gives_sound_rows(ByteView code, const RasterShape& shape, CoderId coder) {
  ChangeRows rows(shape.width);
  bool noticed = false;
  try {
    EdgesDecoder decoder(code, shape.width, {coder});
    decoder.read(shape.height, rows);
    decoder.finish();
  } catch (const Error& error) {
    noticed = error.kind() == ErrorKind::damaged;
  }
  for (int y = 0; y < rows.height(); ++y) {
    int before = -1;
    for (const Change x : rows.view().row(y)) EXPECT_LT(std::exchange(before, x), x);
    EXPECT_LT(before, shape.width);
  }
  return noticed;
}

TEST(Edges, DamagedCodeNeverGivesAChangeOutsideItsRow) {
  std::mt19937 random(1);
  for (const CoderId coder : kBinaryCoders) {
    int noticed = 0;
    for (int trial = 0; trial < 100; ++trial) {
      const Raster page = trial % 2 == 0 ? test::ink_page(90 + trial, 60, trial)
                                         : test::noise_page({trial, 30, 1}, trial);
      Bytes code = encode_edges(page.view(), {coder});
      code[random() % code.size()] ^= 1 << random() % 8;
      noticed += gives_sound_rows(code, page.shape(), coder);
    }
    EXPECT_GT(noticed, 70) << name(coder);  // The stripe's check catches the rest.
  }
}

TEST(Edges, NoticesEveryCut) {
  const Raster page = test::ink_page(200, 100, 4);
  const Bytes code = encode_edges(page.view(), kOnQ5);
  for (std::size_t size = 0; size < code.size(); ++size) {
    EXPECT_TRUE(gives_sound_rows(ByteView(code).first(size), page.shape(), CoderId::q5)) << size;
  }
}

TEST(Edges, DeliversTheRowsBeforeDamage) {
  const Raster page = test::ink_page(2000, 1000, 5);
  Bytes code = encode_edges(page.view(), kOnQ5);
  std::fill(code.begin() + std::ssize(code) / 2, code.end(), 0);
  Raster salvaged(page.shape());
  EXPECT_THROW(decode_edges(code, salvaged.span(), kOnQ5), Error);
  EXPECT_EQ(Raster(salvaged.view().rows(0, 430)), Raster(page.view().rows(0, 430)));
}

TEST(Edges, SeparatesWhatItInterleaves) {
  for (const int coded : {0, 1, 1024, 1025, 5000}) {
    for (const int plain : {0, 1, 11, 9000}) {
      const Raster bytes = test::noise_page({coded + plain + 1, 1, 255}, 1);
      const ByteView all = bytes.view().data();
      edges::Interleaver parts;
      parts.note(coded / 2, plain / 3);
      parts.note(coded + 2, plain / 2);
      const auto strings = edges::separate(parts.interleave(all.first(coded), all.last(plain)));
      EXPECT_TRUE(std::ranges::equal(strings.coded, all.first(coded)));
      EXPECT_TRUE(std::ranges::equal(strings.plain, all.last(plain)));
    }
  }
}

}  // namespace
}  // namespace qcodec
