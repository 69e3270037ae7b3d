#pragma once

// The pel loop, for both directions. Each pel takes the cheapest path that will do:
//
//   1. Eight pels for which a match has hardly ever been wrong are one decision, "the same again?".
//   2. Eight pels with no ink anywhere near are one decision, "still blank?".
//   3. A pel whose small context has hardly ever been wrong is coded from that context's tally.
//   4. The rest, about a sixth of a page of text, go to the network.

#include <algorithm>
#include <cstdint>
#include <optional>

#include "codec/compiler.h"
#include "codec/error.h"
#include "models/bilevel_mix/features.h"
#include "models/bilevel_mix/glyphs/layout.h"
#include "models/bilevel_mix/memory.h"
#include "models/bilevel_mix/network_decider.h"
#include "models/bilevel_mix/page_plan.h"
#include "models/bilevel_mix/window.h"

namespace qcodec::bilevel_mix {

// Adds a page to the memory. A Network has PelNetwork's `start_page`, `predict` and `learn`. A
// Coder that has `move_to` is told where its bits are being spent.
template <typename Coder, typename Network>
class PageCoder {
 public:
  PageCoder(Coder& coder, Network& network, Memory& memory, const PagePlan& plan, int width,
            int height)
      : coder_(coder),
        network_(network),
        plan_(plan),
        page_(memory.pages.emplace_back(width, height)),
        least_lps_(plan.screen ? kLeastScreenLps : least_text_lps(memory)),
        find_features_(pel_feature_finder(memory.target)),
        counters_(memory.counters(plan.screen.has_value())),
        window_(plan.screen) {
    network.start_page(plan.screen.has_value());
    if (plan.has_glyphs) {
      glyphs_.emplace(coder, NetworkDecider(coder, network, memory.number_patterns()), memory.pages,
                      memory.dictionary, memory.guide_settings(), plan.glyphs);
    }
    if (plan.screen) tracker_.emplace(memory.filters[plan.screen->filter], width);
    if (plan.serpentine()) mirror_.emplace(width, height);
    if (plan.reference) {
      match_.emplace(page_, &memory.pages[plan.reference->page], plan.reference->offset);
    } else if (plan.has_matches) {
      match_.emplace(page_, nullptr, Point{});
    }
  }

  // Rows go in order. `source` is null when decoding. Returns the row.
  const std::uint8_t* code_row(int y, const std::uint8_t* source) {
    y_ = y;
    backwards_ = plan_.screen && plan_.screen->runs_backwards(y);
    if (!mirror_) {
      code_forwards(page_, source);
    } else if (!backwards_) {
      code_forwards(page_, source);
      mirror_row(page_.row(y), page_.width(), mirror_->row(y));
    } else {
      if (source != nullptr) mirror_row(source, page_.width(), page_.row(y));
      code_forwards(*mirror_, page_.row(y));
      mirror_row(mirror_->row(y), page_.width(), page_.row(y));
    }
    if (glyphs_ && y + 1 == page_.height()) glyphs_->finish();
    return page_.row(y);
  }

 private:
  // Below these probabilities of the less probable symbol, a tally is trusted alone.
  static constexpr std::uint32_t kLeastScreenLps = 48;
  static constexpr std::uint32_t kLeastRepeatLps = 256;

  // On a first page, tallies would take too long to become very sure.
  static std::uint32_t least_text_lps(const Memory& memory) {
    return memory.is_on_first_page() ? 320 : 32;
  }

  void code_forwards(PaddedPage& page, const std::uint8_t* source) {
    starts_above_ = starts_;
    starts_ = 0;
    locate(0);
    window_.start_row(page, y_, glyphs_ ? std::optional(glyphs_->start_row(y_)) : std::nullopt);
    if (tracker_) tracker_->start_row(mirror_.has_value());
    std::uint8_t* const row = page.row(y_);
    for (x_ = 0; x_ < page.width(); x_ += 8) {
      const std::uint8_t byte = code_byte(Coder::kDecoding ? 0 : source[x_ / 8]);
      row[x_ / 8] = byte;
      window_.finish_byte(byte);
      if constexpr (Coder::kDecoding) {
        if (coder_.overrun()) throw_damaged("the code string is cut short");
      }
    }
  }

  std::uint8_t code_byte(unsigned source) {
    locate(x_);
    window_.move_to(x_);
    const bool quiet = window_.is_quiet();
    return match_ ? code_matched(*match_, source, quiet) : code_unmatched(source, quiet, false);
  }

