#include "tools/reference/models/gray_mix/guess.h"

namespace reference::gray_mix {

void Guess::make(const Pel& pel, const Around& e, const Predictions& pred) {
  const Record& left = records_[max(pel.x - 1, 0)];
  const Record& right = records_[min(pel.x + 1, tile_.width - 1)];
  pred_ = pred;
  r_ = records_[pel.x];
  for (int j = 0; j < 4; ++j)
    r_.miss[j] = (3 * left.miss[j] + 2 * r_.miss[j] + 3 * right.miss[j]) >> 3;
  r_.wide = (left.wide + right.wide) >> 1;

  const Int least = std::ranges::min(r_.miss);
  Int total = 0;
  Int sum = 0;
  for (int j = 0; j < 4; ++j) {
    const Int say = pow(max(3072 - 8 * (log(r_.miss[j] + 4) - log(least + 4)), 0));
    total += say;
    sum += say * pred[j];
  }
  centre_ = (sum + total / 2) / total;

  constexpr Int kWeights[12] = {6, 6, 3, 3, 2, 2, 2, 2, 2, 2, 1, 1};
  Int errors = 0;
  for (int i = 0; i < 12; ++i) errors += abs(e[i]) * kWeights[i];
  spread_ = 16 + (errors >> 5);
}

std::array<Int, 64> Guess::differences(const Pel& pel, const Around& e, const Match& match) const {
  const Record& left = records_[max(pel.x - 1, 0)];
  std::array<Int, 64> d = {};
  for (int i = 0; i < 20; ++i) d[i] = 2 * e[i];
  for (int i = 0; i < 27; ++i) d[20 + i] = 64 * pel.n[i] - centre_;
  for (int j = 0; j < 4; ++j) {
    d[47 + 3 * j] = 8 * (pred_[j] - centre_);
    d[48 + 3 * j] = 4 * (left.error[j] - e[0]);
    d[49 + 3 * j] = 4 * (r_.error[j] - e[1]);
  }
  d[59] = r_.bias >> 1;
  d[60] = row_bias_ >> 1;
  d[61] = 2 * max(4 * spread_ - centre_, 0);
  d[62] = 2 * max(4 * spread_ + centre_ - 64 * tile_.largest, 0);
  d[63] = match.strength > 0 ? 2 * (64 * match.sample - centre_) : 0;
  return d;
}

Values Guess::inputs(const Pel& pel, const Around& e, const Match& match, bool obvious) const {
  Values in(112);
  const std::array<Int, 64> d = differences(pel, e, match);
  const Int s = max((log(spread_) >> 8) - 8, 0);
  const Int q = spread_ >> s;
  for (int i = 0; i < 64; ++i) in[i] = rs(lim(d[i] >> s, 63 * q) * (two_to(24) / q), 19);
  for (int i = 0; i < 16; ++i) in[64 + i] = abs(in[i]);

  Int disagreement = 0;
  for (int j = 0; j < 4; ++j) {
    in[80 + j] = rel(r_.miss[j]);
    disagreement += abs(pred_[j] - centre_);
  }
  in[84] = rel(disagreement);
  in[85] = rel(r_.wide >> 4);
  in[86] = rel(r_.column >> 4);
  in[87] = rel(64 * abs(pel.n[kW] - pel.n[kNW]));
  in[88] = rel(64 * abs(pel.n[kN] - pel.n[kNW]));
  in[89] = phase_miss_[pel.phase()] >> 8;
  in[90] = (log(spread_) >> 2) - 448;
  in[91] = 4 * centre_ / tile_.largest - 128;
  in[92] = 256 * pel.x / tile_.width - 128;
  in[93] = 32 * match.strength;
  in[94] = obvious ? 128 : 0;
  in[95] = 128;
  in[96 + pel.x % 8] = 128;
  in[104 + pel.y % 8] = 128;
  return in;
}

void Guess::learn(const Pel& pel, Int v) {
  const auto toward = [](Int& m, Int target, int n) { m += rs(target - m, n); };
  for (int j = 0; j < 4; ++j) {
    r_.error[j] = 64 * v - pred_[j];
    toward(r_.miss[j], abs(r_.error[j]), 3);
  }
  const Int d = 64 * v - centre_;
  toward(r_.wide, 16 * abs(d), 4);
  toward(r_.column, 16 * abs(d), 4);
  toward(r_.bias, 16 * d, 5);
  toward(row_bias_, 16 * d, 5);
  toward(phase_miss_[pel.phase()], 256 * rel(abs(d)), 7);
  records_[pel.x] = r_;
}

}  // namespace reference::gray_mix
