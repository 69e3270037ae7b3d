#include "imageio/streams/deflate/token_model.h"

#include <algorithm>

namespace qcodec::deflate {

namespace {

constexpr Position kNoMiss = UINT32_MAX;

// Gives an encoder the true tokens, in order.
class TrueTokens {
 public:
  explicit TrueTokens(const Block& block)
      : next_(block.matches.begin()), end_(block.matches.end()) {}

  Token take(Position position) {
    return next_ != end_ && next_->position == position ? next_++->token() : Token{};
  }

 private:
  std::vector<Match>::const_iterator next_;
  std::vector<Match>::const_iterator end_;
};

}  // namespace

void TokenModel::code(Block& block, Position horizon, Position max_tokens, Trial& trial) {
  predictor_->start_block(block, horizon);
  if (coder_.decoding()) {
    code_tokens<true>(block, horizon, max_tokens, trial);
  } else {
    code_tokens<false>(block, horizon, max_tokens, trial);
  }
  code_long_forms(block);
}

// Nothing is coded for the tokens before the first miss. So an encoder can wait with their number
// until it knows it, and a decoder still finds it first.
template <bool Decoding>
void TokenModel::code_tokens(Block& block, Position horizon, Position max_tokens, Trial& trial) {
  Predictor& predictor = *predictor_;
  TrueTokens truth(block);
  Position first_miss = Decoding ? code_first_miss(0) : kNoMiss;
  Position position = block.start;
  const Position stop = std::min(horizon, trial.stop);
  for (Position count = 0; position < stop && count < max_tokens; ++count) {
    const Token predicted = predictor.predict(position);
    Token token = Decoding ? predicted : truth.take(position);
    if (!Decoding && token != predicted) {
      if (++trial.misses > trial.max_misses) break;
      if (first_miss == kNoMiss) first_miss = code_first_miss(count);
    }
    if (count >= first_miss) token = code_token(position, horizon, predicted, token);
    predictor.accept(position, token);
    if (Decoding && token.is_match()) block.matches.emplace_back(position, token);
    position += token.length;
  }
  trial.reached = position;
  if (Decoding) {
    block.end = position;
  } else if (first_miss == kNoMiss) {
    code_first_miss(kNoMiss);
  }
}

Position TokenModel::code_first_miss(Position count) {
  return coder_.flag(has_miss_, count != kNoMiss) ? coder_.number(first_miss_, count) : kNoMiss;
}

Token TokenModel::code_token(Position position, Position horizon, Token predicted, Token token) {
  const auto [runner_up, context] = predictor_->doubt(position, predicted);
  const bool missed = coder_.flag(missed_[context][recent_misses_], token != predicted);
  recent_misses_ = (2 * recent_misses_ + (missed ? 1 : 0)) % 4;
  predictor_->hurry(recent_misses_ == 3);
  if (!missed) return predicted;
  if (runner_up != predicted && coder_.flag(is_runner_up_[context], token == runner_up)) {
    return runner_up;
  }
  if (predicted.is_match() && runner_up.is_match() && coder_.flag(is_literal_, !token.is_match())) {
    return {};
  }

  if (!index_) index_.emplace(data_);
  int expected = predicted.length;
  if (!predicted.is_match()) {
    expected = kMinLength;
    index_->for_each_offer(position, horizon, [&](Token offer) { expected = offer.length; });
  }
  const int kind = (predicted.is_match() ? 2 : 0) + (expected >= 8 ? 1 : 0);
  token.length = coder_.near(length_[kind], expected, token.length, kMinLength,
                             std::min<Position>(kMaxLength, horizon - position));
  token.distance = code_distance(position, token);
  return token;
}

// A distance is its rank among the matches of that length, which is mostly 0.
int TokenModel::code_distance(Position position, Token match) {
  const int kind = (match.length >= 6 ? 1 : 0) + (match.length >= 32 ? 1 : 0);
  std::uint32_t rank = 0;
  bool ranked = false;
  if (!coder_.decoding()) {
    ranked = index_->find_distance(position, match.length, [&](int distance) {
      rank += distance < match.distance ? 1 : 0;
      return distance >= match.distance;
    }) == match.distance;
  }
  if (coder_.flag(unranked_[kind], !ranked)) {
    const std::uint32_t less_one = coder_.number(distance_, match.distance - 1);
    DecisionCoder::require(less_one < std::min<Position>(position, kMaxDistance));
    return static_cast<int>(less_one) + 1;
  }
  rank = coder_.number(rank_[kind], rank);
  if (!coder_.decoding()) return match.distance;
  const int distance =
      index_->find_distance(position, match.length, [&](int) { return rank-- == 0; }).value_or(0);
  DecisionCoder::require(distance > 0);
  return distance;
}

void TokenModel::code_long_forms(Block& block) {
  const auto is_long = [](const Match& match) { return match.long_form != 0; };
  if (!coder_.flag(has_long_forms_, std::ranges::any_of(block.matches, is_long))) return;
  for (Match& match : block.matches) {
    if (match.length == kMaxLength) match.long_form = coder_.flag(long_form_, is_long(match));
  }
}

}  // namespace qcodec::deflate
