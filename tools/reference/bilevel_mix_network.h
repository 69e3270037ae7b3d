// docs/format/bilevel-mix.md: patterns and the network.
#pragma once

#include "tools/reference/bilevel_mix_here.h"

namespace reference::bilevel_mix {

class Patterns {
 public:
  explicit Patterns(bool has_screen) : m_(has_screen ? 19 : 17), memory_(two_to(m_)) {}

  // Returns the verdict.
  Value recall(int number, Int key);

  // For each key that was recalled since the last call.
  void learn(int pel);

 private:
  struct Slot {
    Int p = 32768;
    Int check = 0;
    Int seen = 0;
  };

  int m_;
  std::vector<Slot> memory_;
  std::vector<std::pair<Slot*, Slot>> recalled_;
};

class Network {
 public:
  explicit Network(bool has_screen);

  // The probability of ink. `e` is that of the pel's small tally.
  Int predict(const Here& here, Int e);
  void learn(int pel);

 private:
  static constexpr int kMostUnits = 96;

  using PerUnit = std::array<std::int16_t, kMostUnits>;
  using Chosen = std::vector<std::int16_t*>;

  void choose_for_text(const Here& here);
  void choose_for_glyph(const Here& here);
  void choose_for_plain(const Here& here, Int e);
  void choose_for_screen(const Here& here);
  void choose(Chosen& chosen, Int first, std::initializer_list<Value> list);
  void train(int pel);

  bool has_screen_;
  Patterns patterns_;
  std::vector<std::int16_t> weights_;
  Int owed_ = 0;
  Int steps_ = 0;

  // Of the pel in hand.
  int units_ = 0;
  Chosen inputs_;
  Chosen outputs_;
  PerUnit hidden_{};
  PerUnit out_{};
  Int p_ = 0;
};

}  // namespace reference::bilevel_mix
