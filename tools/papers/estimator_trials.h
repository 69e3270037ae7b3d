#pragma once

// Experiments on the product's coders, with seeded sources whose ones have probability q.

#include <cmath>
#include <cstdint>
#include <random>
#include <vector>

#include "codec/coder_id.h"
#include "codec/q_estimator.h"

namespace qcodec::papers {

// Uniform in (0, 1]. The standard's distributions differ between libraries; its engines do not.
inline double uniform(std::mt19937_64& random) {
  return static_cast<double>((random() >> 11) + 1) * 0x1p-53;
}

class BitSource {
 public:
  explicit BitSource(double q) : log_p_(std::log1p(-q)), zeros_(next_gap()) {}

  // How many zeros come before a one.
  int next_gap() { return static_cast<int>(std::log(uniform(random_)) / log_p_); }

  bool next() {
    if (zeros_-- > 0) return false;
    zeros_ = next_gap();
    return true;
  }

 private:
  std::mt19937_64 random_;
  double log_p_;
  int zeros_;
};

// By how many percent a real code string exceeds the ideal length of the decisions in it. They are
// dealt to the contexts in turn, until so many `ones` have occurred.
double measure_inefficiency(CoderId coder, double q, int contexts, int ones);

// The Q-Coder without its code register, for looking at single decisions. Each shift is a bit.
class ShiftCounter {
 public:
  template <typename State>
  int code(State& state, bool bit) {
    const bool lps = bit != state.mps();
    interval_ = lps ? state.qe() : interval_ - state.qe();
    update(state, lps, interval_ < kQMinInterval);
    int shifts = 0;
    for (; interval_ < kQMinInterval; interval_ *= 2) ++shifts;
    return shifts;
  }

 private:
  int interval_ = kQMinInterval;
};

// The share of decisions made in each state of a single context.
template <typename State>
std::vector<double> measure_occupancy(double q, int decisions) {
  std::vector<double> occupancy(State::Rule::kStates);
  BitSource source(q);
  ShiftCounter coder;
  State state;
  for (int i = 0; i < decisions; ++i) {
    occupancy[state.rule().number()] += 1.0 / decisions;
    coder.code(state, source.next());
  }
  return occupancy;
}

// What the multirate estimator's renormalisations find, in a single context.
struct RateCounterTrial {
  std::vector<double> distribution;  // Of Rcr.
  double repeat_probability = 0;     // That one is of the same kind as the one before.
};

RateCounterTrial measure_rate_counter(double q, int renormalisations);

// A context's way to its n-th renormalisation from the one before, as a mean over many starts.
struct TransientStep {
  double bits = 0;
  double decisions = 0;
  double rate_counter = 0;
};

// As in the paper, the estimator starts at even odds and with the wrong MPS.
template <typename State>
std::vector<TransientStep> measure_transient(double q, int contexts, int steps, int starts) {
  std::vector<TransientStep> transient(steps);
  const double weight = 1.0 / (starts * contexts);
  BitSource source(q);
  for (int start = 0; start < starts; ++start) {
    ShiftCounter coder;
    std::vector<State> states(contexts);
    std::vector<int> done(contexts);
    for (int i = 0, finished = 0; finished < contexts; i = (i + 1) % contexts) {
      const int bits = coder.code(states[i], !source.next());
      if (done[i] == steps) continue;
      TransientStep& step = transient[done[i]];
      step.decisions += weight;
      if (bits == 0) continue;
      step.bits += weight * bits;
      if constexpr (requires { states[i].rule().rate; }) {
        step.rate_counter += weight * states[i].rule().rate;
      }
      if (++done[i] == steps) ++finished;
    }
  }
  return transient;
}

}  // namespace qcodec::papers
