#include "imageio/streams/row_filters.h"

#include <gmock/gmock.h>

#include <random>

#include "imageio/base/uncodable.h"
#include "imageio/streams/deflate/test_streams.h"

namespace qcodec {
namespace {

TEST(RowFilters, UndoEachFilterAsPngDefinesIt) {
  const Bytes filtered = {0, 10, 20, 30, 1, 5, 5, 250, 2, 1, 1, 1, 3, 2, 2, 2, 4, 1, 1, 1};
  EXPECT_THAT(unfilter_rows(filtered, 3, 1).rows,
              testing::ElementsAre(10, 20, 30, 5, 10, 4, 6, 11, 5, 5, 10, 9, 6, 11, 11));
  EXPECT_THAT(unfilter_rows(Bytes{1, 1, 2, 3, 4}, 4, 2).rows, testing::ElementsAre(1, 2, 4, 6));
  EXPECT_THROW(unfilter_rows(Bytes{5, 0}, 1, 1), Uncodable);
}

TEST(RowFilters, AnyChoicesReturn) {
  std::mt19937 random(1);
  Bytes filtered = deflate::varied_data(25 * 100);
  for (std::size_t y = 0; y < 100; ++y) filtered[25 * y] = random() % 5;
  for (const std::size_t pel_bytes : {1, 2, 3, 8}) {
    const auto [rows, choices] = unfilter_rows(filtered, 24, pel_bytes);
    EXPECT_EQ(refilter_rows(rows, choices, 24, pel_bytes), filtered);
  }
}

TEST(RowFilters, UsualChoicesCostLittle) {
  constexpr std::size_t kWidth = 40;
  constexpr std::size_t kHeight = 2000;
  const Bytes image = deflate::varied_data(kWidth * kHeight);
  for (const bool adaptive : {false, true}) {
    Bytes filtered((1 + kWidth) * kHeight);
    RowPair rows(1);
    rows.start(kWidth);
    for (std::size_t y = 0; y < kHeight; ++y) {
      std::copy_n(&image[y * kWidth], kWidth, rows.next_row().begin());
      rows.filter(adaptive ? rows.suggest().best() : RowFilter::up,
                  ByteSpan(filtered).subspan(y * (1 + kWidth)));
    }
    const UnfilteredRows unfiltered = unfilter_rows(filtered, kWidth, 1);
    EXPECT_TRUE(unfiltered.rows == image);
    EXPECT_LE(unfiltered.choices.size(), adaptive ? 50 : 3);
  }
}

}  // namespace
}  // namespace qcodec
