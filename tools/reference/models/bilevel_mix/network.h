// docs/format/bilevel-mix.md and bilevel-mix-2.md: the network.
#pragma once

#include "tools/reference/models/bilevel_mix/conventions.h"

namespace reference::bilevel_mix {

constexpr int kUnits = 32;
constexpr int kScreenUnits = 96;

// The first rows of the lists that both models have, each in its own place.
struct FirstRows {
  Int text_inputs;
  Int glyph_inputs;
  Int glyph_states;
  Int plain_inputs;
  Int plain_states;
  Int screen_inputs;
  Int screen_states;
  Int page_inputs;
};

constexpr FirstRows first_rows(Version version) {
  if (version == Version::one) return {375, 3191, 5527, 5647, 7183, 7543, 21124, 23284};
  return {551, 3367, 5703, 5823, 7359, 15635, 29216, 38144};
}

constexpr Int kGlyphOutputs = 0;
constexpr Int kPlainOutputs = 56;
constexpr Int kScreenOutputs = 96;

// Those that only bilevel-mix-2 has.
constexpr Int kScoreOutputs = 375;  // The last value of the screen outputs.
constexpr Int kNumberOutputs = 471;
constexpr Int kGlyphResiduals = 7719;
constexpr Int kPlainResiduals = 8551;
constexpr Int kTextMatch = 9307;
constexpr Int kNumberInputs = 9819;
constexpr Int kNumberStates = 11435;
constexpr Int kDiffusionStates = 31376;
constexpr Int kScreenGray = 33536;
constexpr Int kScreenMatch = 36608;

class Network {
 public:
  explicit Network(Version version);

  void start_stripe(bool has_screen);

  // A decision takes these in turn.
  void start(int units);
  void add_inputs(Int first, std::initializer_list<Value> list) { choose(inputs_, first, list); }
  void add_outputs(Int first, std::initializer_list<Value> list) { choose(outputs_, first, list); }
  Int predict();
  void learn(int outcome);

 private:
  using PerUnit = std::array<std::int16_t, kScreenUnits>;
  using Chosen = std::vector<std::int16_t*>;

  void choose(Chosen& chosen, Int first, std::initializer_list<Value> list);
  void change(const Chosen& chosen, const PerUnit& by, Int gain, PerUnit& remainder);

  Version version_;
  std::vector<std::int16_t> weights_;
  Int pending_ = 0;
  Int steps_ = 0;
  PerUnit input_remainder_{};
  PerUnit output_remainder_{};

  // Of the decision in hand.
  int units_ = 0;
  Chosen inputs_;
  Chosen outputs_;
  PerUnit hidden_{};
  PerUnit out_{};
  Int p_ = 0;
};

}  // namespace reference::bilevel_mix
