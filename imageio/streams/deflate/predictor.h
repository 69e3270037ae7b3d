#pragma once

#include <memory>

#include "codec/bytes.h"
#include "imageio/streams/deflate/block.h"
#include "imageio/streams/deflate/settings.h"

namespace qcodec::deflate {

// What helps to correct a prediction.
struct Doubt {
  static constexpr int kContexts = 48;

  Token runner_up;
  int context = 0;  // Predictions that share one are about equally often wrong.
};

// Says which token an encoder would choose next. It is told the true one, and goes on from there.
class Predictor {
 public:
  explicit Predictor(ByteView data) : data_(data) {}
  virtual ~Predictor() = default;

  // Comes before the tokens of each block, of which only the start is known yet and, for
  // Method::cheapest, the code lengths. No token may go past `horizon`.
  void start_block(const Block& block, Position horizon) {
    horizon_ = horizon;
    hurried_ = false;
    prepare(block);
  }

  // The encoder starts afresh here.
  void forget_before(Position position) { origin_ = position; }

  // While predictions keep failing, a deep search at every byte would take too long.
  void hurry(bool hurried) { hurried_ = hurried; }

  // These two are called by turns.
  virtual Token predict(Position position) = 0;
  virtual void accept(Position /*position*/, Token /*token*/) {}

  // About the last prediction.
  virtual Doubt doubt(Position /*position*/, Token predicted) const {
    return {{}, static_cast<int>(std::bit_width(static_cast<unsigned>(predicted.length - 1)))};
  }

 protected:
  virtual void prepare(const Block& /*block*/) {}

  ByteView data_;
  Position origin_ = 0;
  Position horizon_ = 0;
  bool hurried_ = false;
};

// A match that a lazy encoder has found ahead, and for whose sake it writes literals first.
struct DeferredMatch {
  void drop_beyond(Position horizon) {
    if (position + token.length > horizon) *this = {};
  }
  bool lies_after(Position here) const { return position > here; }
  bool lies_at(Position here) const { return position == here && token.is_match(); }

  Position position = 0;
  Token token;
};

std::unique_ptr<Predictor> make_predictor(const Settings& settings, ByteView data);

// The kinds that `make_predictor` chooses from.
std::unique_ptr<Predictor> make_zlib_predictor(const Settings& settings, ByteView data);
std::unique_ptr<Predictor> make_zlib_ng_predictor(const Settings& settings, ByteView data);
std::unique_ptr<Predictor> make_libdeflate_predictor(int level, ByteView data);
std::unique_ptr<Predictor> make_cheapest_predictor(ByteView data);

}  // namespace qcodec::deflate
