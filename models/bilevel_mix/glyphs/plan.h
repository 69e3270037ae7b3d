#pragma once

// Glyph matching. A family is a set of places in the group that hold much the same glyph; it starts
// from one finished component, its founder. Before a line of text is coded, the encoder says which
// family to expect where. That is context only: a poor match costs bits and never changes a pel.

#include <algorithm>
#include <cstdint>
#include <vector>

#include "models/bilevel_mix/padded_page.h"

namespace qcodec::bilevel_mix {

inline constexpr int kMaxPlannedWidth = 0xFFFF;
inline constexpr int kMaxGlyphSide = 255;
inline constexpr int kMaxFamilies = 0x8000;

// A glyph's box lies this many rows below the row before which it is announced.
inline constexpr int kMinGlyphDepth = 3;
inline constexpr int kMaxGlyphDepth = 1023;

constexpr bool is_glyph_sized(const Box& box) {
  return box.width + box.height >= 6 && std::max(box.width, box.height) <= kMaxGlyphSide;
}

inline bool can_announce(const Box& box, int row, const PaddedPage& page) {
  return box.top - row >= kMinGlyphDepth && box.top - row <= kMaxGlyphDepth && box.left >= 0 &&
         box.right() <= page.width() && box.bottom() <= page.height();
}

// Bounds the time and memory that a page's glyphs can demand of a decoder.
class GlyphAllowance {
 public:
  explicit GlyphAllowance(const PaddedPage& page) : left_(2 * page.pels()) {}

  bool take(const Box& glyph) {
    const int charge = (glyph.width + 8) * (glyph.height + 8);
    if (charge > left_) return false;
    left_ -= charge;
    return true;
  }

 private:
  std::int64_t left_;
};

struct Component {
  int page = 0;  // In the memory.
  Box box;
};

struct Glyph {
  int family = 0;  // Families are numbered in the order of their first glyphs.
  Point corner;    // Of its box, which is as large as the founder's.
};

struct GlyphLine {
  int row = 0;  // Before which it is announced.
  std::vector<Glyph> glyphs;
};

struct GlyphPlan {
  std::vector<Component> founders;  // Of the families that this page adds.
  std::vector<GlyphLine> lines;     // By row.
};

}  // namespace qcodec::bilevel_mix
