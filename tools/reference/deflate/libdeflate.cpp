// docs/format/deflate.md: the method libdeflate.

#include <numeric>

#include "tools/reference/deflate/method.h"

namespace reference::deflate {
namespace {

class Libdeflate : public Method {
 public:
  Libdeflate(const Data& data, const Settings& settings)
      : data_(data),
        level_(kLevels[settings.level - 1]),
        chain3_(data, [this](Int p) { return product(p, 3) >> 17; }),
        chain4_(data, [this](Int p) { return product(p, 4) >> 16; }) {}

  void start_block(Int p, const PerSymbol& /*lengths*/) override {
    deferred_ = {};
    start_ = p;
    review_ = p + 10000;
    counts_ = {};
    std::array<bool, 256> occurs = {};
    for (const int byte : data_.bytes.subspan(p, min(4096, data_.size() - p))) occurs[byte] = true;
    shortest_ = threshold(std::ranges::count(occurs, true));
  }

  Prediction predict(Int p, bool /*hurried*/) override {
    if (deferred_.position > p) return {};
    const Token t = deferred_.is_due(p) ? deferred_.token : fresh_token(p);
    if (!t.is_match() || t.length >= level_.enough) return {t};
    for (Int a = 1; a <= level_.ahead; ++a) {
      const Token u = find(p + a, t.length - 1, level_.depth >> a);
      if (u.is_match() && merit(u) - merit(t) > 4 * a - 2) {
        deferred_ = {u, p + a};
        return {};
      }
    }
    return {t};
  }

  void accept(Int p, const Token& t) override {
    if (!t.is_match()) ++counts_[data_.bytes[p]];
  }

 private:
  struct Level {
    Int depth;
    Int enough;
    Int ahead;
    Int cap;
  };

  static constexpr Level kLevels[9] = {{2, 32, 0, 4},    {6, 10, 0, 5},    {12, 14, 0, 7},
                                       {16, 30, 0, 9},   {16, 30, 1, 9},   {35, 65, 1, 9},
                                       {100, 130, 1, 9}, {300, 258, 2, 9}, {600, 258, 2, 9}};

  static Int merit(const Token& t) { return 4 * t.length - bit_length(t.distance); }

  std::uint64_t product(Int p, Int n) const {
    return p == 0 ? 0 : (data_.u(p, n) * 0x1E35A7BD) % two_to(32);
  }

  Int threshold(Int k) const {
    Int value = 3;
    for (const Int limit : {80, 45, 16, 10, 8, 6}) value += limit > k;
    return min(value, level_.cap);
  }

  Token find(Int p, Int beat, Int d) {
    const Int q = chain3_.first(p);
    if (data_.size() - p < 5 || (beat <= 3 && q == kNowhere)) return {};
    const Token t = chain4_.search(p, max(beat, 3), d, level_.enough, 32767);
    if (!t.is_match() && beat == 2 && data_.common(p, q) >= 3) return {3, p - q};
    return t;
  }

  Token fresh_token(Int p) {
    if (level_.ahead > 0 && p >= review_) {
      const Int rare = std::accumulate(counts_.begin(), counts_.end(), Int{0}) / 1024;
      shortest_ = threshold(std::ranges::count_if(counts_, [rare](Int n) { return n > rare; }));
      review_ += p - start_;
    }
    const Token t = find(p, shortest_ - 1, level_.depth);
    return t.length == 3 && t.distance > (level_.ahead > 0 ? 8192 : 4096) ? Token() : t;
  }

  const Data& data_;
  Level level_;
  Chains chain3_;
  Chains chain4_;
  Deferred deferred_;
  Int start_ = 0;
  Int review_ = 0;
  Int shortest_ = 0;
  std::array<Int, 256> counts_ = {};
};

}  // namespace

std::unique_ptr<Method> make_libdeflate(const Data& data, const Settings& settings) {
  return std::make_unique<Libdeflate>(data, settings);
}

}  // namespace reference::deflate
