// The claim of docs/damage.md about fax pages that are cut off.

#include <gtest/gtest.h>

#include <cstdio>

#include "container/repair/salvage.h"
#include "container/test_files.h"
#include "tools/common/jbig_kit.h"

namespace qcodec {
namespace {

struct InkedRows {
  int all = 0;
  int exact = 0;
};

InkedRows salvage_three_quarters(const Raster& chart) {
  Page page = test::page_with(chart);
  page.info.photometric = Photometric::min_is_white;
  const Bytes qci = test::qci_of({page});
  const MemorySource cut(ByteView(qci).first(qci.size() * 3 / 4));
  Workers workers;
  const Raster salvaged = Salvager(cut).page(0, workers).value().page.planes.at(0);
  InkedRows rows;
  for (int y = 0; y < chart.shape().height; ++y) {
    const ByteView row = chart.view().rows(y, 1).data();
    if (std::ranges::all_of(row, [](std::uint8_t pels) { return pels == 0; })) continue;
    ++rows.all;
    rows.exact += std::ranges::equal(row, salvaged.view().rows(y, 1).data());
  }
  return rows;
}

// The charts count together, as each one's share depends on where on its page the code is spent.
TEST(CcittCharts, CutOffAtThreeQuartersGiveMostOfTheirInkedRows) {
  InkedRows total;
  for (const Raster& chart : load_ccitt_charts()) {
    const InkedRows rows = salvage_three_quarters(chart);
    std::printf("%d of %d\n", rows.exact, rows.all);
    total.all += rows.all;
    total.exact += rows.exact;
  }
  EXPECT_GE(total.exact, 0.65 * total.all);
}

}  // namespace
}  // namespace qcodec
