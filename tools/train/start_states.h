#pragma once

// What the trainers of the bilevel models' start states share.

#include <algorithm>
#include <array>
#include <cstdint>

#include "codec/q_estimator.h"
#include "models/raster/raster.h"

namespace qcodec {

// A coder that only counts each context's decisions.
struct Counter {
  struct State {
    static State from(Prior /*prior*/) { return {}; }
    static bool mps() { return false; }
    double total() const { return seen[0] + seen[1]; }
    void add(const State& other, double weight) {
      for (const int bit : {0, 1}) seen[bit] += weight * other.seen[bit];
    }

    std::array<double, 2> seen{};
  };
  static constexpr bool kDecoding = false;

  static bool code(State& state, bool bit) {
    ++state.seen[bit];
    return bit;
  }
  static int skip(State& state, int count) {
    state.seen[0] += count;
    return count;
  }
};

// The page as a scanner with two thirds of the resolution would see it.
inline Raster reduced(RasterView page) {
  Raster result({page.width / 3 * 2, page.height / 3 * 2, 1});
  for (int y = 0; y < result.shape().height; ++y) {
    for (int x = 0; x < result.shape().width; ++x) {
      const int near_x = x / 2 * 3 + x % 2 * 2;
      const int near_y = y / 2 * 3 + y % 2 * 2;
      const int shared_x = x / 2 * 3 + 1;
      const int shared_y = y / 2 * 3 + 1;
      const int ninths = 4 * page.sample(near_x, near_y) + 2 * page.sample(shared_x, near_y) +
                         2 * page.sample(near_x, shared_y) + page.sample(shared_x, shared_y);
      if (ninths > 4) result.span().set_sample(x, y, 1);
    }
  }
  return result;
}

inline std::uint8_t start_state(double probability_of_one) {
  // A fifth above the paper's scale, since a prior rounds down to a row of the table.
  constexpr double kQeOfCertainty = 1.2 * kQMinInterval / 0.75;
  const double lps = std::min(probability_of_one, 1 - probability_of_one);
  const Prior prior{probability_of_one > 0.5, static_cast<std::uint16_t>(lps * kQeOfCertainty)};
  return static_cast<std::uint8_t>(Q5State::from(prior).rule().number());
}

}  // namespace qcodec
