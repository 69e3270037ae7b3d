#include "models/bilevel_mix/legacy/model.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <deque>
#include <optional>
#include <utility>

#include "codec/compiler.h"
#include "codec/error.h"
#include "codec/range_coder.h"
#include "models/bilevel_mix/counters.h"
#include "models/bilevel_mix/glyphs/layout.h"
#include "models/bilevel_mix/legacy/features.h"
#include "models/bilevel_mix/legacy/tally_decider.h"
#include "models/bilevel_mix/network.h"
#include "models/bilevel_mix/screen.h"

namespace qcodec::tables {
ByteView bilevel_mix();
}  // namespace qcodec::tables

namespace qcodec::bilevel_mix::legacy {
namespace {

constexpr PelNetwork::Schedule kSchedule{
    .text = {250, 80}, .screen = {350, 60}, .first_boost = 1, .fraction_bits = 0};
constexpr std::size_t kVoters = 32;
constexpr std::uint32_t kSharpness = 32;
constexpr int kTextPatternBits = 17;
constexpr int kScreenPatternBits = 19;

// Below these probabilities of the less probable symbol, a tally is trusted alone.
constexpr std::uint32_t kLeastTextLps = 192;
constexpr std::uint32_t kLeastScreenLps = 48;

// With `costs`, it books each decision's ideal length to the place that was last named.
class Decisions {
 public:
  static constexpr bool kDecoding = true;

  Decisions(ByteView code, CostMap* costs) : decoder_(code), costs_(costs) {}

  void move_to(int x, int y) { at_ = {x, y}; }

  bool code(std::uint32_t probability_of_one, bool /*unknown*/ = false) {
    const bool bit = decoder_.code(probability_of_one, false);
    if (costs_ != nullptr) [[unlikely]]
      book(bit ? probability_of_one : 0x10000 - probability_of_one);
    return bit;
  }

  bool flag() { return code(0x8000); }
  int number(int min, int max) { return min + code_uniform(*this, max - min + 1, 0); }

  bool overrun() const { return decoder_.overrun(); }
  void finish() { decoder_.finish(); }

 private:
  QCODEC_NOINLINE void book(std::uint32_t probability) {
    costs_->add(at_.x, at_.y, 16 - std::log2(probability));
  }

  RangeDecoder decoder_;
  CostMap* costs_;
  Point at_;
};

std::optional<Screen> read_screen(Decisions& decisions) {
  if (!decisions.flag()) return std::nullopt;
  Screen screen{.period = decisions.number(1, Screen::kMaxPeriod)};
  for (Point& offset : screen.far_pels) {
    offset.x = decisions.number(-Screen::kReach, Screen::kReach);
    offset.y = decisions.number(-Screen::kReach, 0);
    if (!Screen::is_coded_earlier(offset)) throw_damaged("a far pel is not yet decoded");
  }
  return screen;
}

class PageDecoder {
 public:
  PageDecoder(Decisions& decisions, bool has_glyphs, const std::optional<Screen>& screen,
              const RasterShape& shape, VectorTarget target)
      : decisions_(decisions),
        network_({row_counts(), kSchedule}, tables::bilevel_mix(), target),
        page_(pages_.emplace_back(shape.width, shape.height)),
        least_lps_(screen ? kLeastScreenLps : kLeastTextLps),
        find_features_(pel_feature_finder(target)),
        counters_(screen ? kScreenPatternBits : kTextPatternBits),
        window_(screen) {
    network_.start_page(screen.has_value());
    if (!has_glyphs) return;
    glyphs_.emplace(decisions, TallyDecider(decisions), pages_, dictionary_,
                    GlyphGuide::Settings{kVoters, kVoters, kSharpness, target}, no_plan_);
  }

  // Rows go in order.
  const std::uint8_t* decode_row(int y) {
    const int starts_above = std::exchange(starts_, 0);
    decisions_.move_to(0, y);
    window_.start_row(page_, y, glyphs_ ? std::optional(glyphs_->start_row(y)) : std::nullopt);
    std::uint8_t* const row = page_.row(y);
    for (int x = 0; x < page_.width(); x += 8) {
      decisions_.move_to(x, y);
      window_.move_to(x);
      const bool quiet = window_.is_quiet();
      const bool has_ink =
          !quiet || counters_.quiet[0][starts_above][starts_][window_.quiet_context()].code(
                        decisions_, false);
      row[x / 8] = has_ink ? decode_pels(x, y, quiet) : 0;
      window_.finish_byte(row[x / 8]);
      if (decisions_.overrun()) throw_damaged("the code string is cut short");
    }
    return row;
  }

 private:
  // A `quiet` byte is by now known to hold ink.
  QCODEC_FLATTEN QCODEC_NOINLINE std::uint8_t decode_pels(int x, int y, bool quiet) {
    const int count = std::min(8, page_.width() - x);
    int i = 0;
    if (quiet) {
      starts_ = std::min(starts_ + 1, PelCounters::kStartCounts - 1);
      while (i + 1 < count && !counters_.first_ink[i].code(decisions_, false)) ++i;
      window_.set_pel(i++, true);
    }
    window_.load_the_rest();
    for (; i < count; ++i) {
      decisions_.move_to(x + i, y);
      Tally& tally = counters_.small[window_.small_context(i)];
      const std::uint32_t estimate = tally.probability();
      const bool pel = tally.is_sure(least_lps_)
                           ? decisions_.code(estimate)
                           : decode_by_network(window_.surroundings(i, odds_level(estimate)));
      tally.add(pel);
      window_.set_pel(i, pel);
    }
    return window_.byte();
  }

  bool decode_by_network(const Surroundings& around) {
    find_features_(around, counters_.patterns, features_);
    const bool pel = decisions_.code(network_.predict(features_));
    network_.learn(features_, pel);
    counters_.patterns.learn(pel);
    return pel;
  }

  Decisions& decisions_;
  PelNetwork network_;
  std::deque<PaddedPage> pages_;  // Only this one.
  PaddedPage& page_;
  std::uint32_t least_lps_;
  PelFeatureFinder find_features_;
  PelCounters counters_;
  PelWindow window_;
  Features features_;
  GlyphDictionary dictionary_;
  GlyphPlan no_plan_;
  std::optional<GlyphLayout<Decisions, TallyDecider<Decisions>>> glyphs_;
  int starts_ = 0;  // Quiet bytes of this row that held ink after all.
};

void decode_and_book(ByteView code, RasterSpan stripe, const ModelSettings& settings,
                     CostMap* costs) {
  Decisions decisions(code, costs);
  const bool has_glyphs = decisions.flag();
  const std::optional<Screen> screen = read_screen(decisions);
  if (has_glyphs && (!settings.matching || stripe.width > kMaxPlannedWidth))
    throw_damaged("the stripe has glyphs where it can have none");
  PageDecoder page(decisions, has_glyphs, screen, stripe, settings.target);
  for (int y = 0; y < stripe.height; ++y)
    std::copy_n(page.decode_row(y), stripe.row_bytes(), stripe.row(y));
  decisions.finish();
}

}  // namespace

void decode(ByteView code, RasterSpan stripe, const ModelSettings& settings) {
  decode_and_book(code, stripe, settings, nullptr);
}

void measure(RasterView stripe, ByteView code, const ModelSettings& settings, CostMap& costs) {
  if (!code.empty()) return decode_and_book(code, Raster(stripe.shape()).span(), settings, &costs);
  for (int y = 0; y < stripe.height; ++y) {
    for (int x = 0; x < stripe.width; ++x) costs.add(x, y, 1);  // The stripe was left raw.
  }
}

}  // namespace qcodec::bilevel_mix::legacy
