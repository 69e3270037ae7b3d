// The tokens that cost the fewest bits in the block's own codes. An optimiser looks for just those,
// and any other encoder's codes at least show which tokens it favours.

#include <algorithm>
#include <array>
#include <vector>

#include "imageio/streams/deflate/match_index.h"
#include "imageio/streams/deflate/predictor.h"

namespace qcodec::deflate {

namespace {

class CheapestPredictor final : public Predictor {
 public:
  explicit CheapestPredictor(ByteView data) : Predictor(data), index_(data) {}

  Token predict(Position position) override {
    if (position >= trusted_end_) plan_from(position);
    return plan_[position - plan_start_].best.token;
  }

  Doubt doubt(Position position, Token /*predicted*/) const override {
    constexpr int kMaxMargin = Doubt::kContexts / 4 - 1;
    const auto& [best, second] = plan_[position - plan_start_];
    int kind = 0;
    if (best.token.is_match()) kind = best.token.length < kLongMatch ? 1 : 2;
    if (kind == 1 && second.token.is_match()) kind = 3;
    return {second.token, 4 * std::min(second.bits - best.bits, kMaxMargin) + kind};
  }

 private:
  static constexpr Position kPlanSize = 8192;
  static constexpr Position kUntrusted = 512;  // A plan's last steps are bent by its end.
  static constexpr int kLongMatch = 16;        // Such a match is cut to no other long length.
  static constexpr int kBitsOfAbsentSymbol = 40;

  struct Option {
    Token token;
    int bits = INT32_MAX;  // From here to the end of the plan.
  };

  struct Step {
    // Of equally cheap options, the later wins.
    void offer(Token token, int bits) {
      if (bits <= best.bits) {
        second = best;
        best = {token, bits};
      } else if (bits <= second.bits) {
        second = {token, bits};
      }
    }

    Option best;
    Option second;
  };

  static int price(int code_length) { return code_length > 0 ? code_length : kBitsOfAbsentSymbol; }

  void prepare(const Block& block) override {
    lengths_ = block.lengths;
    for (int length = kMinLength; length <= kMaxLength; ++length) {
      const Spelling spelling = spell_length(length);
      length_bits_[length] = price(lengths_.literals[spelling.symbol]) + spelling.extra_bits;
    }
    trusted_end_ = 0;
  }

  void plan_from(Position start) {
    const Position end = std::min(start + kPlanSize, horizon_);
    plan_start_ = start;
    trusted_end_ = end == horizon_ ? end : end - kUntrusted;
    plan_.assign(end - start + 1, {});
    plan_.back().best.bits = 0;
    index_.cover(start);
    for (Position position = end; position-- > start;) plan_step(position, end);
  }

  void plan_step(Position position, Position end) {
    Step* const step = &plan_[position - plan_start_];
    step->offer({}, price(lengths_.literals[data_[position]]) + step[1].best.bits);
    int length = kMinLength;
    index_.for_each_offer(position, end, [&](Token match) {
      const Spelling distance = spell_distance(match.distance);
      const int bits = price(lengths_.distances[distance.symbol]) + distance.extra_bits;
      for (; length <= match.length; ++length) {
        if (length >= kLongMatch) length = match.length;
        step->offer({length, match.distance}, bits + length_bits_[length] + step[length].best.bits);
      }
    });
  }

  MatchIndex index_;
  CodeLengths lengths_;
  std::array<int, kMaxLength + 1> length_bits_{};
  std::vector<Step> plan_;
  Position plan_start_ = 0;
  Position trusted_end_ = 0;
};

}  // namespace

std::unique_ptr<Predictor> make_cheapest_predictor(ByteView data) {
  return std::make_unique<CheapestPredictor>(data);
}

}  // namespace qcodec::deflate
