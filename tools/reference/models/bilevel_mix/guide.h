// docs/format/bilevel-mix.md: the guide.
#pragma once

#include "tools/reference/models/bilevel_mix/families.h"

namespace reference::bilevel_mix {

// What bilevel-mix-2 learns of how an expected glyph lies against its guide.
struct Alignment {
  struct Axis {
    Int shift = 0;
    Int gain = 0;
    Int information = 9000;
  };

  Int aside = 0;
  Int under = 0;
  std::array<Axis, 3> axes = {};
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
  Guide(const Pels& page, Int width, Version version, bool has_earlier_pages)
      : page_(page),
        most_members_(version == Version::one ? 32 : 128),
        most_voters_(has_earlier_pages ? 124 : 28),
        steepness_numerator_(version == Version::one ? two_to(21) : 20 * two_to(16)),
        sharp_(width),
        broad_(width),
        trust_(width),
        owners_(width),
        framed_to_(width) {}

  const GuidePlane& sharp() const { return sharp_; }
  const GuidePlane& broad() const { return broad_; }
  Int trust(Int x) const { return x < std::ssize(trust_) ? trust_[x] : 0; }
  Int framed_to(Int x) const { return framed_to_[x]; }

  // That of the glyph to which a glyph pel belongs.
  Alignment& alignment(Int x) const { return *owners_[x]; }

  void expect(Family& family, const Box& box, const Alignment& alignment) {
    expected_.push_back({&family, box.frame(), alignment});
  }

  void paint_before_row(Int y);

 private:
  struct Voter {
    Corner corner;
    Int misfit;
  };

  struct Glyph {
    Family* family;
    Box frame;
    Alignment alignment;
    std::vector<Voter> voters = {};
    Int n = 0;  // How many of the voters are members.

    Int least_misfit() const { return std::ranges::min(voters, {}, &Voter::misfit).misfit; }
  };

  static int pel_for(const Glyph& glyph, const Voter& voter, Int x, Int r);
  void update_misfits(Glyph& glyph, Int y) const;
  void join_family(const Glyph& glyph) const;
  void choose_voters(Glyph& glyph) const;
  void paint_glyph(const Glyph& glyph, Int y);
  static void paint(GuidePlane& plane, Int r, const Glyph& glyph, const std::vector<Int>& weights);
  void set_trust(Glyph& glyph, Int y);

  const Pels& page_;
  Int most_members_;
  Int most_voters_;  // With which moved copies are still added.
  Int steepness_numerator_;
  GuidePlane sharp_;
  GuidePlane broad_;
  Bytes trust_;
  std::vector<Alignment*> owners_;
  std::vector<Int> framed_to_;
  std::vector<Glyph> expected_;
};

}  // namespace reference::bilevel_mix
