// Where a page's bits go, for every model on every coder.

#include <gtest/gtest.h>

#include <cmath>

#include "container/model_table.h"
#include "container/test_files.h"
#include "models/test_pages.h"

namespace qcodec {
namespace {

// The sum of the cells' differences, in bytes.
double bytes_apart(const CostMap& one, const CostMap& other) {
  double bits = 0;
  for (int row = 0; row < one.rows(); ++row) {
    for (int column = 0; column < one.columns(); ++column) {
      bits += std::abs(one.bits(column, row) - other.bits(column, row));
    }
  }
  return bits / 8;
}

// `side_bytes` of the code may belong to no pel.
void expect_true_maps(ModelId id, const Raster& page, double side_bytes) {
  constexpr int kCell = 8;
  const ImageModel& model = image_model(id);
  const CostMap empty(page.shape().width, page.shape().height, kCell);
  std::vector<CostMap> maps;
  for (const CoderId coder : model.coders) {
    SCOPED_TRACE(std::string(name(id)) + " on " + std::string(name(coder)));
    CostMap map = empty;
    model.measure(page.view(), {}, {coder}, map);
    const double unbooked = static_cast<double>(model.encode(page.view(), {coder}).bytes.size()) -
                            bytes_apart(map, empty);
    EXPECT_GT(unbooked, -1);
    EXPECT_LT(unbooked, side_bytes + (coder == CoderId::lanes ? 400 : 0));  // Tables and states.
    for (const CostMap& other : maps) EXPECT_GT(bytes_apart(map, other), 10);

    const CodingOptions options = model.default_coder == CoderId::range
                                      ? CodingOptions{{}, {}, true}
                                      : CodingOptions{id, coder};
    const Bytes file = test::qci_of({test::page_with(page)}, options);
    const MemorySource source(file);
    Workers workers(1);
    EXPECT_LT(bytes_apart(map, Reader(source).measure_page(0, kCell, workers)), 0.001);
    maps.push_back(map);
  }
}

TEST(CostMaps, AddUpToEachCodersCodeOnBilevelPages) {
  expect_true_maps(ModelId::edges, test::ink_page(800, 600, 1), 10);
  for (const ModelId model : {ModelId::seven_pel, ModelId::template16, ModelId::bilevel_mix2}) {
    expect_true_maps(model, test::ink_page(400, 300, 1), 6);
  }
}

TEST(CostMaps, AddUpToEachCodersCodeOnGrayPages) {
  expect_true_maps(ModelId::gray, test::shaded_page({300, 200, 255}, 1), 12);
  expect_true_maps(ModelId::gray_mix, test::shaded_page({150, 60, 255}, 1), 2);
}

}  // namespace
}  // namespace qcodec
