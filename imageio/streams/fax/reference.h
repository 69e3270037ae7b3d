#pragma once

#include <array>
#include <span>

#include "models/raster/changes.h"

namespace qcodec::fax {

// A row's changes, followed in memory by their sentinels. A 0 bit is white.
using Row = std::span<const Change>;

// What lies above a strip's first row.
class BlankRow {
 public:
  explicit BlankRow(int width) { sentinels_.fill(width); }

  Row row() const { return Row(sentinels_).first(0); }

 private:
  std::array<Change, kChangeSentinels> sentinels_;
};

// Finds T.4's b1 and b2 in the row above as a0 moves right. a0 must be less than the width.
class Reference {
 public:
  explicit Reference(const Change* above) : first_(above), b1_(above) {}

  int b1() const { return b1_[0]; }
  int b2() const { return b1_[1]; }
  bool black() const { return (b1_ - first_) % 2 != 0; }  // The colour of a0.

  // After pass mode, if the row above has no empty runs.
  void pass() {
    before_ = b2();
    b1_ += 2;
  }

  // After horizontal mode, which keeps the colour.
  void advance(int a0) {
    while (*b1_ <= a0) b1_ += 2;
    before_ = b1_ > first_ ? b1_[-1] : -1;
  }

  // After vertical mode. The change just before b1 may now be the one wanted.
  void flip(int a0) {
    b1_ += before_ > a0 ? -1 : 1;
    advance(a0);
  }

  // Nearly always, b2 becomes the next b1. Then `step` does what `flip` would.
  bool is_in_step(int a1) const { return a1 >= before_ && a1 < b2(); }
  void step() { before_ = *b1_++; }

 private:
  const Change* first_;
  const Change* b1_;
  int before_ = -1;
};

}  // namespace qcodec::fax
