// docs/format/bilevel-mix.md: the values that describe a position.
#pragma once

#include "tools/reference/models/bilevel_mix/guide.h"

namespace reference::bilevel_mix {

struct Screen {
  Int period = 1;
  std::array<Point, 16> far = {};
  Int filter = 0;
  Int backward_parity = 0;

  bool serpentine() const { return filter >= 3; }
};

// A position, to which all arguments are relative. Rows `a` to `b` count upwards.
struct Here {
  const Pels& page;
  const Guide& guide;
  const Screen& screen;
  Int x;
  Int y;

  Value p(Int i, Int j) const { return {page.at(x + i, y + j), 2}; }
  Int f(int n, Int i) const { return p(screen.far[n].x + i, screen.far[n].y).v; }
  Int sharp(Int i, Int j) const { return guide.sharp().at(x + i, y + j); }
  Int broad(Int i, Int j) const { return guide.broad().at(x + i, y + j); }
  Int trust(Int i = 0) const { return guide.trust(x + i); }

  // The page's Sk(i,j) and Bk(i,j).
  Value sk(int k, Int i, Int j) const { return {sharp(i, j) >> (4 - k), two_to(k)}; }
  Value bk(int k, Int i, Int j) const { return {broad(i, j) >> (4 - k), two_to(k)}; }

  bool any(Int a, Int b, Int l, Int r) const {
    for (Int up = a; up <= b; ++up) {
      if (page.slice(x + l, y - up, r - l + 1) != 0) return true;
    }
    return false;
  }

  Value block(Int a, Int b, Int l, Int r) const {
    Value pels;
    for (Int up = a; up <= b; ++up) {
      const Int count = (up == 0 ? min(r, -1) : r) - l + 1;
      pels = {(pels.v << count) + page.slice(x + l, y - up, count), pels.size << count};
    }
    return pels;
  }

  Value inner() const { return join({block(0, 1, -2, 2), block(2, 2, -1, 1)}); }
  Value nearest() const { return join({p(-1, 0), block(1, 1, -1, 1)}); }
  Value parity() const { return {y % 2, 2}; }
  Value near_tone() const { return {std::popcount<std::uint64_t>(block(0, 3, -3, 3).v), 25}; }
  Value wide_tone() const { return {std::popcount<std::uint64_t>(block(0, 5, -5, 5).v), 61}; }
  Value phase() const { return {(y % screen.period) * screen.period + x % screen.period, 65536}; }

  Value shape() const {
    Value bits;
    for (int j = -1; j <= 1; ++j) {
      for (int i = -1; i <= 1; ++i) bits = join({bits, sk(1, i, j)});
    }
    return bits;
  }

  Value far() const {
    Value bits;
    for (int n = 0; n < 16; ++n) bits = join({bits, {f(n, 0), 2}});
    return bits;
  }
};

}  // namespace reference::bilevel_mix
