#pragma once

// The Q-Coder's probability estimators. They count nothing: an estimate moves only when the coder
// renormalises, down the table after an MPS and up after an LPS.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "codec/binary_coder.h"
#include "codec/compiler.h"
#include "codec/q_tables.h"

namespace qcodec {

// The rules are the paper's state machines, written plainly. `number` counts their states from 0.

template <const auto& Table>
struct SingleRateRule {
  static constexpr const auto& kTable = Table;
  static constexpr int kIntervalBits = kQIntervalBits;
  static constexpr int kLastRow = static_cast<int>(Table.size()) - 1;
  static constexpr int kStates = 2 * (kLastRow + 1);

  int row = 0;
  bool mps = false;

  constexpr SingleRateRule after(bool lps, int extra_rows = 0) const {
    if (!lps) return {std::min(row + 1 + extra_rows, kLastRow), mps};
    return {std::max(row - Table[row].decrement - extra_rows, 0), mps != (row == 0)};
  }

  constexpr int number() const { return 2 * row + mps; }
  static constexpr SingleRateRule numbered(int number) { return {number / 2, number % 2 != 0}; }
};

using Q5Rule = SingleRateRule<kQe5Table>;
using Q6Rule = SingleRateRule<kQe6Table>;

// Renormalisations of one kind in a row betray a poor estimate, so they lengthen the steps.
struct MultirateRule : Q6Rule {
  static constexpr int kStates = Q6Rule::kStates * 2 * kQRates;

  bool last_was_lps = false;
  int rate = 0;

  constexpr MultirateRule after(bool lps) const {
    const int extra_rows = lps ? kExtraDecrement[rate] : kExtraIncrement[rate];
    int change = lps == last_was_lps ? 1 : -2;
    if (change > 0 && !lps && row == kLastRow) change = 0;  // There is no better estimate to find.
    return {Q6Rule::after(lps, extra_rows), lps, std::clamp(rate + change, 0, kQRates - 1)};
  }

  constexpr int number() const {
    return Q6Rule::number() + Q6Rule::kStates * (2 * rate + last_was_lps);
  }
  static constexpr MultirateRule numbered(int number) {
    const int history = number / Q6Rule::kStates;
    return {Q6Rule::numbered(number % Q6Rule::kStates), history % 2 != 0, history / 2};
  }
};

// One context's state under a rule, as one word: Qe below the state's place in a table of
// transitions. Each state has three there: for a plain MPS, a renormalising MPS, and an LPS.
// Staying put is a transition too, so that an update needs no branch.
template <typename RuleType>
class QState {
 public:
  using Rule = RuleType;

  constexpr QState() : QState(Rule{}) {}
  constexpr explicit QState(Rule rule) : word_(pack(rule)) {}

  // The first row whose Qe does not exceed the prior's.
  static constexpr QState from(Prior prior) {
    Rule rule;
    rule.mps = prior.mps;
    while (rule.row < Rule::kLastRow && Rule::kTable[rule.row].qe > prior.qe) ++rule.row;
    return QState(rule);
  }

  int qe() const { return static_cast<int>(word_ % (1U << Rule::kIntervalBits)); }
  bool mps() const { return place() & 1; }  // Three times a number is as odd as the number.
  Rule rule() const { return Rule::numbered(static_cast<int>(place() / 3)); }

  // A decision's outcome is this for the MPS, and one more for the LPS. Its lowest bit is then the
  // decision's value.
  std::size_t mps_outcome() const { return place(); }

  // An LPS always comes with a renormalisation.
  void move(std::size_t outcome, std::size_t renormalised) {
    word_ = kNext[outcome + renormalised];
  }

  // For many MPS at once, none with a renormalisation. Of the coder's slack, their Qe may sum
  // to `allowance` at most.
  static int allowance(int slack) { return slack; }
  void spend(int /*sum_of_qe*/) {}

 private:
  static constexpr std::uint32_t pack(Rule rule) {
    return 3 * rule.number() << Rule::kIntervalBits | Rule::kTable[rule.row].qe;
  }

  std::size_t place() const { return word_ >> Rule::kIntervalBits; }

  static constexpr auto kNext = [] {
    std::array<std::uint32_t, 3 * Rule::kStates> next{};
    for (int number = 0; number < Rule::kStates; ++number) {
      const Rule rule = Rule::numbered(number);
      next[3 * number] = pack(rule);
      next[3 * number + 1] = pack(rule.after(false));
      next[3 * number + 2] = pack(rule.after(true));
    }
    return next;
  }();

  std::uint32_t word_;
};

using Q5State = QState<Q5Rule>;
using Q6State = QState<Q6Rule>;
using MultirateState = QState<MultirateRule>;

// The multirate estimator driven by an interval register of its own, so that other contexts do not
// disturb it: the paper's 24 bits a context.
class Multirate24State {
 public:
  using Rule = MultirateRule;

  constexpr Multirate24State() = default;

  static constexpr Multirate24State from(Prior prior) {
    Multirate24State state;
    state.estimate_ = MultirateState::from(prior);
    return state;
  }

  int qe() const { return estimate_.qe(); }
  bool mps() const { return estimate_.mps(); }
  Rule rule() const { return estimate_.rule(); }

  std::size_t mps_outcome() const { return estimate_.mps_outcome(); }

  void move(std::size_t outcome, std::size_t /*renormalised*/) {
    const int interval = select_if_less(mps_outcome(), outcome, qe(), interval_ - qe());
    interval_ =
        interval << (leading_zeros(static_cast<std::uint32_t>(interval)) - (32 - kQIntervalBits));
    estimate_.move(outcome, interval < kQMinInterval);
  }

  int allowance(int slack) const { return std::min(slack, interval_ - kQMinInterval); }
  void spend(int sum_of_qe) { interval_ -= sum_of_qe; }

 private:
  MultirateState estimate_;
  int interval_ = kQMinInterval;
};

// Moves any of these estimators on after a decision.
template <typename State>
void update(State& state, bool lps, bool renormalised) {
  state.move(state.mps_outcome() + lps, renormalised);
}

}  // namespace qcodec
