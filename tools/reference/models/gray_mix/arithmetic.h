// docs/format/gray-mix.md: arithmetic.
#pragma once

#include <array>

#include "tools/reference/conventions.h"

namespace reference::gray_mix {

constexpr Int rs(Int v, Int n) { return (v + two_to(n - 1)) >> n; }
constexpr Int lim(Int v, Int m) { return clamp(v, -m, m); }
constexpr Int mul(Int a, Int b) { return rs(a * b, 15); }

constexpr Int hash(Int h, Int v) {
  const std::uint32_t sum = std::rotl(static_cast<std::uint32_t>(h), 15) + v + 1;
  const std::uint32_t product = sum * 0x9E3779B1U;
  return product;
}

inline constexpr auto kP = [] {
  std::array<Int, 256> p = {two_to(30)};
  for (int i = 1; i < 256; ++i) p[i] = rs(p[i - 1] * 1076653033, 30);
  return p;
}();

inline constexpr auto kL = [] {
  std::array<Int, 256> l = {};
  for (int i = 0; i < 256; ++i) {
    l[i] = std::lower_bound(kP.begin() + 1, kP.end(), Int{513 + 2 * i} << 21) - (kP.begin() + 1);
  }
  return l;
}();

constexpr Int pow(Int e) { return (kP[e & 255] << (e >> 8)) >> 30; }

constexpr Int log(Int v) {
  const Int k = bit_length(v) - 1;
  return 256 * k + kL[((v << 8) >> k) - 256];
}

// S[i] is at 768 + i.
inline constexpr auto kS = [] {
  std::array<Int, 2 * 768 + 1> s = {};
  for (int i = 0; i <= 768; ++i) {
    s[768 + i] = two_to(60) / (two_to(30) + pow(7680 - 8 * i));
    s[768 - i] = two_to(30) - s[768 + i];
  }
  return s;
}();

constexpr Int sig(Int z) {
  const Int i = 768 + (z >> 15);
  return kS[i] + (((kS[i + 1] - kS[i]) * (z & 32767)) >> 15);
}

}  // namespace reference::gray_mix
