#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "codec/error.h"
#include "models/components.h"
#include "models/glyph_guide.h"
#include "models/glyph_numbers.h"
#include "models/glyph_plan.h"

namespace qcodec::bilevel_mix {

// Codes a GlyphPlan between the rows of a page, and hands its glyphs to the guide. A decoder's plan
// is empty.
template <typename Coder>
class GlyphLayout {
 public:
  GlyphLayout(Coder& coder, const GlyphPlan& plan, const PaddedPage& page, GlyphGuide& guide)
      : coder_(coder), plan_(plan), page_(page), guide_(guide), allowance_(page) {}

  void code_before_row(int y) {
    if (y > 0) list_components(y - 1);
    for (;; ++next_line_) {
      const bool planned = next_line_ < plan_.lines.size() && plan_.lines[next_line_].row == y;
      if (!more_lines_.code(coder_, planned)) return;
      code_line(y, planned ? plan_.lines[next_line_] : GlyphLine{});
    }
  }

 private:
  // Symbols.
  static constexpr int kEndOfLine = 0;
  static constexpr int kNewFamily = 1;
  static constexpr int kFirstFamily = 2;

  static constexpr int kSubrows = 16;  // Baselines are kept in these fractions of a row.

  struct Family {
    Box founder;
    int drop = 0;  // How far below the baseline its boxes end.
    int drops_seen = 0;
  };

  // Where a line has got to.
  struct Pen {
    int row = 0;
    int symbol = kEndOfLine;
    int earlier_symbol = kEndOfLine;
    int right = 0;
    int baseline = 0;  // Below `row`.
    bool spaced = false;
  };

  // A component that was itself foretold seldom founds a family, so those have a list of their own.
  void list_components(int y) {
    for (const Box& box : finder_.add_row(page_, y)) {
      if (is_glyph_sized(box)) components_[guide_.foretold(box) ? 1 : 0].push_back(box);
    }
  }

  void code_line(int y, const GlyphLine& line) {
    Pen pen{.row = y};
    for (std::size_t i = 0;; ++i) {
      const Glyph planned = i < line.glyphs.size() ? line.glyphs[i] : Glyph{-1, {}};
      const int family = code_family(pen, planned.family);
      if (family < 0) break;
      const Box box = code_box(pen, family, planned.corner);
      if (!allowance_.take(box)) throw_damaged("the page has too many glyphs");
      guide_.expect(family, box);
    }
    if (pen.symbol == kEndOfLine) throw_damaged("a line has no glyphs");
  }

  // The end of the line is family -1.
  int code_family(const Pen& pen, int family) {
    const auto known = static_cast<int>(families_.size());
    int symbol = family == known ? kNewFamily : kFirstFamily + family;
    symbol = numbers_.code(coder_,
                           {GlyphNumbers::kSymbol, pen.symbol, pen.spaced ? 0 : pen.earlier_symbol},
                           family < 0 ? kEndOfLine : symbol);
    if (symbol == kEndOfLine) return -1;
    if (symbol >= kFirstFamily + known) throw_damaged("a glyph is of an unknown family");
    if (symbol != kNewFamily) return symbol - kFirstFamily;
    if (known == kMaxFamilies) throw_damaged("the page has too many glyph families");
    families_.push_back({code_founder(Coder::kDecoding ? Box{} : plan_.founders[known])});
    guide_.found_family(families_.back().founder);
    return known;
  }

  Box code_founder(const Box& founder) {
    const bool foretold = founder_foretold_.code(coder_, index_of(founder, components_[0]) < 0);
    const std::vector<Box>& list = components_[foretold ? 1 : 0];
    if (list.empty()) throw_damaged("a glyph family has no founder");
    const auto count = static_cast<int>(list.size());
    return list[GlyphNumbers::code_uniform(coder_, count, index_of(founder, list))];
  }

  static int index_of(const Box& box, const std::vector<Box>& list) {
    const auto peers = std::ranges::equal_range(list, box.bottom(), {}, &Box::bottom);
    const auto found = std::ranges::find(peers, box);
    return found == peers.end() ? -1 : static_cast<int>(found - list.begin());
  }

  Box code_box(Pen& pen, int number, Point planned) {
    Family& family = families_[number];
    const int symbol = kFirstFamily + number;
    const bool first = pen.symbol == kEndOfLine;
    Box box = family.founder;
    int depth = planned.y - pen.row;
    if (first) {
      indent_ += numbers_.code_signed(coder_, {GlyphNumbers::kIndent}, planned.x - indent_);
      box.left = indent_;
      depth = numbers_.code(coder_, {GlyphNumbers::kDepth}, depth);
    } else {
      box.left = pen.right + numbers_.code_signed(coder_, {GlyphNumbers::kGap, symbol, pen.symbol},
                                                  planned.x - pen.right);
      const int bottom = pen.baseline + family.drop + kSubrows / 2;
      const int expected = (bottom >> 4) - box.height;
      const int doubt =
          family.drops_seen == 0 ? 0 : 1 + (bottom >> 1 & 7) + (family.drops_seen < 3 ? 8 : 0);
      depth =
          expected + numbers_.code_signed(
                         coder_, {GlyphNumbers::kRise, doubt, family.drops_seen == 0 ? 0 : symbol},
                         depth - expected);
    }
    box.top = pen.row + depth;
    if (depth < kMinGlyphDepth || depth > kMaxGlyphDepth || box.left < 0 ||
        box.right() > page_.width() || box.bottom() > page_.height()) {
      throw_damaged("a glyph lies out of bounds");
    }
    follow_baseline(pen, family, kSubrows * (depth + box.height), first);
    pen.spaced = !first && 2 * (box.left - pen.right) > box.height;
    pen.right = box.right();
    pen.earlier_symbol = pen.symbol;
    pen.symbol = symbol;
    return box;
  }

  // Shares the surprise between the family's drop and the line's baseline.
  static void follow_baseline(Pen& pen, Family& family, int bottom, bool first) {
    if (first) {
      pen.baseline = bottom - family.drop;
      return;
    }
    family.drops_seen = std::min(family.drops_seen + 1, 16);
    family.drop += (bottom - pen.baseline - family.drop) / family.drops_seen;
    family.drop = std::clamp(family.drop, -kSubrows * kMaxGlyphSide, kSubrows * kMaxGlyphSide);
    const int error = bottom - pen.baseline - family.drop;
    pen.baseline += error > 32 || error < -32 ? error : error / 2;
  }

  Coder& coder_;
  const GlyphPlan& plan_;
  const PaddedPage& page_;
  GlyphGuide& guide_;
  GlyphAllowance allowance_;
  ComponentFinder finder_;
  std::array<std::vector<Box>, 2> components_;
  std::vector<Family> families_;
  GlyphNumbers numbers_;
  Tally more_lines_;
  Tally founder_foretold_;
  std::size_t next_line_ = 0;
  int indent_ = 0;
};

}  // namespace qcodec::bilevel_mix
