#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "models/bilevel_mix/glyphs/guide.h"
#include "models/bilevel_mix/padded_page.h"
#include "models/bilevel_mix/screen.h"
#include "models/bilevel_mix/surroundings.h"

namespace qcodec::bilevel_mix {

// What lies around one byte of the page: the rows above, the guide and the far pels. Its pels are
// numbered 0 to 7.
class PelWindow {
 public:
  static constexpr int kQuietContexts = 16;
  static constexpr int kSmallContexts = 6 * 4 << 12;

  explicit PelWindow(const std::optional<Screen>& screen) : screen_(screen) {
    around_.screened = screen.has_value();
    around_.periodic = screen && screen->periodic();
  }

  void start_row(const PaddedPage& page, int y, const std::optional<GlyphGuide::Rows>& guide) {
    page_ = &page;
    y_ = y;
    pels_before_ = 0;
    if (screen_) row_phase_ = y % screen_->period * screen_->period;
    guide_ = guide;
    around_.parity = y % 2;
    around_.residuals = {};
    for (int up = 0; up < Surroundings::kRows; ++up) rows_[up] = page.row(y - up) - kLead / 8;
  }

  // Loads enough for `is_quiet` and `quiet_context`, which is all that most bytes need.
  void move_to(int x) {
    x_ = x;
    around_.rows[0] = pels_before_ << (64 - kLead);
    for (int up = 1; up < kNearRows; ++up) around_.rows[up] = word(up);
    near_ink_ = around_.rows[1] | around_.rows[2] | around_.rows[3];
    if (screen_) load_far_pels(0);
  }

  void load_the_rest() {
    for (int up = kNearRows; up < Surroundings::kRows; ++up) around_.rows[up] = word(up);
    wide_ink_ = near_ink_ | around_.rows[4] | around_.rows[5] | around_.rows[6];
    if (screen_) load_far_pels(1);
  }

  void set_pel(int i, bool pel) {
    around_.rows[0] |= static_cast<std::uint64_t>(pel) << (63 - kLead - i);
  }
  std::uint8_t byte() const { return static_cast<std::uint8_t>(around_.rows[0] >> (56 - kLead)); }

  // Reading the byte back from the page, as part of a word, would stall on the store.
  void finish_byte(std::uint8_t byte) { pels_before_ = pels_before_ << 8 | byte; }

  // Whether nothing at all suggests ink in this byte.
  bool is_quiet() const {
    std::uint64_t ink = near_ink_ | around_.rows[0];
    if (any(ink, -3, 10) || (guide_ && eight_levels(guide_->broad[2], 0) != 0)) return false;
    if (!screen_ || is_framed()) return true;
    // The dots of a pale halftone lie far apart.
    for (int up = kNearRows; up <= 8; ++up) ink |= word(up);
    return !any(ink, -8, 15) && far_bytes_[0] >> 48 == 0;
  }

  int quiet_context() const {
    return 8 * is_framed() + 4 * any(around_.rows[0], -10, -1) +
           2 * any(near_ink_ | around_.rows[0], -16, 23) + any(word(5) | word(8), -4, 11);
  }

  std::size_t small_context(int i) const {
    const std::uint64_t row = around_.rows[0] << i;
    std::size_t context = trust(i) != 0 ? glyph_hints(i) : plain_hints(i);
    context = context << 1 | any(wide_ink_ << i | row, -8, 8);
    context = context << 1 | any(near_ink_ << i | row, -4, 4);
    context = context << 2 | pels(row, -2, -1);
    context = context << 5 | pels(around_.rows[1] << i, -2, 2);
    return context << 3 | pels(around_.rows[2] << i, -1, 1);
  }

  Surroundings& around() { return around_; }

