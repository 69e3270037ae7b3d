#include "models/template_search.h"

#include <bit>

namespace qcodec {

TemplateKind choose_built_in(RasterView stripe) {
  std::size_t runs = 0;
  std::size_t short_runs = 0;
  for (int y = 0; y < stripe.height; y += 13) {
    for (std::size_t i = 0; i + 8 <= stripe.row_bytes(); i += 8) {
      const std::uint64_t pels = load_big_endian64(stripe.row(y) + i);
      const std::uint64_t starts = (pels ^ pels >> 1) << 1 >> 1;
      runs += std::popcount(starts);
      short_runs += std::popcount(starts & (starts << 1 | starts << 2));
    }
  }
  return 100 * short_runs < 13 * runs ? TemplateKind::smooth : TemplateKind::rough;
}

TemplatePlan choose_template(RasterView stripe, VectorTarget /*target*/) {
  return {choose_built_in(stripe), {}};
}

}  // namespace qcodec
