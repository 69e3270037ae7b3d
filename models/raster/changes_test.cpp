#include "models/raster/changes.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "models/raster/operations.h"
#include "models/test_pages.h"

namespace qcodec {
namespace {

// Pel by pel, with the sentinels.
std::vector<Change> plain_changes(RasterView page, bool inverted) {
  std::vector<Change> changes;
  for (int y = 0; y < page.height; ++y) {
    for (int x = 0; x < page.width; ++x) {
      if (page.sample(x, y) != (x == 0 ? inverted : page.sample(x - 1, y))) changes.push_back(x);
    }
    changes.insert(changes.end(), kChangeSentinels, page.width);
  }
  return changes;
}

std::vector<Change> entries(const ChangeRows& rows) {
  return {rows.view().data().begin(), rows.view().data().end()};
}

std::vector<Raster> pages_of_many_widths() {
  std::vector<Raster> pages;
  for (const int width : {1, 7, 8, 63, 64, 65, 128, 511, 512, 513, 1000, 4100, 70001}) {
    pages.push_back(test::noise_page({width, 5, 1}, width));
    pages.push_back(test::ink_page(width, width < 5000 ? 70 : 3, width));
    pages.push_back(test::page_of({width, 3, 1}, [](int x, int y) { return (x + y) % 2; }));
    pages.push_back(test::page_of({width, 3, 1}, [](int, int y) { return y % 2; }));
    pages.push_back(test::page_of({width, 2, 1}, [](int, int) { return 1; }));
    pages.emplace_back(RasterShape{width, 2, 1});
  }
  return pages;
}

void expect_both_ways(const Raster& page, bool inverted, VectorTarget target) {
  ChangeRows rows(page.shape().width);
  rows.append(page.view(), inverted, target);
  ASSERT_EQ(entries(rows), plain_changes(page.view(), inverted));
  Raster painted = test::noise_page(page.shape(), 1);
  paint(rows.view(), painted.span(), inverted, target);
  EXPECT_EQ(painted, page);
}

TEST(Changes, AreFoundAndPaintedOnEveryTarget) {
  for (const Raster& page : pages_of_many_widths()) {
    for (const VectorTarget target : supported_vector_targets()) {
      expect_both_ways(page, false, target);
      expect_both_ways(page, true, target);
    }
  }
}

TEST(Changes, AnswerAsTheirRasterDoes) {
  for (const Raster& page : pages_of_many_widths()) {
    ChangeRows rows(page.shape().width);
    rows.append(page.view());
    EXPECT_EQ(is_uniform(rows.view()), is_uniform(page.view()));
    EXPECT_EQ(is_mostly_set(rows.view()), is_mostly_set(page.view()));
    ChangeRows inverse(rows.width());
    inverse.append(rows.view(), true);
    EXPECT_EQ(entries(inverse), plain_changes(page.view(), true));
  }
}

TEST(Changes, GrowARowAtATime) {
  ChangeRows rows(10);
  EXPECT_THAT(entries(rows), testing::IsEmpty());
  Change* next = rows.begin_row(1);
  *next++ = 4;
  rows.end_row(next);
  rows.end_row(rows.begin_row(0));
  EXPECT_THAT(entries(rows), testing::ElementsAre(4, 10, 10, 10, 10, 10, 10));
  EXPECT_TRUE(rows.view().rows(1, 1).row(0).empty());
  rows.truncate(1);
  EXPECT_THAT(entries(rows), testing::ElementsAre(4, 10, 10, 10));
}

}  // namespace
}  // namespace qcodec
