#pragma once

// q5 moves a row at a time, so a new context in which one colour is certain takes 29 bits to find
// that out. The flat areas of a dither have thousands of those. As in the MQ coder, a new context
// here takes long steps. They shorten with each LPS, until it follows q5's rule.

#include <array>

#include "codec/q_estimator.h"

namespace qcodec {

struct FastAttackRule : Q5Rule {
  // Rows beyond q5's step, and the next age: after an MPS renormalisation, and after an LPS.
  struct Step {
    int extra_rows;
    int next_age;
  };
  static constexpr std::array<std::array<Step, 2>, 5> kSteps = {{
      {{{6, 1}, {0, 0}}},
      {{{4, 1}, {6, 2}}},
      {{{2, 2}, {3, 3}}},
      {{{1, 4}, {1, 4}}},
      {{{0, 4}, {0, 4}}},
  }};
  static constexpr int kStates = Q5Rule::kStates * kSteps.size();

  int age = 0;

  constexpr FastAttackRule after(bool lps) const {
    const Step step = kSteps[age][lps];
    return {Q5Rule::after(lps, step.extra_rows), step.next_age};
  }

  constexpr int number() const { return Q5Rule::number() + Q5Rule::kStates * age; }
  static constexpr FastAttackRule numbered(int number) {
    return {Q5Rule::numbered(number % Q5Rule::kStates), number / Q5Rule::kStates};
  }
};

using FastAttackState = QState<FastAttackRule>;

}  // namespace qcodec
