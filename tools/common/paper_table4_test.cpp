#include "tools/common/paper_table4.h"

#include <gtest/gtest.h>

#include "container/raw.h"
#include "tools/common/jbig_kit.h"

namespace qcodec {
namespace {

TEST(Table4, RawCodeStringsHaveThePapersLengths) {
  constexpr std::array kTolerances = {0.0, 0.0002, 0.002, 0.003};
  const std::vector<Raster> charts = load_ccitt_charts();
  for (std::size_t column = 0; column < kTable4.size(); ++column) {
    const auto& [coder, bits] = kTable4[column];
    for (std::size_t i = 0; i < charts.size(); ++i) {
      SCOPED_TRACE(std::string(name(coder)) + ", chart " + std::to_string(i + 1));
      const RasterView chart = charts[i].view();
      const Bytes code = encode_raw(chart, coder);
      EXPECT_NEAR(8.0 * code.size(), bits[i], kTolerances[column] * bits[i]);
      EXPECT_TRUE(decode_raw(code, chart.width, chart.height, coder) == charts[i]);
    }
  }
}

}  // namespace
}  // namespace qcodec