  QCODEC_NOINLINE std::uint8_t code_matched(MatchModel& model, unsigned source, bool quiet) {
    const MatchModel::Match& match = window_.around().match = model.find({x_, y_}, quiet);
    const std::uint8_t matched = match.byte() & 0xFF00 >> pel_count();
    Tally& misses = misses_[model.streak_context()][quiet][matched != 0];
    const bool repeats = match.quality != 0 && misses.probability() < kLeastRepeatLps &&
                         !coder_.code(misses.probability(), source != matched);
    const std::uint8_t byte = repeats ? matched : code_unmatched(source, quiet, matched != 0);
    if (match.quality != 0) misses.add(byte != matched);
    model.learn(byte == matched, byte != 0);
    return byte;
  }

  QCODEC_ALWAYS_INLINE std::uint8_t code_unmatched(unsigned source, bool quiet,
                                                   bool match_has_ink) {
    if (quiet) {
      Tally& ink = counters_.quiet[match_has_ink][starts_above_][starts_][window_.quiet_context()];
      if (!ink.code(coder_, source != 0)) return 0;
    }
    return code_pels(source, quiet);
  }

  // A `quiet` byte is by now known to hold ink.
  QCODEC_FLATTEN QCODEC_NOINLINE std::uint8_t code_pels(unsigned source, bool quiet) {
    const auto pel = [source](int i) { return (source & 0x80 >> i) != 0; };
    const int count = pel_count();
    int i = 0;
    if (quiet) {
      starts_ = std::min(starts_ + 1, PelCounters::kStartCounts - 1);
      while (i + 1 < count && !counters_.first_ink[i].code(coder_, pel(i))) ++i;
      window_.set_pel(i++, true);
    }
    window_.load_the_rest();
    for (; i < count; ++i) {
      locate(x_ + i);
      window_.set_pel(i, code_pel(i, pel(i)));
    }
    return window_.byte();
  }

  bool code_pel(int i, bool pel) {
    if (tracker_) window_.around().gray = tracker_->predict(x_ + i);
    Tally& tally = counters_.small[window_.small_context(i)];
    const std::uint32_t estimate = tally.probability();
    if (tally.is_sure(least_lps_)) {
      pel = coder_.code(estimate, pel);
    } else {
      pel = code_by_network(window_.surroundings(i, odds_level(estimate)), pel);
    }
    tally.add(pel);
    if (tracker_) tracker_->learn(pel);
    return pel;
  }

  bool code_by_network(Surroundings& around, bool pel) {
    GlyphDisplacement* const glyph = window_.displacement();
    const Point gradient = around.broad_gradient();
    if (glyph != nullptr) around.shifts = glyph->shifts(gradient);
    find_features_(around, counters_.patterns, features_);
    const std::uint32_t probability = network_.predict(features_);
    pel = coder_.code(probability, pel);
    network_.learn(features_, pel);
    counters_.patterns.learn(pel);

    const Residual residual(probability, pel);
    around.residuals.add(residual, around.pel(0, -1));
    if (glyph != nullptr) {
      around.residuals.add_vertical(residual, gradient.y);
      glyph->add(residual, gradient);
    }
    return pel;
  }

  int pel_count() const { return std::min(8, page_.width() - x_); }

  void locate([[maybe_unused]] int x) {
    if constexpr (requires { coder_.move_to(x, y_); })
      coder_.move_to(backwards_ ? page_.width() - 1 - x : x, y_);
  }

  Coder& coder_;
  Network& network_;
  const PagePlan& plan_;
  PaddedPage& page_;
  std::uint32_t least_lps_;
  PelFeatureFinder find_features_;
  PelCounters& counters_;
  std::optional<PaddedPage> mirror_;  // A row that runs backwards is coded forwards on this.
  PelWindow window_;
  Features features_;
  std::optional<GlyphLayout<Coder, NetworkDecider<Coder, Network>>> glyphs_;
  std::optional<GrayTracker> tracker_;
  std::optional<MatchModel> match_;
  Tally misses_[MatchModel::kStreakContexts][2][2]{};
  int x_ = 0;  // Of the byte.
  int y_ = 0;
  bool backwards_ = false;
  int starts_ = 0;  // Quiet bytes of this row that held ink after all.
  int starts_above_ = 0;
};

// Takes a stripe through a coder that writes, measures or only watches.
template <typename Coder, typename Network>
void code_known_page(Coder& coder, Network& network, Memory& memory, const PagePlan& plan,
                     RasterView stripe) {
  if (plan.duplicate_of) return;
  PageCoder page(coder, network, memory, plan, stripe.width, stripe.height);
  for (int y = 0; y < stripe.height; ++y) page.code_row(y, stripe.row(y));
}

}  // namespace qcodec::bilevel_mix
