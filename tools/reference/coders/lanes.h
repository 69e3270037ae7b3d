// docs/format/lanes.md
#pragma once

#include <array>

#include "tools/reference/bits.h"

namespace reference {

constexpr int kLanes = 32;

class LanesDecoder {
 public:
  // Takes the coder's fields from the front of `fields`.
  LanesDecoder(Fields& fields, int contexts);

  Int decode(int lane, int context);
  void finish() const;

 private:
  using PerToken = std::array<Int, 64>;

  static std::vector<PerToken> decode_tables(View string, int contexts);
  static PerToken frequencies(const PerToken& root);

  std::vector<PerToken> frequency_;
  LowFirstReader spill_;
  std::array<Int, kLanes> state_{};
  Fields words_{View()};
};

}  // namespace reference
