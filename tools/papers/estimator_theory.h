#pragma once

// Pennebaker and Mitchell's models of the Q-Coder's estimator on a source whose ones occur
// independently with probability q. Equation numbers are the paper's.

#include <vector>

namespace qcodec::papers {

// An estimator's state, and the numbers of those that follow a renormalisation.
struct MachineState {
  int qe;
  bool mps;
  int after_mps;
  int after_lps;
};

using Machine = std::vector<MachineState>;

// Spells out one of the rules in codec/q_estimator.h.
template <typename Rule>
Machine machine_of() {
  Machine machine;
  for (int number = 0; number < Rule::kStates; ++number) {
    const Rule rule = Rule::numbered(number);
    machine.push_back({Rule::kTable[rule.row].qe, rule.mps, rule.after(false).number(),
                       rule.after(true).number()});
  }
  return machine;
}

struct Equilibrium {
  std::vector<double> occupancy;  // The share of decisions made in each state.
  double bits_per_decision = 0;
};

// In bits per decision (14).
double entropy(double q);

// The excess of a rate over the entropy, in percent (13).
double inefficiency(double bits_per_decision, double q);

// Exact for a single context (6 to 9).
Equilibrium single_context(const Machine& machine, double q);

// For mixed contexts, which are taken to leave the interval uniform in its range (10 to 12).
Equilibrium random_interval(const Machine& machine, double q);

// The rate of any occupancy, given such an interval (15 to 18).
double random_interval_rate(const Machine& machine, const std::vector<double>& occupancy, double q);

// The distribution of the rate counter Rcr, if each renormalisation is of the same kind as the one
// before with a fixed probability (the paper's Figure 9).
std::vector<double> rate_counter_distribution(double repeat_probability);

// Scales `values` to a sum of 1, and returns what the sum was.
double normalise(std::vector<double>& values);

// The mean of log2(x) for x uniform between `from` and `to`.
double mean_log2(double from, double to);

}  // namespace qcodec::papers
