#include "models/bilevel_mix/stripe_coder.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "codec/range_coder.h"
#include "models/bilevel_mix/header.h"
#include "models/bilevel_mix/loop.h"

namespace qcodec::tables {
ByteView bilevel_mix2();
}  // namespace qcodec::tables

namespace qcodec::bilevel_mix {
namespace {

// Books each decision's ideal length to the place that the loop last named.
class IdealMeter {
 public:
  static constexpr bool kDecoding = false;

  explicit IdealMeter(CostMap& costs) : costs_(costs) {}

  void move_to(int x, int y) { at_ = {x, y}; }

  bool code(std::uint32_t probability_of_one, bool bit) {
    costs_.add(at_.x, at_.y,
               16 - std::log2(bit ? probability_of_one : 0x10000 - probability_of_one));
    return bit;
  }

 private:
  CostMap& costs_;
  Point at_;
};

}  // namespace

Table::Table(ByteView bytes) : weights(bytes.subspan(sizeof filters)) {
  std::memcpy(filters.data(), bytes.data(), sizeof filters);
}

Table built_in_table() { return Table(tables::bilevel_mix2()); }

StripeCoder::StripeCoder(const Table& table, VectorTarget target)
    : memory_(table.filters, target), network_(network_design(), table.weights, target) {}

PagePlan StripeCoder::plan(RasterView stripe, bool matching) {
  return plan_page(stripe, matching, memory_, prototypes_);
}

Bytes StripeCoder::encode(RasterView stripe, PagePlan plan) {
  RangeEncoder coder;
  HeaderCoder(coder, memory_).code(plan);
  code_known_page(coder, network_, memory_, plan, stripe);
  return coder.finish();
}

void StripeCoder::measure(RasterView stripe, PagePlan plan, CostMap& costs) {
  IdealMeter meter(costs);
  HeaderCoder(meter, memory_).code(plan);
  code_known_page(meter, network_, memory_, plan, stripe);
}

void StripeCoder::decode(ByteView code, RasterSpan stripe, bool matching) {
  if (is_full()) throw_damaged("the group holds too much for another page");
  RangeDecoder coder(code);
  PagePlan plan;
  HeaderCoder(coder, memory_).code(plan);
  check_plan(plan, stripe.shape(), matching);
  const auto put_rows = [&stripe](auto row_at) {
    for (int y = 0; y < stripe.height; ++y)
      std::copy_n(row_at(y), stripe.row_bytes(), stripe.row(y));
  };
  if (plan.duplicate_of) {
    put_rows([&original = memory_.pages[*plan.duplicate_of]](int y) { return original.row(y); });
  } else {
    PageCoder page(coder, network_, memory_, plan, stripe.width, stripe.height);
    put_rows([&page](int y) { return page.code_row(y, nullptr); });
  }
  coder.finish();
}

void StripeCoder::check_plan(const PagePlan& plan, const RasterShape& shape, bool matching) const {
  const bool too_wide = shape.width > kMaxPlannedWidth;
  if ((plan.has_glyphs || plan.has_matches) && (!matching || too_wide || plan.serpentine()))
    throw_damaged("the stripe has glyphs or matches where it can have none");
  if (plan.screen && too_wide) throw_damaged("the stripe is too wide for a screen");
  if (!plan.duplicate_of) return;
  const PaddedPage& original = memory_.pages[*plan.duplicate_of];
  if (!matching || original.width() != shape.width || original.height() != shape.height)
    throw_damaged("the stripe cannot be a duplicate of the page that it names");
}

}  // namespace qcodec::bilevel_mix
