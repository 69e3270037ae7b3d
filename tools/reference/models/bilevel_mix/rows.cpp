#include "tools/reference/models/bilevel_mix/rows.h"

#include "tools/reference/models/bilevel_mix/inputs.h"
#include "tools/reference/models/bilevel_mix/lines.h"

namespace reference::bilevel_mix {
namespace {

class RowDecoder {
 public:
  RowDecoder(RangeDecoder& decoder, const Plan& plan, Memory& memory)
      : decoder_(decoder),
        plan_(plan),
        is_version_2_(memory.version == Version::two),
        has_earlier_pages_(memory.pages.size() > 1),
        page_(memory.pages.back()),
        mirror_(page_),
        counters_(memory.counters(plan.has_screen)),
        guide_(page_, plan.has_glyphs ? page_.width() : 0, memory.version, has_earlier_pages_),
        matches_(page_, plan.has_matches, plan.reference),
        tracker_(has_tracker() ? page_.width() : 0, plan.screen),
        predictor_(memory, counters_.patterns, residuals_, tracker_, matches_) {
    if (plan.has_glyphs) lines_.emplace(decoder, page_, guide_, memory);
  }

  void decode() {
    for (Int y = 0; y < page_.height(); ++y) {
      start_row(y);
      for (Int x = 0; x < page_.width(); x += 8) decode_byte(x, y);
    }
    if (lines_ && is_version_2_) {
      lines_->list_components(page_.height());
      lines_->list_components(page_.height() + 1);
    }
  }

 private:
  bool has_tracker() const { return is_version_2_ && plan_.has_screen; }

  void start_row(Int y) {
    if (lines_) {
      lines_->list_components(y);
      lines_->read_lines(y);
      guide_.paint_before_row(y);
    }
    starts_above_ = starts_;
    starts_ = 0;
    residuals_ = {};
    tracker_.start_row();
    if (plan_.screen.serpentine()) {
      backward_ = y % 2 == plan_.screen.backward_parity;
      page_.reach(page_.width(), y);
      mirror_.reach(page_.width(), y);
    }
  }

  Here at(Int x, Int y) const { return {backward_ ? mirror_ : page_, guide_, plan_.screen, x, y}; }

  void set_ink(Int x, Int y) {
    const Int column = backward_ ? page_.width() - 1 - x : x;
    page_.set(column, y);
    if (plan_.screen.serpentine()) mirror_.set(page_.width() - 1 - column, y);
  }

  bool is_quiet(const Here& here, bool framed) const {
    const bool screened = plan_.has_screen && !framed;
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
    const bool quiet = is_quiet(here, framed);
    if (!plan_.has_matches) return decode_pels(here, framed, quiet, 0);

    const Int count = min(8, page_.width() - x);
    matches_.find(x, y, quiet);
    const Int predicted = matches_.predicted(count);
    Tally& t = matches_.misses(x, quiet, predicted);
    if (matches_.quality() > 0 && t.chance() < 256 && decide(decoder_, t.chance()) == 0) {
      for (Int i = 0; i < count; ++i) {
        if (matches_.m(i, 0).v == 1) set_ink(x + i, y);
      }
    } else {
      decode_pels(here, framed, quiet, predicted);
    }
    const Int byte = page_.slice(x, y, count);
    if (matches_.quality() > 0) t.add(byte != predicted);
    matches_.learn(x, byte, predicted);
  }

  // A byte, as in bilevel-mix.
  void decode_pels(const Here& here, bool framed, bool quiet, Int predicted) {
    const Int count = min(8, page_.width() - here.x);
    Int i = 0;
    if (quiet) {
      const int c = 8 * framed + 4 * here.any(0, 0, -10, -1) + 2 * here.any(0, 3, -16, 23) +
                    (here.any(5, 5, -4, 11) || here.any(8, 8, -4, 11));
      Tally& t = counters_.quiet_tally[starts_above_][starts_][c][predicted != 0];
      if (tallied(decoder_, t) == 0) return;
      starts_ = min(starts_ + 1, 2);
      while (i + 1 < count && tallied(decoder_, counters_.first_ink[i]) == 0) ++i;
      set_ink(here.x + i, here.y);
      ++i;
    }
    for (; i < count; ++i) {
      if (decode_pel(at(here.x + i, here.y)) == 1) set_ink(here.x + i, here.y);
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
    if (plan_.has_screen) return 2 * here.f(0, 0) + here.f(1, 0);
    const Value solid = here.block(1, 3, -4, 4);
    const Value above = here.block(1, 1, -8, 9);
    return 2 * (solid.v == solid.size - 1) + (above.v == 0 || above.v == above.size - 1);
  }

  int decode_pel(const Here& here) {
    const Value context = join(
        {{hint(here), 24}, {here.any(0, 6, -8, 8), 2}, {here.any(0, 3, -4, 4), 2}, here.inner()});
    Tally& t = counters_.small[context.v];
    const Int e = t.chance();
    const Int limit_in_version_2 = has_earlier_pages_ ? 32 : 320;
    const Int limit_without_screen = is_version_2_ ? limit_in_version_2 : 192;
    const bool sure = min(e, 65536 - e) < (plan_.has_screen ? 48 : limit_without_screen);

    if (has_tracker()) tracker_.before_pel(here.x);
    const Int p = sure ? e : predictor_.predict(here, e, plan_.has_screen);
    const int pel = decide(decoder_, p);
    t.add(pel);
    if (!sure) predictor_.learn(pel);
    if (!sure && is_version_2_) residuals_.learn(here, pel, p);
    if (has_tracker()) tracker_.after_pel(here.x, pel);
    return pel;
  }

  RangeDecoder& decoder_;
  const Plan& plan_;
  bool is_version_2_;
  bool has_earlier_pages_;
  Pels& page_;
  Pels mirror_;  // Only kept up for a serpentine screen.
  PelCounters& counters_;
  Guide guide_;
  Matches matches_;
  Tracker tracker_;
  Residuals residuals_;
  PelPredictor predictor_;
  std::optional<LineReader> lines_;
  bool backward_ = false;
  Int starts_ = 0;
  Int starts_above_ = 0;
};

}  // namespace

void decode_rows(RangeDecoder& decoder, const Plan& plan, Memory& memory) {
  RowDecoder(decoder, plan, memory).decode();
}

}  // namespace reference::bilevel_mix
