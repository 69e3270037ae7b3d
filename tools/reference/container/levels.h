// docs/format/levels.md
#pragma once

#include "tools/reference/coders/range_coder.h"
#include "tools/reference/samples.h"

namespace reference {

// Returns no levels if the plane is not packed.
inline Samples decode_levels(View string, Int largest) {
  if (string.empty()) return {};
  RangeDecoder decoder(string);
  NumberModel c;
  NumberModel d[4];
  const Int count = 1 + c.number(decoder);
  require(count <= largest + 1, "a plane has more levels than sample values");

  Samples levels;
  Int value = 0;
  Int distance = 0;
  for (Int i = 0; i < count; ++i) {
    distance = d[clamp(distance, 1, 3)].signed_number(decoder);
    value += distance;
    require(value >= 0 && value <= largest, "a level is out of range");
    levels.push_back(value);
  }
  decoder.finish();
  return levels;
}

}  // namespace reference
