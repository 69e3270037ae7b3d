// docs/format/bilevel-mix.md and bilevel-mix-2.md: numbers.
#pragma once

#include "tools/reference/models/bilevel_mix/memory.h"

namespace reference::bilevel_mix {

using More = std::array<std::uint64_t, 3>;

struct NumberContexts {
  Int field;
  Int a = 0;
  Int b = 0;
  More more = {};  // Only bilevel-mix-2 heeds these two.
  Int guess = 0;
};

class Numbers {
 public:
  Numbers(RangeDecoder& decoder, Memory& memory) : decoder_(decoder), memory_(memory) {}

  Int number(const NumberContexts& contexts);
  Int signed_number(const NumberContexts& contexts) { return to_signed(number(contexts)); }

 private:
  int bit_by_tallies(const NumberContexts& contexts, Int node);
  int bit_by_network(const NumberContexts& contexts, Int n, Int v);

  RangeDecoder& decoder_;
  Memory& memory_;
  std::vector<Tally> tallies_ = std::vector<Tally>(two_to(17));
};

}  // namespace reference::bilevel_mix
