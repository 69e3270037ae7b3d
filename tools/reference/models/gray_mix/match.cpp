#include "tools/reference/models/gray_mix/match.h"

namespace reference::gray_mix {

Matcher::Matcher(const Shape& tile, const Canvas& v)
    : v_(v), above_(tile.width), b_(min(bit_length(tile.pels()), 18)), seen_(two_to(b_)) {}

std::optional<Obvious> Matcher::obvious(const Pel& pel) const {
  const Int w = pel.n[kW];
  const Int there = pel.pos - dist_;
  if (std::count(pel.n.begin(), pel.n.begin() + 22, w) == 22) {
    if (dist_ == 0) return Obvious{w, 0};
    return Obvious{w, v_.at(there) == w ? 1 : 2};
  }
  if (dist_ == 0) return std::nullopt;
  for (int i = 0; i < 22; ++i) {
    if (v_.at(there, kSteps[i]) != pel.n[i]) return std::nullopt;
  }
  return Obvious{v_.at(there), 3};
}

Int Matcher::look_up(const Pel& pel) {
  Int k = 0;
  for (int i = 0; i <= 10; i += 2) k = hash(k, pel.n[i] * 65536 + pel.n[i + 1]);
  Int& entry = seen_[k >> (32 - b_)];
  const Int check = (k >> 6) & 255;
  const Int found = entry != 0 && (entry & 255) == check ? pel.pos - (entry >> 8) : 0;
  entry = pel.pos * 256 + check;
  return found;
}

Int Matcher::differences(Int pos, Int d) const {
  constexpr struct {
    Int dy, first_dx, last_dx;
  } kWindow[] = {{-3, -3, 3}, {-2, -3, 4}, {-1, -3, 4}, {0, -5, -1}};

  Int sum = 0;
  for (const auto [dy, first_dx, last_dx] : kWindow) {
    for (Int dx = first_dx; dx <= last_dx; ++dx) {
      const bool touches = abs(dx) <= 1 && dy >= -1;  // Neighbours 0 to 3.
      if (v_.at(pos, {dx, dy}) != v_.at(pos - d, {dx, dy})) sum += touches ? 3 : 1;
    }
  }
  return sum;
}

Match Matcher::find(const Pel& pel) {
  const Int candidates[] = {dist_, above_[pel.x], look_up(pel)};
  dist_ = 0;
  Int fewest = 16;
  for (const Int d : candidates) {
    if (d == 0) continue;
    const Int sum = differences(pel.pos, d);
    if (sum < fewest) {
      fewest = sum;
      dist_ = d;
    }
  }
  above_[pel.x] = dist_;
  if (dist_ == 0) return {pel.n[kW], 0};
  return {v_.at(pel.pos - dist_), 5 - bit_length(fewest)};
}

}  // namespace reference::gray_mix
