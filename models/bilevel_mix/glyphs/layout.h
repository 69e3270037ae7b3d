#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "codec/error.h"
#include "models/bilevel_mix/glyphs/components.h"
#include "models/bilevel_mix/glyphs/guide.h"
#include "models/bilevel_mix/glyphs/numbers.h"
#include "models/bilevel_mix/glyphs/plan.h"
#include "models/bilevel_mix/glyphs/spacing.h"

namespace qcodec::bilevel_mix {

// Codes a GlyphPlan between the rows of a page, and keeps the guide to its glyphs. A decoder's plan
// is empty.
template <typename Coder>
class GlyphLayout {
 public:
  GlyphLayout(Coder& coder, const GlyphPlan& plan, const PaddedPage& page)
      : coder_(coder), plan_(plan), page_(page), guide_(page), allowance_(page) {}

  // Call for y = 0, 1, 2 ..., once the rows above y are on the page.
  GlyphGuide::Rows start_row(int y) {
    if (y > 0) list_components(y - 1);
    for (;; ++next_line_) {
      const bool planned = next_line_ < plan_.lines.size() && plan_.lines[next_line_].row == y;
      if (!more_lines_.code(coder_, planned)) return guide_.paint(y);
      code_line(y, planned ? plan_.lines[next_line_].glyphs : std::vector<Glyph>{});
    }
  }

 private:
  using Field = GlyphNumbers::Field;

  // Symbols.
  static constexpr int kEndOfLine = 0;
  static constexpr int kNewFamily = 1;
  static constexpr int kFirstFamily = 2;

  static constexpr int kNoFamily = -1;

  // A component that was itself expected seldom founds a family, so those have a list of their own.
  void list_components(int y) {
    for (const Box& box : finder_.add_row(page_, y)) {
      if (is_glyph_sized(box)) components_[guide_.was_expected(box) ? 1 : 0].push_back(box);
    }
  }

  void code_line(int y, const std::vector<Glyph>& glyphs) {
    GlyphNumbers::Context letters{Field::symbol, kEndOfLine, kEndOfLine};
    for (std::size_t i = 0;; ++i) {
      const Glyph planned = i < glyphs.size() ? glyphs[i] : Glyph{kNoFamily, {}};
      const int family = code_family(letters, planned.family);
      if (family == kNoFamily && i == 0) throw_damaged("a line has no glyphs");
      if (family == kNoFamily) return;

      Box box = founders_[family];
      box.left = planned.corner.x;
      box.top = planned.corner.y - y;
      bool starts_word = true;
      if (i == 0) {
        code_first_place(box);
        announce(family, box, y);
        spacing_.start_line(family, box);
      } else {
        code_next_place(family, box);
        announce(family, box, y);
        starts_word = spacing_.continue_line(family, box);
      }
      letters = {Field::symbol, kFirstFamily + family, starts_word ? kEndOfLine : letters.first};
    }
  }

  int code_family(const GlyphNumbers::Context& letters, int family) {
    const auto known = static_cast<int>(founders_.size());
    int symbol = family == known ? kNewFamily : kFirstFamily + family;
    symbol = numbers_.code(coder_, letters, family == kNoFamily ? kEndOfLine : symbol);
    if (symbol == kEndOfLine) return kNoFamily;
    if (symbol >= kFirstFamily + known) throw_damaged("a glyph is of an unknown family");
    if (symbol != kNewFamily) return symbol - kFirstFamily;
    if (known == kMaxFamilies) throw_damaged("the page has too many glyph families");
    founders_.push_back(code_founder(Coder::kDecoding ? Box{} : plan_.founders[known]));
    guide_.found_family(founders_.back());
    spacing_.add_family();
    return known;
  }

  Box code_founder(const Box& founder) {
    const bool expected = founder_expected_.code(coder_, index_of(founder, components_[0]) < 0);
    const std::vector<Box>& list = components_[expected ? 1 : 0];
    if (list.empty()) throw_damaged("a glyph family has no founder");
    return list[code_uniform(coder_, static_cast<int>(list.size()), index_of(founder, list))];
  }

  static int index_of(const Box& box, const std::vector<Box>& list) {
    const auto first = std::ranges::lower_bound(list, box.bottom(), {}, &Box::bottom);
    const auto end = std::ranges::upper_bound(list, box.bottom(), {}, &Box::bottom);
    const auto found = std::find(first, end, box);
    return found == end ? -1 : static_cast<int>(found - list.begin());
  }

  void code_first_place(Box& box) {
    indent_ += numbers_.code_signed(coder_, {Field::indent}, box.left - indent_);
    box.left = indent_;
    box.top = numbers_.code(coder_, {Field::depth}, box.top);
  }

  void code_next_place(int family, Box& box) {
    const int symbol = kFirstFamily + family;
    box.left = code_against(spacing_.left_edge(family), Field::left, symbol, box.left);
    const int peer = spacing_.knows_drop(family) ? symbol : 0;
    box.top = code_against(spacing_.bottom(family), Field::bottom, peer, box.bottom()) - box.height;
  }

  int code_against(GlyphSpacing::Prediction prediction, Field field, int symbol, int value) {
    return prediction.value + numbers_.code_signed(coder_, {field, prediction.context, symbol},
                                                   value - prediction.value);
  }

  // The box counts its rows from y.
  void announce(int family, Box box, int y) {
    box.top += y;
    if (!can_announce(box, y, page_)) throw_damaged("a glyph lies out of bounds");
    if (!allowance_.take(box)) throw_damaged("the page has too many glyphs");
    guide_.expect(family, box);
  }

  Coder& coder_;
  const GlyphPlan& plan_;
  const PaddedPage& page_;
  GlyphGuide guide_;
  GlyphAllowance allowance_;
  ComponentFinder finder_;
  std::array<std::vector<Box>, 2> components_;
  std::vector<Box> founders_;
  GlyphSpacing spacing_;
  GlyphNumbers numbers_;
  Tally more_lines_;
  Tally founder_expected_;
  std::size_t next_line_ = 0;
  int indent_ = 0;
};

}  // namespace qcodec::bilevel_mix
