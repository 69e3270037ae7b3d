#include "models/bilevel_mix/model.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "codec/range_coder.h"
#include "models/bilevel_mix/glyphs/matcher.h"
#include "models/bilevel_mix/loop.h"
#include "models/bilevel_mix/network.h"
#include "models/bilevel_mix/screen_search.h"

namespace qcodec {
namespace tables {
ByteView bilevel_mix();
}

namespace bilevel_mix {
namespace {

class CostMeter {
 public:
  static constexpr bool kDecoding = false;

  explicit CostMeter(CostMap& costs) : costs_(costs) {}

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

template <typename Coder>
void code_screen(Coder& coder, Screen& screen) {
  const auto code_range = [&coder](int& value, int min, int max) {
    value = min + code_uniform(coder, max - min + 1, value - min);
  };
  code_range(screen.period, 1, Screen::kMaxPeriod);
  for (Point& offset : screen.far_pels) {
    code_range(offset.x, -Screen::kReach, Screen::kReach);
    code_range(offset.y, -Screen::kReach, 0);
    if (!Screen::is_coded_earlier(offset)) throw_damaged("a far pel is not yet decoded");
  }
}

template <typename Coder>
void code_header(Coder& coder, PagePlan& plan) {
  plan.has_glyphs = coder.code(0x8000, plan.has_glyphs);
  if (coder.code(0x8000, plan.screen.has_value())) {
    code_screen(coder, plan.screen ? *plan.screen : plan.screen.emplace());
  }
}

template <typename Coder>
void code_stripe(Coder& coder, RasterView stripe, PagePlan plan, VectorTarget target) {
  code_header(coder, plan);
  PelNetwork network(tables::bilevel_mix(), plan.screen.has_value(), target);
  code_known_page(coder, network, plan, stripe);
}

void decode_stripe(RangeDecoder& coder, RasterSpan stripe, const ModelSettings& settings) {
  PagePlan plan;
  code_header(coder, plan);
  if (plan.has_glyphs && (!settings.matching || stripe.width > kMaxGlyphPageWidth)) {
    throw_damaged("the stripe has glyphs where it can have none");
  }
  PelNetwork network(tables::bilevel_mix(), plan.screen.has_value(), settings.target);
  PageCoder page(coder, network, plan, stripe.width, stripe.height);
  for (int y = 0; y < stripe.height; ++y) {
    std::copy_n(page.code_row(y, nullptr), stripe.row_bytes(), stripe.row(y));
  }
}

}  // namespace

PagePlan plan_page(RasterView stripe, bool matching) {
  const PaddedPage page(stripe);
  PagePlan plan;
  plan.screen = find_screen(page);
  if (matching) plan.glyphs = match_glyphs(page);
  plan.has_glyphs = !plan.glyphs.lines.empty();
  return plan;
}

Bytes encode_planned(RasterView stripe, PagePlan plan, VectorTarget target) {
  RangeEncoder coder;
  code_stripe(coder, stripe, std::move(plan), target);
  return coder.finish();
}

}  // namespace bilevel_mix

Bytes encode_bilevel_mix(RasterView stripe, const ModelSettings& settings) {
  return bilevel_mix::encode_planned(stripe, bilevel_mix::plan_page(stripe, settings.matching),
                                     settings.target);
}

void decode_bilevel_mix(ByteView code, RasterSpan stripe, const ModelSettings& settings) {
  RangeDecoder coder(code);
  bilevel_mix::decode_stripe(coder, stripe, settings);
  coder.finish();
}

void measure_bilevel_mix(RasterView stripe, const ModelSettings& settings, CostMap& costs) {
  bilevel_mix::CostMeter meter(costs);
  bilevel_mix::code_stripe(meter, stripe, bilevel_mix::plan_page(stripe, settings.matching),
                           settings.target);
}

}  // namespace qcodec
