// docs/format/deflate.md: the method zlib.

#include "tools/reference/deflate/method.h"

namespace reference::deflate {
namespace {

class Zlib : public Method {
 public:
  Zlib(const Data& data, const Settings& settings)
      : data_(data),
        settings_(settings),
        level_(kLevels[settings.level - 1]),
        chains_(data, [this](Int p) { return hash(p); }) {}

  void start_block(Int /*p*/, const PerSymbol& /*lengths*/) override {
    deferred_.drop_if_beyond(data_.horizon);
  }

  Prediction predict(Int p, bool hurried) override {
    if (settings_.level <= 3) return {search(p, 2, level_.depth)};

    Int d = hurried ? min(level_.depth, 128) : level_.depth;
    Token t = deferred_.token;
    if (!deferred_.is_due(p)) {
      t = search(p, settings_.filtered ? 5 : 2, d);
      if (t.length == 3 && t.distance > 4096 && !settings_.far) t = {};
    }
    if (!t.is_match() || t.length >= level_.brief) return {t};
    if (t.length >= level_.good) d /= 4;
    deferred_ = {search(p + 1, t.length, d), p + 1};
    return {deferred_.token.is_match() ? Token() : t};
  }

  void accept(Int p, const Token& t) override {
    const Int e = p + t.length;
    if (settings_.level <= 3 && t.is_match() &&
        (t.length > level_.brief || e + 3 > data_.horizon)) {
      chains_.omit(min(e, data_.horizon - 2));
    }
  }

 private:
  struct Level {
    Int depth;
    Int enough;
    Int brief;
    Int good;
  };

  static constexpr Level kLevels[9] = {
      {4, 8, 4, 0},      {8, 16, 5, 0},        {32, 32, 6, 0},
      {16, 16, 4, 4},    {32, 32, 16, 8},      {128, 128, 16, 8},
      {256, 128, 32, 8}, {1024, 258, 128, 32}, {4096, 258, 258, 32}};

  std::uint64_t hash(Int p) const {
    const Int b = settings_.memory + 7;
    const Int s = (b + 2) / 3;
    return ((data_.u(p, 1) << (2 * s)) ^ (data_.u(p + 1, 1) << s) ^ data_.u(p + 2, 1)) % two_to(b);
  }

  Token search(Int p, Int beat, Int depth) {
    return chains_.search(p, beat, depth, level_.enough, reach(data_, settings_, chains_, p));
  }

  const Data& data_;
  Settings settings_;
  Level level_;
  Chains chains_;
  Deferred deferred_;
};

}  // namespace

std::unique_ptr<Method> make_zlib(const Data& data, const Settings& settings) {
  return std::make_unique<Zlib>(data, settings);
}

}  // namespace reference::deflate
