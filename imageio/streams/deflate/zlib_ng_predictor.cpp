// The tokens that zlib-ng chooses at levels 1 to 6. Its higher levels are close to zlib's.

#include <algorithm>
#include <array>
#include <utility>

#include "imageio/streams/deflate/hash_chains.h"
#include "imageio/streams/deflate/predictor.h"

namespace qcodec::deflate {

namespace {

struct ZlibNgLevel {
  int depth;
  int enough;
  int brief;  // No longer match has its inside hashed.
};

constexpr int kFirstLookingLevel = 5;
constexpr std::array<ZlibNgLevel, Settings::kMaxZlibNgLevel> kZlibNgLevels = {
    {{1, 258, 0}, {4, 8, 4}, {6, 16, 96}, {24, 32, 192}, {32, 32, 256}, {128, 128, 256}}};

struct ZlibNgHash {
  static constexpr int bits() { return 16; }
  std::uint32_t operator()(std::uint64_t bytes) const {
    return static_cast<std::uint32_t>(bytes) * 2654435761U >> (32 - bits());
  }
};

class ZlibNgPredictor final : public Predictor {
 public:
  ZlibNgPredictor(const Settings& settings, ByteView data)
      : Predictor(data),
        settings_(settings),
        level_(kZlibNgLevels[settings.level - 1]),
        chains_(data),
        window_end_(2 << settings.window_bits) {}

  Token predict(Position position) override {
    // Whenever zlib-ng takes in more data, it hashes the position before this one.
    const bool starved = buffered_end() < position + Settings::kLookahead;
    const bool refilled = starved && refill(position);
    if (settings_.level == 1 && !refilled) chains_.leave_out_until(position);
    if (settings_.level < kFirstLookingLevel) return find(position);

    if (starved && std::exchange(searched_, kNowhere) == position) {
      // A search that was made in advance is made again, and then finds only itself. But within a
      // run the two positions now link to each other, which cuts off the rest of their chain.
      if (!refilled || chains_.walk(position).distance() != 1) return {};
      chains_.cut_before(position - 1);
      deferred_ = {};
    }
    Token here = deferred_.lies_at(position) ? deferred_.token : find(position);
    searched_ = kNowhere;
    while (may_look_ahead(position, here)) {
      const Position end = position + here.length;
      searched_ = end;
      accept(position, here);
      chains_.add_until(end + 1);
      if (!here.is_match()) break;
      Token next = find(end);
      deferred_ = {end, next};
      // The next match may reach back over this one, or over all but its first byte.
      const int overlap = next.is_match() ? reach_back(end, next, here.length) : 0;
      if (overlap < here.length - 1) break;
      next.length += overlap;
      if (overlap < here.length) {
        deferred_ = {position + 1, next};
        return {};
      }
      here = next;
    }
    return here;
  }

  void accept(Position position, Token token) override {
    if (token.length > level_.brief) chains_.leave_out_until(position + token.length - 1);
  }

 private:
  static constexpr int kShortest = 4;
  static constexpr int kMaxExtended = 256;
  static constexpr Position kNowhere = UINT32_MAX;

  void prepare(const Block& /*block*/) override { deferred_.drop_beyond(horizon_); }

  Token find(Position position) {
    chains_.add_until(position + 1);
    const auto walk = chains_.walk(position);
    MatchSearch search(data_, position, horizon_, kShortest - 1);
    search.follow(walk, level_.depth, settings_.reach(position, origin_, walk.distance()),
                  level_.enough);
    return search.best();
  }

  int reach_back(Position position, Token match, int limit) const {
    const Position source = position - match.distance;
    limit = std::min<std::int64_t>({limit, kMaxExtended - match.length, std::int64_t{source} - 1});
    int count = 0;
    while (count < limit && data_[position - 1 - count] == data_[source - 1 - count]) ++count;
    return count;
  }

  Position buffered_end() const { return std::min(buffered_, horizon_); }

  bool may_look_ahead(Position position, Token here) const {
    const Position end = position + here.length;
    return position + Settings::kLookahead < buffered_end() &&
           end + Settings::kLookahead < window_end_;
  }

  // As much of the input as has been handed over and fits the window. Returns whether there was
  // any.
  bool refill(Position position) {
    const Position before = buffered_end();
    const Position wanted = position + Settings::kLookahead;
    while (window_end_ <= wanted) window_end_ += 1 << settings_.window_bits;
    buffered_ = window_end_;
    if (const std::uint64_t piece = settings_.piece_size; piece > 0) {
      buffered_ =
          std::min<std::uint64_t>(buffered_, divide_up<std::uint64_t>(wanted, piece) * piece);
    }
    return buffered_end() > before;
  }

  Settings settings_;
  ZlibNgLevel level_;
  HashChains<ZlibNgHash> chains_;
  DeferredMatch deferred_;
  Position searched_ = kNowhere;  // In advance.
  Position buffered_ = 0;
  Position window_end_;
};

}  // namespace

std::unique_ptr<Predictor> make_zlib_ng_predictor(const Settings& settings, ByteView data) {
  return std::make_unique<ZlibNgPredictor>(settings, data);
}

}  // namespace qcodec::deflate
