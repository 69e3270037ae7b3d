// docs/format/deflate.md: tokens.
#pragma once

#include "tools/reference/deflate/corrections.h"
#include "tools/reference/deflate/method.h"

namespace reference::deflate {

constexpr Int kUnlimited = std::numeric_limits<Int>::max();

class TokenReader {
 public:
  TokenReader(Corrections& in, Data& data, const Settings& settings);

  // Reads a block's tokens, and advances `p` over them.
  std::vector<Token> read(Int& p, Int count, const PerSymbol& spelt_lengths);

 private:
  Token correct(Int p, const Prediction& prediction);
  Token read_match(Int p, const Token& t);

  Corrections& in_;
  Data& data_;
  OwnChains chains_;
  std::unique_ptr<Method> method_;
  Int recent_ = 0;
  bool hurried_ = false;

  Counter has_miss_;
  NumberCounters agreed_;
  Counter has_long_forms_;
  Counter long_form_;
  Counter missed_[48][4];
  Counter runner_up_[48];
  Counter literal_;
  NearCounters length_[4];
  Counter unranked_[3];
  NumberCounters distance_;
  NumberCounters rank_[3];
};

}  // namespace reference::deflate
