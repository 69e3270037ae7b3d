#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>

#include "imageio/streams/decision_coder.h"
#include "imageio/streams/deflate/match_index.h"
#include "imageio/streams/deflate/predictor.h"

namespace qcodec::deflate {

// Lets an encoder try out settings without coding a whole stream. Once it is over, what has been
// coded is good for its size only.
struct Trial {
  bool over() const { return misses > max_misses || reached >= stop; }

  std::uint64_t max_misses = UINT64_MAX;
  Position stop = UINT32_MAX;
  std::uint64_t misses = 0;
  Position reached = 0;
};

// Codes a block's tokens: how many are as predicted, and from there on each one.
class TokenModel {
 public:
  TokenModel(DecisionCoder& coder, const Settings& settings, ByteView data)
      : coder_(coder), data_(data), predictor_(make_predictor(settings, data)) {}

  void forget_before(Position position) { predictor_->forget_before(position); }

  // The block ends at `horizon` or after `max_tokens`, whichever comes first.
  void code(Block& block, Position horizon, Position max_tokens, Trial& trial);

 private:
  template <bool Decoding>
  void code_tokens(Block& block, Position horizon, Position max_tokens, Trial& trial);
  Position code_first_miss(Position count);
  Token code_token(Position position, Position horizon, Token predicted, Token token);
  int code_distance(Position position, Token match);
  void code_long_forms(Block& block);

  DecisionCoder& coder_;
  ByteView data_;
  std::unique_ptr<Predictor> predictor_;
  std::optional<MatchIndex> index_;  // Most streams never need it.
  int recent_misses_ = 0;            // A bit for each of the last two tokens.

  Odds has_miss_;
  NumberOdds first_miss_;
  std::array<std::array<Odds, 4>, Doubt::kContexts> missed_;
  std::array<Odds, Doubt::kContexts> is_runner_up_;
  Odds is_literal_;
  std::array<DifferenceOdds, 4> length_;
  std::array<Odds, 3> unranked_;
  std::array<NumberOdds, 3> rank_;
  NumberOdds distance_;
  Odds has_long_forms_;
  Odds long_form_;
};

}  // namespace qcodec::deflate
