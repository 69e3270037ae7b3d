// docs/format/deflate.md: the method cheapest.

#include "tools/reference/deflate/method.h"

namespace reference::deflate {
namespace {

class Cheapest : public Method {
 public:
  Cheapest(Data& data, OwnChains& chains) : data_(data), chains_(chains) {}

  void start_block(Int p, const PerSymbol& lengths) override {
    prices_ = lengths;
    std::ranges::replace(prices_, 0, 40);
    trusted_ = p;
  }

  Prediction predict(Int p, bool /*hurried*/) override {
    if (p >= trusted_) make_plan(p);
    const auto& [best, second] = plan_[p - start_];
    Int k = second.token.is_match() ? 3 : 1;
    if (best.token.length >= 16) k = 2;
    if (!best.token.is_match()) k = 0;
    return {best.token, 4 * min(11, second.total - best.total) + k, second.token};
  }

 private:
  struct Option {
    Token token;
    Int total = two_to(60);
  };

  struct Choice {
    Option best;
    Option second;

    void consider(const Option& option) {
      if (option.total <= best.total) {
        second = best;
        best = option;
      } else if (option.total <= second.total) {
        second = option;
      }
    }
  };

  Int price(const Symbol& symbol) const { return prices_[symbol.number] + symbol.extra_bits; }
  Int cost(Int x) const { return plan_[x - start_].best.total; }

  void make_plan(Int p) {
    const Int horizon = data_.horizon;
    const Int e = min(p + 8192, horizon);
    trusted_ = e == horizon ? e : e - 512;
    start_ = p;
    plan_.assign(e - p + 1, {});
    plan_.back().best.total = 0;
    data_.horizon = e;  // For offers(x, e).
    for (Int x = e - 1; x >= p; --x) plan_[x - p] = choose(x);
    data_.horizon = horizon;
  }

  Choice choose(Int x) {
    Choice choice;
    choice.consider({Token(), prices_[data_.bytes[x]] + cost(x + 1)});
    Int length = 3;
    for (const Token& offer : chains_.offers(x)) {
      for (; length <= offer.length; ++length) {
        if (length >= 16) length = offer.length;
        const Token t = {length, offer.distance};
        choice.consider(
            {t, price(length_symbol(t)) + price(distance_symbol(t)) + cost(x + length)});
      }
    }
    return choice;
  }

  Data& data_;
  OwnChains& chains_;
  PerSymbol prices_;
  std::vector<Choice> plan_;
  Int start_ = 0;  // Of the plan.
  Int trusted_ = 0;
};

}  // namespace

std::unique_ptr<Method> make_cheapest(Data& data, OwnChains& chains) {
  return std::make_unique<Cheapest>(data, chains);
}

}  // namespace reference::deflate
