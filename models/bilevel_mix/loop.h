#pragma once

// The pel loop of bilevel-mix, for both directions. Each pel takes the cheapest path that will do:
//
//   1. Eight pels with no ink anywhere near are one decision, "still blank?".
//   2. A pel whose small context has hardly ever been wrong is coded from that context's tally.
//   3. The rest, about a sixth of a page of text, go to the network.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "codec/error.h"
#include "models/bilevel_mix/features.h"
#include "models/bilevel_mix/glyphs/guide.h"
#include "models/bilevel_mix/glyphs/layout.h"
#include "models/bilevel_mix/screen.h"
#include "models/bilevel_mix/tally.h"
#include "models/bilevel_mix/window.h"
#include "models/cpu/vector_target.h"

namespace qcodec::bilevel_mix {

// What the encoder finds out before it codes. A decoder knows all but the glyphs.
struct PagePlan {
  std::optional<Screen> screen;
  bool has_glyphs = false;
  GlyphPlan glyphs;
};

PagePlan plan_page(RasterView stripe, bool matching);

// Any plan gives the page back. A better one gives a shorter code.
Bytes encode_planned(RasterView stripe, PagePlan plan, VectorTarget target);

// A Network has PelNetwork's `predict` and `learn`. A Coder that has `move_to` is told where its
// bits are being spent.
template <typename Coder, typename Network>
class PageCoder {
 public:
  PageCoder(Coder& coder, Network& network, const PagePlan& plan, int width, int height)
      : coder_(coder),
        network_(network),
        effort_(plan.screen ? kHalftoneEffort : kTextEffort),
        page_(width, height),
        window_(page_, plan.screen),
        memory_(effort_.memory_bits) {
    if (plan.has_glyphs) glyphs_.emplace(coder, plan.glyphs, page_);
  }

  // Rows go in order. `source` is null when decoding. Returns the row.
  const std::uint8_t* code_row(int y, const std::uint8_t* source) {
    start_row(y);
    std::uint8_t* const row = page_.row(y);
    for (int x = 0; x < page_.width(); x += 8) {
      row[x / 8] = code_byte(x, Coder::kDecoding ? 0 : source[x / 8]);
      if constexpr (Coder::kDecoding) {
        if (coder_.overrun()) throw_damaged("the code string is cut short");
      }
    }
    return row;
  }

 private:
  struct Effort {
    std::uint32_t least_lps;  // Pels with a lower LPS probability bypass the network.
    int memory_bits;          // A larger memory would miss the cache more than it gains.
  };

  static constexpr Effort kTextEffort{192, 17};
  static constexpr Effort kHalftoneEffort{48, 19};
  static constexpr int kStartCounts = 3;

  void start_row(int y) {
    y_ = y;
    starts_above_ = starts_;
    starts_ = 0;
    locate(0);
    window_.start_row(y, glyphs_ ? std::optional(glyphs_->start_row(y)) : std::nullopt);
  }

  std::uint8_t code_byte(int x, unsigned source) {
    const auto pel = [source](int i) { return (source & 0x80 >> i) != 0; };
    const int count = std::min(8, page_.width() - x);
    int i = 0;
    window_.move_to(x);
    if (window_.is_quiet()) {
      locate(x);
      if (!quiet_[starts_above_][starts_][window_.quiet_context()].code(coder_, source != 0))
        return 0;
      starts_ = std::min(starts_ + 1, kStartCounts - 1);
      while (i + 1 < count && !first_ink_[i].code(coder_, pel(i))) ++i;
      window_.set_pel(i++, true);
    }
    window_.load_the_rest();
    for (; i < count; ++i) {
      locate(x + i);
      window_.set_pel(i, code_pel(i, pel(i)));
    }
    return window_.byte();
  }

  bool code_pel(int i, bool pel) {
    Tally& tally = small_[window_.small_context(i)];
    const std::uint32_t estimate = tally.probability();
    if (std::min(estimate, 0x10000 - estimate) < effort_.least_lps) {
      pel = coder_.code(estimate, pel);
    } else {
      find_features(window_.surroundings(i, odds_level(estimate)), memory_, features_);
      pel = coder_.code(network_.predict(features_), pel);
      network_.learn(features_, pel);
      memory_.learn(pel);
    }
    tally.add(pel);
    return pel;
  }

  void locate([[maybe_unused]] int x) {
    if constexpr (requires { coder_.move_to(x, y_); }) coder_.move_to(x, y_);
  }

  Coder& coder_;
  Network& network_;
  Effort effort_;
  PaddedPage page_;  // Holds only the pels coded so far, in the encoder too.
  PelWindow window_;
  PatternMemory memory_;
  Features features_;
  std::optional<GlyphLayout<Coder>> glyphs_;
  Tally quiet_[kStartCounts][kStartCounts][PelWindow::kQuietContexts]{};
  std::array<Tally, 7> first_ink_{};
  std::vector<Tally> small_ = std::vector<Tally>(PelWindow::kSmallContexts);
  int y_ = 0;
  int starts_ = 0;  // Quiet bytes of this row that held ink after all.
  int starts_above_ = 0;
};

// Takes a stripe through a coder that writes, measures or only watches.
template <typename Coder, typename Network>
void code_known_page(Coder& coder, Network& network, const PagePlan& plan, RasterView stripe) {
  PageCoder page(coder, network, plan, stripe.width, stripe.height);
  for (int y = 0; y < stripe.height; ++y) page.code_row(y, stripe.row(y));
}

}  // namespace qcodec::bilevel_mix
