// docs/format/deflate.md: reading corrections.
#pragma once

#include "tools/reference/coders/range_coder.h"

namespace reference::deflate {

struct Counter {
  Int ones = 1;
  Int total = 2;
};

struct NumberCounters {
  Counter longer[32];
  Counter second[33];
};

struct NearCounters {
  Counter nonzero;
  Counter negative;
  NumberCounters below;
  NumberCounters above;
};

class Corrections {
 public:
  explicit Corrections(View string) : decoder_(string) {}

  bool flag(Counter& c) {
    const int b = decoder_.decide((c.ones << 16) / c.total, 16);
    c.ones += 2 * b;
    c.total += 2;
    if (c.total >= 8192) {
      const Int zeros = (c.total - c.ones + 1) / 2;
      c.ones = (c.ones + 1) / 2;
      c.total = c.ones + zeros;
    }
    return b == 1;
  }

  Int bits(Int n) {
    Int value = 0;
    for (Int i = 0; i < n; ++i) value = 2 * value + decoder_.decide(32768, 16);
    return value;
  }

  Int number(NumberCounters& s) {
    Int n = 0;
    while (n < 32 && flag(s.longer[n])) ++n;
    if (n < 2) return n;
    const Int top = 2 + flag(s.second[n]);
    return (top << (n - 2)) + bits(n - 2);
  }

  // The result must lie from `least` to `most`.
  Int near(NearCounters& s, Int expected, Int least, Int most) {
    Int value = expected;
    if (flag(s.nonzero)) value += flag(s.negative) ? -1 - number(s.below) : 1 + number(s.above);
    require(value >= least && value <= most, "a correction of Deflate is out of range");
    return value;
  }

  Int spare() { return flag(spare_) ? bits(7) : 0; }

  void finish() const { decoder_.finish(); }

 private:
  RangeDecoder decoder_;
  Counter spare_;
};

}  // namespace reference::deflate
