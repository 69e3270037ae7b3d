#include "tools/papers/estimator_theory.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <numeric>

#include "codec/q_tables.h"

namespace qcodec::papers {
namespace {

constexpr double kNegligible = 1e-12;

struct Transition {
  int to;
  double probability;
};

using Chain = std::vector<std::vector<Transition>>;

// Where a Markov chain settles from state 0. The paper solves the balance equations by
// elimination, and must drop the unlikely states to keep its precision. Iterating needs no such
// care. Half of the weight stays put at each step, so that a periodic chain settles too.
std::vector<double> settle(const Chain& chain) {
  std::vector<double> weights(chain.size());
  weights[0] = 1;
  for (double change = 1; change > 1e-8;) {
    std::vector<double> moved(chain.size());
    for (std::size_t from = 0; from < chain.size(); ++from) {
      if (weights[from] < kNegligible) continue;
      for (const auto& [to, probability] : chain[from]) moved[to] += weights[from] * probability;
    }
    const double total = std::accumulate(moved.begin(), moved.end(), 0.0);
    change = 0;
    for (std::size_t i = 0; i < chain.size(); ++i) {
      const double step = (moved[i] / total - weights[i]) / 2;
      weights[i] += step;
      change += std::abs(step);
    }
  }
  return weights;
}

// The paper's X: where the estimator has the wrong MPS, the LPS is the likely symbol.
double lps_probability(const MachineState& state, double q) { return state.mps ? 1 - q : q; }

int renormalise(int& interval) {
  int shifts = 0;
  for (; interval < kQMinInterval; interval *= 2) ++shifts;
  return shifts;
}

// An LPS sets the interval to Qe, so all that follows is known until the next one. Adds where that
// one may fall to `next`, and returns the bits to be expected until then (8).
double follow_lps(const Machine& machine, const MachineState& from, double q,
                  std::vector<Transition>& next) {
  int interval = from.qe;
  double bits = renormalise(interval);
  double still_mps = 1;
  for (int number = from.after_lps; still_mps > kNegligible; number = machine[number].after_mps) {
    const MachineState& state = machine[number];
    const int decisions = 1 + (interval - kQMinInterval) / state.qe;            // (1)
    const double all_mps = std::pow(1 - lps_probability(state, q), decisions);  // (2)
    next.push_back({number, still_mps * (1 - all_mps)});
    still_mps *= all_mps;
    interval -= decisions * state.qe;
    bits += still_mps * renormalise(interval);
  }
  return bits;
}

}  // namespace

double normalise(std::vector<double>& values) {
  const double sum = std::accumulate(values.begin(), values.end(), 0.0);
  for (double& value : values) value /= sum;
  return sum;
}

double entropy(double q) { return -q * std::log2(q) - (1 - q) * std::log2(1 - q); }

double inefficiency(double bits_per_decision, double q) {
  return 100 * (bits_per_decision / entropy(q) - 1);
}

double mean_log2(double from, double to) {
  const auto integral = [](double x) { return x > 0 ? x * std::log2(x / std::numbers::e) : 0; };
  return (integral(to) - integral(from)) / (to - from);
}

// The chain runs from one LPS to the next. Its weights are the paper's n X.
Equilibrium single_context(const Machine& machine, double q) {
  Chain chain(machine.size());
  std::vector<double> bits(machine.size());
  for (std::size_t i = 0; i < machine.size(); ++i) {
    bits[i] = follow_lps(machine, machine[i], q, chain[i]);
  }
  std::vector<double> weights = settle(chain);
  const double bits_per_lps = std::inner_product(bits.begin(), bits.end(), weights.begin(), 0.0);
  for (std::size_t i = 0; i < machine.size(); ++i) weights[i] /= lps_probability(machine[i], q);
  const double decisions_per_lps = normalise(weights);
  return {weights, bits_per_lps / decisions_per_lps};
}

// The chain runs from one renormalisation to the next.
Equilibrium random_interval(const Machine& machine, double q) {
  Chain chain;
  std::vector<double> leaving;
  for (const MachineState& state : machine) {
    const double lps = lps_probability(state, q);
    const double mps = (1 - lps) * state.qe / kQMinInterval;
    chain.push_back({{state.after_lps, lps / (lps + mps)}, {state.after_mps, mps / (lps + mps)}});
    leaving.push_back(lps + mps);
  }
  std::vector<double> weights = settle(chain);
  for (std::size_t i = 0; i < machine.size(); ++i) weights[i] /= leaving[i];
  normalise(weights);
  return {weights, random_interval_rate(machine, weights, q)};
}

double random_interval_rate(const Machine& machine, const std::vector<double>& occupancy,
                            double q) {
  const auto mean_log2_less = [](int qe) {
    return mean_log2(kQMinInterval - qe, 2 * kQMinInterval - qe);
  };
  double rate = mean_log2_less(0);
  for (std::size_t i = 0; i < machine.size(); ++i) {
    const int qe = machine[i].qe;
    const double lps = lps_probability(machine[i], q);
    rate -= occupancy[i] * (lps * std::log2(qe) + (1 - lps) * mean_log2_less(qe));
  }
  return rate;
}

std::vector<double> rate_counter_distribution(double repeat_probability) {
  Chain chain;
  for (int rate = 0; rate < kQRates; ++rate) {
    chain.push_back({{std::min(rate + 1, kQRates - 1), repeat_probability},
                     {std::max(rate - 2, 0), 1 - repeat_probability}});
  }
  return settle(chain);
}

}  // namespace qcodec::papers
