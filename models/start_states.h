#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "codec/bytes.h"
#include "codec/q_estimator.h"

namespace qcodec {

// A trained table gives each context's start as a number of Q5Rule, which any estimator takes as
// its prior.
template <typename State>
void expand_start_states(ByteView numbers, std::span<State> states) {
  std::array<State, Q5Rule::kStates> by_number;
  for (int number = 0; number < Q5Rule::kStates; ++number) {
    const Q5Rule rule = Q5Rule::numbered(number);
    by_number[number] = State::from({rule.mps, kQe5Table[rule.row].qe});
  }
  std::ranges::transform(numbers.first(states.size()), states.begin(),
                         [&](std::uint8_t number) { return by_number[number]; });
}

}  // namespace qcodec
