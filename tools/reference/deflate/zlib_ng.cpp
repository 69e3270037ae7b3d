// docs/format/deflate.md: the method zlib-ng.

#include "tools/reference/deflate/method.h"

namespace reference::deflate {
namespace {

class ZlibNg : public Method {
 public:
  ZlibNg(const Data& data, const Settings& settings)
      : data_(data),
        settings_(settings),
        level_(kLevels[settings.level - 1]),
        chains_(data, [&data](Int p) { return ((data.u(p, 4) * 2654435761) % two_to(32)) >> 16; }),
        edge_(2 << settings.window) {}

  void start_block(Int /*p*/, const PerSymbol& /*lengths*/) override {
    deferred_.drop_if_beyond(data_.horizon);
  }

  Prediction predict(Int p, bool /*hurried*/) override {
    const Int before = available();
    const bool starved = before < p + 262;
    if (starved) refill(p);
    const bool refilled = available() > before;
    if (settings_.level == 1 && !refilled) chains_.omit(p);
    if (settings_.level < 5) return {find(p)};

    const bool again = starved && searched_ == p;
    searched_ = kNowhere;
    if (again) {
      if (!refilled || chains_.first(p) != p - 1) return {};
      chains_.end_at(p - 1);
      deferred_ = {};
    }
    return {look_ahead(p, deferred_.is_due(p) ? deferred_.token : find(p))};
  }

  void accept(Int p, const Token& t) override {
    if (t.length > level_.brief) chains_.omit(p + t.length - 1);
  }

 private:
  struct Level {
    Int depth;
    Int enough;
    Int brief;
  };

  static constexpr Level kLevels[6] = {{1, 258, 0},   {4, 8, 4},     {6, 16, 96},
                                       {24, 32, 192}, {32, 32, 256}, {128, 128, 256}};

  Int available() const { return min(buffered_, data_.horizon); }

  void refill(Int p) {
    while (edge_ <= p + 262) edge_ += two_to(settings_.window);
    const Int piece = settings_.piece;
    buffered_ = piece > 0 ? min(edge_, piece * ceil_div(p + 262, piece)) : edge_;
  }

  Token find(Int p) {
    return chains_.search(p, 3, level_.depth, level_.enough, reach(data_, settings_, chains_, p));
  }

  Token look_ahead(Int p, Token t) {
    while (p + 262 < available() && p + t.length + 262 < edge_) {
      const Int e = p + t.length;
      searched_ = e;
      accept(p, t);
      chains_.add(e + 1);
      if (!t.is_match()) return t;
      Token u = find(e);
      deferred_ = {u, e};
      if (!u.is_match()) return t;

      const Int q = e - u.distance;
      const Int most = min(min(t.length, 256 - u.length), q - 1);
      Int k = 0;
      while (k < most && data_.bytes[e - 1 - k] == data_.bytes[q - 1 - k]) ++k;
      if (k < t.length - 1) return t;
      u.length += k;
      if (k < t.length) {
        deferred_ = {u, p + 1};
        return {};
      }
      t = u;
    }
    return t;
  }

  const Data& data_;
  Settings settings_;
  Level level_;
  Chains chains_;
  Deferred deferred_;
  Int buffered_ = 0;
  Int edge_;
  Int searched_ = kNowhere;
};

}  // namespace

std::unique_ptr<Method> make_zlib_ng(const Data& data, const Settings& settings) {
  return std::make_unique<ZlibNg>(data, settings);
}

}  // namespace reference::deflate
