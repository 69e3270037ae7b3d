#pragma once

// The pel loop of bilevel-mix, for both directions. Each pel takes the cheapest path that will do:
//
//   1. Eight pels with no ink anywhere near are one decision, "still blank?".
//   2. A pel whose small context has hardly ever been wrong is coded from that context's tally.
//   3. The rest, a sixth of a page of text, go to the network.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "codec/error.h"
#include "models/glyph_guide.h"
#include "models/glyph_layout.h"
#include "models/pel_features.h"
#include "models/screen.h"
#include "models/tally.h"

namespace qcodec::bilevel_mix {

// What the encoder finds out before it codes. A decoder knows all but the glyphs.
struct PagePlan {
  std::optional<Screen> screen;
  bool has_glyphs = false;
  GlyphPlan glyphs;
};

// A Network has PelNetwork's `predict` and `learn`. A Coder that has `move_to` is told where its
// bits are being spent.
template <typename Coder, typename Network>
class PageCoder {
 public:
  PageCoder(Coder& coder, Network& network, const PagePlan& plan, int width, int height)
      : coder_(coder),
        network_(network),
        screen_(plan.screen),
        page_(width, height),
        memory_(screen_ ? 19 : 18) {
    around_.screened = screen_.has_value();
    if (plan.has_glyphs) layout_.emplace(coder, plan.glyphs, page_, guide_.emplace(page_));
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
  static constexpr int kNearRows = 4;
  static constexpr int kQuietContexts = 3 * 3 * 16;
  static constexpr int kGuideStates = 6;
  static constexpr int kSmallContexts = 4 * kGuideStates << 12;

  // Words hold the pels from 16 columns before the current byte on.
  static constexpr std::uint64_t columns(int first, int last) {
    return top_bits(last - first + 1) >> (16 + first);
  }

  void start_row(int y) {
    y_ = y;
    around_.parity = y % 2;
    for (int up = 0; up < Surroundings::kRows; ++up) rows_[up] = page_.row(y - up) - 2;
    starts_above_ = starts_;
    starts_ = 0;
    if (layout_) {
      locate(0);
      layout_->code_before_row(y);
      guide_rows_ = guide_->paint(y);
    }
  }

  std::uint8_t code_byte(int x, unsigned source) {
    load_words<0, kNearRows>(x);
    near_ink_ = words_[1] | words_[2] | words_[3];
    if (screen_) load_far_pels(x);
    const int count = std::min(8, page_.width() - x);
    int first = 0;
    if (is_quiet(x)) {
      locate(x);
      if (!quiet_[quiet_context(x)].code(coder_, source != 0)) return 0;
      starts_ = std::min(starts_ + 1, 2);
      while (first + 1 < count && !first_ink_[first].code(coder_, (source & 0x80 >> first) != 0))
        ++first;
      words_[0] |= columns(first, first);
      ++first;
    }
    load_words<kNearRows, Surroundings::kRows>(x);
    wide_ink_ = near_ink_ | words_[4] | words_[5] | words_[6];
    for (int i = first; i < count; ++i) {
      locate(x + i);
      words_[0] |= std::uint64_t{code_pel(x + i, (source & 0x80 >> i) != 0)} << (47 - i);
    }
    return static_cast<std::uint8_t>(words_[0] >> 40);
  }

  template <int First, int End>
  void load_words(int x) {
    for (int up = First; up < End; ++up) words_[up] = word_at(x, up);
  }

  std::uint64_t word_at(int x, int up) const { return load_big_endian64(rows_[up] + (x >> 3)); }

  void load_far_pels(int x) {
    for (int i = 0; i < Screen::kFarPels; ++i) {
      const Point offset = screen_->far_pels[i];
      far_bytes_[i / 8] = far_bytes_[i / 8] << 8 | page_.eight_pels(x + offset.x, y_ + offset.y);
    }
  }

  bool is_quiet(int x) const {
    if (((near_ink_ | words_[0]) & columns(-3, 10)) != 0) return false;
    if (guide_ && eight_levels(guide_rows_.broad[2], x) != 0) return false;
    if (!screen_) return true;
    // The dots of a pale halftone lie far apart.
    std::uint64_t ink = near_ink_ | words_[0];
    for (int up = kNearRows; up <= 8; ++up) ink |= word_at(x, up);
    return (guide_ && eight_levels(guide_rows_.trust, x) != 0) ||
           ((ink & columns(-8, 15)) | far_bytes_[0] >> 48) == 0;
  }

  int quiet_context(int x) const {
    const bool framed = guide_ && eight_levels(guide_rows_.trust, x) != 0;
    const bool beside = ((near_ink_ | words_[0]) & columns(-16, 23)) != 0;
    const bool just_left = (words_[0] & columns(-10, -1)) != 0;
    const bool above = ((word_at(x, 5) | word_at(x, 8)) & columns(-4, 11)) != 0;
    return 16 * (3 * starts_above_ + starts_) + 8 * framed + 4 * just_left + 2 * beside + above;
  }

  bool code_pel(int x, bool pel) {
    Tally& tally = small_[small_context(x)];
    const std::uint32_t estimate = tally.probability();
    const std::uint32_t kCertain = 128;
    if (estimate < kCertain || estimate > 0x10000 - kCertain) {
      pel = coder_.code(estimate, pel);
    } else {
      look_around(x, estimate);
      find_features(around_, memory_, features_);
      pel = coder_.code(network_.predict(features_), pel);
      network_.learn(features_, pel);
      memory_.learn(pel);
    }
    tally.add(pel);
    return pel;
  }

  std::size_t small_context(int x) const {
    const int i = x & 7;
    const std::uint64_t row = words_[0] << i;
    std::size_t context = (far_bytes_[0] >> (62 - i) & 2) | (far_bytes_[0] >> (55 - i) & 1);
    context = context * kGuideStates + guide_state(x);
    context = context << 1 | (((wide_ink_ << i | row) & columns(-8, 8)) != 0 ? 1 : 0);
    context = context << 1 | (((near_ink_ << i | row) & columns(-4, 4)) != 0 ? 1 : 0);
    context = context << 2 | (row >> 48 & 3);
    context = context << 5 | (words_[1] << i >> 45 & 31);
    return context << 3 | (words_[2] << i >> 46 & 7);
  }

  // How unanimous the guide is about this pel and its four neighbours.
  int guide_state(int x) const {
    if (!guide_ || guide_rows_.trust[x] == 0) return 0;
    const auto& sharp = guide_rows_.sharp;
    const int centre = sharp[1][x] + guide_rows_.broad[2][x];
    const int beside = sharp[0][x] + sharp[1][x - 1] + sharp[1][x + 1] + sharp[2][x];
    if (centre == 0) return beside == 0 ? 1 : 2;
    if (centre == 2 * 15) return beside == 4 * 15 ? 5 : 4;
    return 3;
  }

  void look_around(int x, std::uint32_t estimate) {
    const int i = x & 7;
    for (int up = 0; up < Surroundings::kRows; ++up)
      around_.rows[up] = static_cast<std::uint32_t>(words_[up] >> (32 - i));
    around_.odds = odds_level(estimate);
    around_.trust = guide_ ? guide_rows_.trust[x] : 0;
    if (around_.trust != 0) {
      for (int n = 0; n < 3; ++n) around_.sharp_rows[n] = eight_levels(guide_rows_.sharp[n], x - 3);
      for (int n = 0; n < 5; ++n) around_.broad_rows[n] = eight_levels(guide_rows_.broad[n], x - 3);
    } else if (screen_) {
      around_.far_pels = gather(far_bytes_[0], i) << 8 | gather(far_bytes_[1], i);
      around_.phase = y_ % screen_->period * screen_->period + x % screen_->period;
    }
  }

  static std::uint64_t eight_levels(const std::uint8_t* row, int x) {
    return load_little_endian<std::uint64_t>(row + x);
  }

  // Pel i of each of eight bytes.
  static int gather(std::uint64_t bytes, int i) {
    return static_cast<int>((bytes >> (7 - i) & 0x0101010101010101) * 0x0102040810204080 >> 56);
  }

  void locate([[maybe_unused]] int x) {
    if constexpr (requires { coder_.move_to(x, y_); }) coder_.move_to(x, y_);
  }

  Coder& coder_;
  Network& network_;
  std::optional<Screen> screen_;
  PaddedPage page_;  // Both sides draw it as they go, so the encoder cannot see ahead.
  PatternMemory memory_;
  std::optional<GlyphGuide> guide_;
  std::optional<GlyphLayout<Coder>> layout_;

  std::array<Tally, kQuietContexts> quiet_{};
  std::array<Tally, 7> first_ink_{};
  std::vector<Tally> small_ = std::vector<Tally>(kSmallContexts);

  int y_ = 0;
  std::array<const std::uint8_t*, Surroundings::kRows> rows_{};
  GlyphGuide::Rows guide_rows_{};
  int starts_ = 0;  // Quiet bytes that held ink in this row, up to 2.
  int starts_above_ = 0;

  std::array<std::uint64_t, Surroundings::kRows> words_{};
  std::uint64_t near_ink_ = 0;  // The rows above, merged.
  std::uint64_t wide_ink_ = 0;
  std::array<std::uint64_t, Screen::kFarPels / 8> far_bytes_{};
  Surroundings around_;
  Features features_;
};

PagePlan plan_page(RasterView stripe, bool matching);

// Takes a stripe through a coder that writes, measures or only watches.
template <typename Coder, typename Network>
void code_known_page(Coder& coder, Network& network, const PagePlan& plan, RasterView stripe) {
  PageCoder page(coder, network, plan, stripe.width, stripe.height);
  for (int y = 0; y < stripe.height; ++y) page.code_row(y, stripe.row(y));
}

}  // namespace qcodec::bilevel_mix
