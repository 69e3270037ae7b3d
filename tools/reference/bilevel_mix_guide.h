// docs/format/bilevel-mix.md: the guide.
#pragma once

#include <deque>

#include "tools/reference/bilevel_mix_conventions.h"

namespace reference::bilevel_mix {

struct Point {
  Int x;
  Int y;
};

struct Box {
  Int left;
  Int top;
  Int width;
  Int height;

  Int right() const { return left + width; }
  Int bottom() const { return top + height; }
  Box frame() const { return {left - 1, top - 1, width + 2, height + 2}; }
};

// What the guide keeps of a family.
struct Members {
  std::deque<Point> corners;
  bool exact = false;
};

// The rows of a plane that lie near the current one, with columns -1 to W.
class GuidePlane {
 public:
  explicit GuidePlane(Int width) : rows_(kRowsKept, Bytes(width + 2)) {}

  Int at(Int x, Int y) const {
    if (y < 0 || x < -1 || x + 1 >= std::ssize(rows_[0])) return 0;
    return rows_[y % kRowsKept][x + 1];
  }

  void raise(Int x, Int y, Int value) { rows_[y % kRowsKept][x + 1] = max(at(x, y), value); }
  void clear(Int y) { std::ranges::fill(rows_[y % kRowsKept], 0); }

 private:
  static constexpr Int kRowsKept = 8;

  std::vector<Bytes> rows_;
};

class Guide {
 public:
  // A stripe without glyphs has a guide of width 0, which reads as zero everywhere.
  Guide(const Pels& page, Int width)
      : page_(page), sharp_(width), broad_(width), trust_(width), framed_to_(width) {}

  const GuidePlane& sharp() const { return sharp_; }
  const GuidePlane& broad() const { return broad_; }
  Int trust(Int x) const { return x < std::ssize(trust_) ? trust_[x] : 0; }
  Int framed_to(Int x) const { return framed_to_[x]; }

  // Families are numbered in the order of these calls.
  void found_family(const Box& founder);
  void expect(Int family, const Box& box) { expected_.push_back({family, box.frame()}); }
  void paint_before_row(Int y);

 private:
  struct Voter {
    Point corner;
    Int misfit;
  };

  struct Glyph {
    Int family;
    Box frame;
    std::vector<Voter> voters = {};
    Int n = 0;  // How many of the voters are members.

    Int least_misfit() const { return std::ranges::min(voters, {}, &Voter::misfit).misfit; }
  };

  int pel_for(const Glyph& glyph, const Voter& voter, Int x, Int r) const;
  void judge(Glyph& glyph, Int y);
  void choose_voters(Glyph& glyph) const;
  void paint_glyph(const Glyph& glyph, Int y);
  void paint(GuidePlane& plane, Int r, const Glyph& glyph, const std::vector<Int>& weights) const;
  void set_trust(const Glyph& glyph, Int y);

  const Pels& page_;
  GuidePlane sharp_;
  GuidePlane broad_;
  Bytes trust_;
  std::vector<Int> framed_to_;
  std::vector<Members> families_;
  std::vector<Glyph> expected_;
};

}  // namespace reference::bilevel_mix
