#include "tools/reference/models/gray_mix/corrector.h"

namespace reference::gray_mix {
namespace {

constexpr int kTalliesBySides = 4;
constexpr Int kIndicesPerLevel = 4096;

Int square(Int a) { return mul(a, a); }
Int eighth(Int a) { return square(square(square(a))); }
Int logit(Int m) { return mul(2 * m, 1536 + mul(eighth(2 * m), 2048)); }

// Here and in `sides`, the first bit is the highest. Any order does, since the tables start empty.
Int likeness(const Around& n) {
  constexpr int kPairs[8][2] = {{0, 2}, {1, 2}, {1, 3}, {0, 4}, {1, 5}, {0, 6}, {2, 8}, {3, 9}};
  Int bits = 0;
  for (const auto& [i, k] : kPairs) bits = 2 * bits + (n[i] == n[k]);
  return bits;
}

}  // namespace

Corrector::Corrector(const Shape& stripe)
    : depth_(bit_length(stripe.largest)), b_(min(bit_length(stripe.pels()) + 1, 17)) {
  for (int t = 0; t < kTallies; ++t) {
    tables_[t].resize(t < kTalliesBySides ? 8 * kIndicesPerLevel : two_to(b_) + two_to(depth_ + 1));
  }
}

void Corrector::choose(int t, Int index, Int key) {
  Tally& tally = tables_[t][index];
  if (tally.check != key) tally = {.check = key};
  chosen_[t] = &tally;
}

void Corrector::choose_by_sides(const Pel& pel, const Match& match, const Halving& halving) {
  const auto sides = [&](std::initializer_list<Int> list) {
    Int lower = 0;
    Int upper = 0;
    for (const Int value : list) {
      const Int offset = value - halving.mid;
      lower = 2 * lower + (offset >= -two_to(halving.level) && offset < 0);
      upper = 2 * upper + (offset >= 0 && offset < two_to(halving.level));
    }
    return (lower << list.size()) + upper;
  };
  const Around& n = pel.n;
  const Int nearest = sides({n[kW], n[kN]});
  const Int slopes = sides(
      {n[kW] + n[kN] - n[kNW], n[kW] + n[kNE] - n[kN], 2 * n[kW] - n[kWW], 2 * n[kN] - n[kNN]});
  const Int place = 4 * match.strength + 2 * (pel.y % 2) + pel.x % 2;

  const Int table = min(halving.level, 7) * kIndicesPerLevel;
  choose(0, table + sides({n[kW], n[kN], n[kNW], n[kNE], n[kWW], n[kNN]}), 0);
  choose(1, table + 16 * slopes + nearest, 0);
  choose(2, table + 64 * place + 16 * sides({match.sample}) + nearest, 0);
  choose(3, table + 16 * likeness(n) + nearest, 0);
}

void Corrector::choose_by_values(const Pel& pel, const Halving& halving) {
  const Int place = halving.level < 3 ? halving.mid : two_to(depth_) + halving.mid / 8;
  const auto choose_by = [&](int t, std::initializer_list<int> neighbours) {
    Int k = 0;
    for (const int i : neighbours) k = hash(k, pel.n[i]);
    choose(t, (k >> (32 - b_)) / 8 * 8 + place, k & 65535);
  };
  choose_by(4, {kW});
  choose_by(5, {kN});
  choose_by(6, {kW, kWW});
  choose_by(7, {kN, kNE});
  choose_by(8, {kW, kN});
  choose_by(9, {kW, kN, kNW});
  choose_by(10, {kW, kN, kNW, kNE});
}

Int Corrector::correction(const Pel& pel, const Match& match, const Halving& halving, Int odds) {
  choose_by_sides(pel, match, halving);
  choose_by_values(pel, halving);
  set_ = chosen_[8]->known() + chosen_[10]->known() + (match.strength >= 4);
  const PerInput& c = weight_sets_[set_];

  input_ = {};
  Int votes = 0;
  for (int t = 0; t < kTallies; ++t) {
    const Tally& tally = *chosen_[t];
    if (!tally.known()) continue;
    const Int gap[2] = {logit(tally.seen) - logit(tally.hoped), logit(tally.seen) - 2 * odds};
    const Int recency = 2 * tally.step + mul(tally.step, 16384);
    Int age[3] = {square(recency), 0, eighth(32767 - recency)};
    age[1] = 32767 - age[0] - age[2];
    Int sum = 0;
    for (int i = 0; i < 3; ++i) {
      for (int k = 0; k < 2; ++k) {
        input_[t][i][k] = mul(gap[k], age[i]);
        sum += c[t][i][k] * input_[t][i][k];
      }
    }
    votes += sum >> 5;
  }
  return rs(votes, 9);
}

void Corrector::learn(int bit, Int p2, Int expected) {
  const Int push = rs(32768 * bit - (p2 >> 7), 5);
  PerInput& c = weight_sets_[set_];
  for (int t = 0; t < kTallies; ++t) {
    for (int i = 0; i < 3; ++i) {
      for (int k = 0; k < 2; ++k) {
        c[t][i][k] = clamp(c[t][i][k] + mul(input_[t][i][k], push), -32768, 32767);
      }
    }
    Tally& tally = *chosen_[t];
    const Int s = tally.known() ? tally.step : 21844;
    tally.seen += mul((bit == 1 ? 16383 : -16383) - tally.seen, s);
    tally.hoped += mul(max(expected - 16384, -16383) - tally.hoped, s);
    tally.step = tally.known() ? s - mul(square(s), 32767 - s) : 13106;
  }
}

}  // namespace reference::gray_mix
