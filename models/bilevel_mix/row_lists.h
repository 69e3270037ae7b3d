#pragma once

// From lists of choices to the rows of the network's weights.

#include <array>
#include <cstddef>
#include <cstdint>

#include "codec/compiler.h"
#include "models/bilevel_mix/feature_lists.h"
#include "models/bilevel_mix/features.h"

namespace qcodec::bilevel_mix::lists {

template <std::size_t Count>
constexpr int rows_of(const std::array<Choice, Count>& choices) {
  int rows = 0;
  for (const Choice& choice : choices) rows += choice.size;
  return rows;
}

template <std::size_t Count>
constexpr int rows_of(const std::array<std::uint64_t, Count>& /*patterns*/) {
  return Count * PatternMemory::kStates;
}

// Turns choices into row numbers, where each choice takes `Span` rows.
template <int Span>
class RowLists {
 public:
  explicit RowLists(Features& features) : features_(features) {}

  template <std::size_t Count>
  void add_outputs(const std::array<Choice, Count>& choices, int first_row) {
    append(choices, first_row, &features_.outputs[outputs_]);
    outputs_ += Count;
  }

  template <std::size_t Count>
  void add(const std::array<Choice, Count>& choices, int first_row) {
    append(choices, first_row, &features_.inputs[inputs_]);
    inputs_ += Count;
  }

  template <std::size_t Count>
  void add(const std::array<int, Count>& states, int first_row) {
    std::array<Choice, Count> choices{};
    for (std::size_t i = 0; i < Count; ++i) choices[i] = {PatternMemory::kStates, states[i]};
    add(choices, first_row);
  }

  void close(int odds) const {
    features_.odds = static_cast<std::uint8_t>(odds);
    features_.span = Span;
    features_.output_count = static_cast<std::uint8_t>(outputs_);
    features_.input_count = static_cast<std::uint8_t>(inputs_);
  }

 private:
  template <std::size_t Count>
  static void append(const std::array<Choice, Count>& choices, int first_row, std::uint16_t* rows) {
    QCODEC_UNROLL(32)
    for (const Choice& choice : choices) {
      *rows++ = static_cast<std::uint16_t>(first_row + Span * choice.value);
      first_row += Span * choice.size;
    }
  }

  Features& features_;
  std::size_t outputs_ = 0;
  std::size_t inputs_ = 0;
};

}  // namespace qcodec::bilevel_mix::lists
