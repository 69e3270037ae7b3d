#include "tools/reference/deflate/tokens.h"

namespace reference::deflate {
namespace {

class Literals : public Method {
 public:
  Prediction predict(Int /*p*/, bool /*hurried*/) override { return {}; }
};

class Runs : public Method {
 public:
  explicit Runs(const Data& data) : data_(data) {}

  Prediction predict(Int p, bool /*hurried*/) override {
    const Int length = p > data_.origin ? data_.common(p, p - 1) : 0;
    return {length >= 3 ? Token{length, 1} : Token()};
  }

 private:
  const Data& data_;
};

std::unique_ptr<Method> make_method(Data& data, const Settings& settings, OwnChains& chains) {
  switch (settings.method) {
    case MethodName::literals:
      return std::make_unique<Literals>();
    case MethodName::runs:
      return std::make_unique<Runs>(data);
    case MethodName::zlib:
      return make_zlib(data, settings);
    case MethodName::libdeflate:
      return make_libdeflate(data, settings);
    case MethodName::zlib_ng:
      return make_zlib_ng(data, settings);
    default:
      return make_cheapest(data, chains);
  }
}

}  // namespace

TokenReader::TokenReader(Corrections& in, Data& data, const Settings& settings)
    : in_(in), data_(data), chains_(data), method_(make_method(data, settings, chains_)) {}

std::vector<Token> TokenReader::read(Int& p, Int count, const PerSymbol& spelt_lengths) {
  const Int agreed = in_.flag(has_miss_) ? in_.number(agreed_) : kUnlimited;
  hurried_ = false;
  method_->start_block(p, spelt_lengths);
  std::vector<Token> tokens;
  for (Int i = 0; p < data_.horizon && i < count; ++i) {
    const Prediction prediction = method_->predict(p, hurried_);
    const Token t = i >= agreed ? correct(p, prediction) : prediction.token;
    method_->accept(p, t);
    p += t.length;
    tokens.push_back(t);
  }
  if (in_.flag(has_long_forms_)) {
    for (Token& t : tokens) t.long_form = t.length == 258 && in_.flag(long_form_);
  }
  return tokens;
}

Token TokenReader::correct(Int p, const Prediction& prediction) {
  const auto& [t, context, runner_up] = prediction;
  const bool missed = in_.flag(missed_[context][recent_]);
  recent_ = (2 * recent_ + missed) % 4;
  hurried_ = recent_ == 3;
  if (!missed) return t;
  if (runner_up != t && in_.flag(runner_up_[context])) return runner_up;
  if (t.is_match() && runner_up.is_match() && in_.flag(literal_)) return {};
  return read_match(p, t);
}

Token TokenReader::read_match(Int p, const Token& t) {
  Int e = t.length;
  if (!t.is_match()) {
    const std::vector<Token> offers = chains_.offers(p);
    e = offers.empty() ? 3 : offers.back().length;
  }
  const Int length =
      in_.near(length_[2 * t.is_match() + (e >= 8)], e, 3, min(258, data_.horizon - p));
  const Int k = (length >= 6) + (length >= 32);
  if (!in_.flag(unranked_[k])) return {length, p - chains_.ranked(p, length, in_.number(rank_[k]))};
  const Int distance = 1 + in_.number(distance_);
  require(distance <= min(p, 32768), "a match's distance is out of range");
  return {length, distance};
}

}  // namespace reference::deflate
