// docs/format/bilevel-mix.md: conventions. This folder holds that model and bilevel-mix-2.
#pragma once

#include <array>

#include "tools/reference/coders/range_coder.h"
#include "tools/reference/samples.h"

namespace reference::bilevel_mix {

// Of the model, not of the file: bilevel-mix or bilevel-mix-2.
enum class Version { one, two };

struct Value {
  Int v = 0;
  Int size = 1;  // How many values it can take.
};

// The page's `u : v`.
constexpr Value join(std::initializer_list<Value> values) {
  Value joined;
  for (const auto [v, size] : values) joined = {joined.v * size + v, joined.size * size};
  return joined;
}

// The page's Q.
constexpr Value q(Int v, Int k, Int n) { return {clamp((v >> k) + n / 2, 0, n - 1), n}; }

constexpr std::uint64_t mix(std::uint64_t h, std::uint64_t v) {
  return ((h ^ (h >> 32)) + v + 1) * 0x9E3779B97F4A7C15;
}

inline int decide(RangeDecoder& decoder, Int p) { return decoder.decide(p, 16); }

struct Tally {
  Int ones = 0;
  Int total = 0;

  Int chance() const { return ((2 * ones + 1) << 15) / (total + 1); }

  void add(int b) {
    ones += b;
    if (++total == 32768) {
      ones /= 2;
      total = 16384;
    }
  }
};

inline int tallied(RangeDecoder& decoder, Tally& t) {
  const int b = decide(decoder, t.chance());
  t.add(b);
  return b;
}

inline Int uniform(RangeDecoder& decoder, Int n) {
  Int low = 0;
  while (n > 1) {
    const Int half = n / 2;
    if (decide(decoder, 32768) == 1) {
      low += half;
      n -= half;
    } else {
      n = half;
    }
  }
  return low;
}

inline constexpr auto kT = [] {
  std::array<Int, 768> t = {};
  std::uint64_t odds = two_to(32);
  for (Int& entry : t) {
    entry = two_to(48) / (two_to(32) + static_cast<Int>(odds));
    odds = (odds * 4228380000) >> 32;
  }
  return t;
}();

constexpr Int squash(Int i) { return i >= 0 ? kT[min(i, 767)] : 65536 - kT[min(-i, 767)]; }

constexpr Int level(Int p) {
  Int count = 0;
  for (int k = -11; k <= 11; ++k) count += squash(32 * k) <= p / 16 * 16 + 8;
  return count;
}

// The pels decoded so far, a bit each. Rows are kept apart by a margin without ink, wider than any
// block reaches beyond a row, so that slice() need not test for the edges.
class Pels {
 public:
  explicit Pels(const Shape& shape) : width_(shape.width), height_(shape.height) {}

  Int width() const { return width_; }
  Int height() const { return height_; }

  // Memory grows as rows are decoded. This must come before the byte at (x, y) is looked at or set.
  void reach(Int x, Int y) {
    bytes_.resize(std::max(bytes_.size(), position(x + kMargin, y) / 8 + 8));
  }

  void set(Int x, Int y) { bytes_[position(x, y) / 8] |= 0x80 >> (position(x, y) % 8); }

  int at(Int x, Int y) const {
    if (x < 0 || x >= width_ || y < 0 || position(x, y) / 8 >= bytes_.size()) return 0;
    return (bytes_[position(x, y) / 8] >> (7 - position(x, y) % 8)) & 1;
  }

  // Up to 56 pels from (x, y) on, the first in the highest bit. They may reach into the margin.
  Int slice(Int x, Int y, Int count) const {
    if (y < 0 || position(x, y) / 8 + 8 > bytes_.size()) return 0;
    const std::uint8_t* from = &bytes_[position(x, y) / 8];
    std::uint64_t word = 0;
    for (int i = 0; i < 8; ++i) word |= std::uint64_t{from[i]} << (56 - 8 * i);
    return static_cast<Int>((word << (position(x, y) % 8)) >> (64 - count));
  }

  Samples samples() const {
    Samples samples(width_ * height_);
    for (Int y = 0; y < height_; ++y) {
      for (Int x = 0; x < width_; ++x) samples[y * width_ + x] = at(x, y);
    }
    return samples;
  }

 private:
  static constexpr Int kMargin = 32;

  std::size_t position(Int x, Int y) const { return y * (kMargin + width_) + kMargin + x; }

  Int width_;
  Int height_;
  Bytes bytes_;
};

}  // namespace reference::bilevel_mix
