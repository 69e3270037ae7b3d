// docs/format/bilevel-mix.md: the stripe, a byte and a pel.

#include <optional>

#include "tools/reference/bilevel_mix_lines.h"
#include "tools/reference/bilevel_mix_network.h"
#include "tools/reference/models.h"

namespace reference {
namespace bilevel_mix {
namespace {

Screen read_screen(RangeDecoder& decoder) {
  Screen screen = {.period = 1 + uniform(decoder, 256)};
  for (Point& far : screen.far) {
    far.x = uniform(decoder, 255) - 127;
    far.y = uniform(decoder, 128) - 127;
    require(far.y != 0 || far.x <= -8, "a far pel of a screen is too near");
  }
  return screen;
}

class StripeDecoder {
 public:
  StripeDecoder(RangeDecoder& decoder, const Shape& stripe, bool has_glyphs, bool has_screen)
      : decoder_(decoder),
        stripe_(stripe),
        has_screen_(has_screen),
        screen_(has_screen ? read_screen(decoder) : Screen()),
        page_(stripe.width),
        guide_(page_, has_glyphs ? stripe.width : 0),
        network_(has_screen) {
    if (has_glyphs) lines_.emplace(decoder, stripe, page_, guide_);
  }

  Samples decode() {
    for (Int y = 0; y < stripe_.height; ++y) {
      if (lines_) {
        lines_->list_components(y);
        lines_->read_lines(y);
        guide_.paint_before_row(y);
      }
      starts_above_ = starts_;
      starts_ = 0;
      for (Int x = 0; x < stripe_.width; x += 8) decode_byte(x, y);
    }

    Samples samples(stripe_.pels());
    for (Int y = 0; y < stripe_.height; ++y) {
      for (Int x = 0; x < stripe_.width; ++x) samples[y * stripe_.width + x] = page_.at(x, y);
    }
    return samples;
  }

 private:
  Here at(Int x, Int y) const { return {page_, guide_, screen_, x, y}; }

  bool is_quiet(const Here& here, bool framed) const {
    const bool screened = has_screen_ && !framed;
    if (here.any(0, 3, -3, 10) || (screened && here.any(0, 8, -8, 15))) return false;
    for (int i = 0; i < 8; ++i) {
      if (here.broad(i, 0) != 0 || (screened && here.f(0, i) + here.f(1, i) != 0)) return false;
    }
    return true;
  }

  void decode_byte(Int x, Int y) {
    page_.reach(x, y);
    const Here here = at(x, y);
    bool framed = false;
    for (int i = 0; i < 8; ++i) framed = framed || here.trust(i) > 0;

    const Int count = min(8, stripe_.width - x);
    Int i = 0;
    if (is_quiet(here, framed)) {
      const int c = 8 * framed + 4 * here.any(0, 0, -10, -1) + 2 * here.any(0, 3, -16, 23) +
                    (here.any(5, 5, -4, 11) || here.any(8, 8, -4, 11));
      if (tallied(decoder_, quiet_tally_[starts_above_][starts_][c]) == 0) return;
      starts_ = min(starts_ + 1, 2);
      while (i + 1 < count && tallied(decoder_, first_ink_[i]) == 0) ++i;
      page_.set(x + i, y);
      ++i;
    }
    for (; i < count; ++i) {
      if (decode_pel(at(x + i, y)) == 1) page_.set(x + i, y);
    }
  }

  Int hint(const Here& here) const {
    if (const Int trust = here.trust(); trust > 0) {
      const Int centre = here.sharp(0, 0) + here.broad(0, 0);
      const Int all =
          centre + here.sharp(0, -1) + here.sharp(-1, 0) + here.sharp(1, 0) + here.sharp(0, 1);
      const Int vote = 1 + (all > 0) + (centre > 0) + (centre == 30) + (all == 90);
      return 4 * vote + 2 * (trust >= 16) + (trust % 8 >= 4);
    }
    if (has_screen_) return 2 * here.f(0, 0) + here.f(1, 0);
    const Value solid = here.block(1, 3, -4, 4);
    const Value above = here.block(1, 1, -8, 9);
    return 2 * (solid.v == solid.size - 1) + (above.v == 0 || above.v == above.size - 1);
  }

  int decode_pel(const Here& here) {
    const Value context = join(
        {{hint(here), 24}, {here.any(0, 6, -8, 8), 2}, {here.any(0, 3, -4, 4), 2}, here.inner()});
    Tally& t = small_[context.v];
    const Int e = t.chance();
    const bool sure = min(e, 65536 - e) < (has_screen_ ? 48 : 192);
    const int pel = decide(decoder_, sure ? e : network_.predict(here, e));
    if (!sure) network_.learn(pel);
    t.add(pel);
    return pel;
  }

  RangeDecoder& decoder_;
  Shape stripe_;
  bool has_screen_;
  Screen screen_;
  Pels page_;
  Guide guide_;
  std::optional<LineReader> lines_;
  Network network_;
  Int starts_ = 0;
  Int starts_above_ = 0;
  Tally quiet_tally_[3][3][16];
  Tally first_ink_[7];
  std::vector<Tally> small_ = std::vector<Tally>(24 * 2 * 2 * 1024);
};

}  // namespace
}  // namespace bilevel_mix

Samples decode_bilevel_mix(View code, bool matching, const Shape& stripe) {
  RangeDecoder decoder(code);
  const bool has_glyphs = bilevel_mix::decide(decoder, 32768) == 1;
  const bool has_screen = bilevel_mix::decide(decoder, 32768) == 1;
  require(!has_glyphs || (matching && stripe.width <= 65535), "a stripe has glyphs but may not");
  Samples samples = bilevel_mix::StripeDecoder(decoder, stripe, has_glyphs, has_screen).decode();
  decoder.finish();
  return samples;
}

}  // namespace reference
