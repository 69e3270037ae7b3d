#include "imageio/streams/deflate/predictor.h"

#include "imageio/streams/deflate/hash_chains.h"

namespace qcodec::deflate {

namespace {

class LiteralPredictor final : public Predictor {
 public:
  using Predictor::Predictor;

  Token predict(Position /*position*/) override { return {}; }
};

class RunPredictor final : public Predictor {
 public:
  using Predictor::Predictor;

  Token predict(Position position) override {
    MatchSearch search(data_, position, horizon_, kMinLength - 1);
    if (position > origin_ && search.can_improve()) search.consider(1);
    return search.best();
  }
};

}  // namespace

std::unique_ptr<Predictor> make_predictor(const Settings& settings, ByteView data) {
  switch (settings.method) {
    case Method::literals:
      return std::make_unique<LiteralPredictor>(data);
    case Method::runs:
      return std::make_unique<RunPredictor>(data);
    case Method::zlib:
      return make_zlib_predictor(settings, data);
    case Method::libdeflate:
      return make_libdeflate_predictor(settings.level, data);
    case Method::zlib_ng:
      return make_zlib_ng_predictor(settings, data);
    default:
      return make_cheapest_predictor(data);
  }
}

}  // namespace qcodec::deflate