  // Brings `around` to pel i.
  Surroundings& surroundings(int i, int odds) {
    around_.index = i;
    around_.odds = odds;
    around_.trust = trust(i);
    if (guide_ && around_.trust != 0) {
      for (int n = 0; n < 3; ++n) around_.sharp_rows[n] = eight_levels(guide_->sharp[n], i - 3);
      for (int n = 0; n < 5; ++n) around_.broad_rows[n] = eight_levels(guide_->broad[n], i - 3);
    } else if (screen_) {
      around_.far_pels = gather(far_bytes_[0], i) << 8 | gather(far_bytes_[1], i);
      around_.phase = row_phase_ + (x_ + i) % screen_->period;
    }
    return around_;
  }

  // Of the glyph that frames that pel, if any.
  GlyphDisplacement* displacement() const {
    return guide_ && around_.trust != 0 ? guide_->displacements[x_ + around_.index] : nullptr;
  }

 private:
  static constexpr int kNearRows = 4;
  static constexpr int kLead = Surroundings::kLead;

  static constexpr std::uint64_t pels(std::uint64_t word, int first, int last) {
    return word << (kLead + first) >> (63 - last + first);
  }

  static constexpr bool any(std::uint64_t word, int first, int last) {
    return (word & top_bits(last - first + 1) >> (kLead + first)) != 0;
  }

  // Pel i of each of eight bytes.
  static constexpr int gather(std::uint64_t bytes, int i) {
    return static_cast<int>((bytes >> (7 - i) & 0x0101010101010101) * 0x0102040810204080 >> 56);
  }

  std::uint64_t word(int up) const { return load_big_endian64(rows_[up] + (x_ >> 3)); }

  std::uint64_t eight_levels(const std::uint8_t* row, int i) const {
    return load_little_endian<std::uint64_t>(row + x_ + i);
  }

  int trust(int i) const { return guide_ ? guide_->trust[x_ + i] : 0; }
  bool is_framed() const { return guide_ && eight_levels(guide_->trust, 0) != 0; }

  void load_far_pels(int half) {
    for (int n = 8 * half; n < 8 * half + 8; ++n) {
      const Point offset = screen_->far_pels[n];
      far_bytes_[n / 8] = far_bytes_[n / 8] << 8 | page_->eight_pels(x_ + offset.x, y_ + offset.y);
    }
  }

  // From 0 to 3: the best two far pels, or else whether the rows above are solid and level.
  int plain_hints(int i) const {
    if (screen_) return gather(far_bytes_[0], i) >> 6;
    const bool solid = !any(~(around_.rows[1] & around_.rows[2] & around_.rows[3]) << i, -4, 4);
    const bool level = !any((around_.rows[1] ^ around_.rows[1] << 1) << i, -8, 8);
    return 2 * solid + level;
  }

  // From 4 to 23: how unanimous the guide is about the pel and its four neighbours, and how sound.
  int glyph_hints(int i) const {
    const int x = x_ + i;
    const auto& sharp = guide_->sharp;
    const int centre = sharp[1][x] + guide_->broad[2][x];
    const int beside = sharp[0][x] + sharp[1][x - 1] + sharp[1][x + 1] + sharp[2][x];
    const int vote = 1 + (centre + beside > 0) + (centre > 0) +
                     (centre == 2 * GlyphGuide::kTopLevel) +
                     (centre + beside == 6 * GlyphGuide::kTopLevel);
    return 4 * vote + GlyphGuide::coarse_trust(guide_->trust[x]);
  }

  const PaddedPage* page_ = nullptr;
  std::optional<Screen> screen_;
  std::optional<GlyphGuide::Rows> guide_;
  int x_ = 0;
  int y_ = 0;
  int row_phase_ = 0;
  std::uint64_t pels_before_ = 0;
  std::array<const std::uint8_t*, Surroundings::kRows> rows_{};
  std::uint64_t near_ink_ = 0;  // Three rows above, merged.
  std::uint64_t wide_ink_ = 0;  // Six.
  std::array<std::uint64_t, Screen::kFarPels / 8> far_bytes_{};
  Surroundings around_;
};

}  // namespace qcodec::bilevel_mix
