// The tokens that zlib chooses.

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

#include "imageio/streams/deflate/hash_chains.h"
#include "imageio/streams/deflate/predictor.h"

namespace qcodec::deflate {

namespace {

struct ZlibLevel {
  int depth;   // How many candidates a search tries.
  int enough;  // A match this long ends the search.
  int brief;  // Greedy: no longer match has its inside hashed. Lazy: a shorter one may be deferred.
  int good;   // After a match this long, the search for a better one has a quarter of the depth.
};

constexpr int kFirstLazyZlibLevel = 4;
constexpr std::array<ZlibLevel, Settings::kMaxLevel> kZlibLevels = {{{4, 8, 4, 0},
                                                                     {8, 16, 5, 0},
                                                                     {32, 32, 6, 0},
                                                                     {16, 16, 4, 4},
                                                                     {32, 32, 16, 8},
                                                                     {128, 128, 16, 8},
                                                                     {256, 128, 32, 8},
                                                                     {1024, 258, 128, 32},
                                                                     {4096, 258, 258, 32}}};

// Of three bytes.
class ZlibHash {
 public:
  explicit ZlibHash(int memory_level) : bits_(memory_level + 7), shift_(divide_up(bits_, 3)) {}

  int bits() const { return bits_; }
  std::uint32_t operator()(std::uint64_t bytes) const {
    const auto byte = [&](int index) { return static_cast<std::uint8_t>(bytes >> 8 * index); };
    return ((byte(0) << shift_ ^ byte(1)) << shift_ ^ byte(2)) & ((1 << bits_) - 1);
  }

 private:
  int bits_;
  int shift_;
};

class ZlibPredictor : public Predictor {
 public:
  ZlibPredictor(const Settings& settings, ByteView data)
      : Predictor(data),
        settings_(settings),
        level_(kZlibLevels[settings.level - 1]),
        chains_(data, ZlibHash(settings.memory_level)) {}

 protected:
  int reach(Position position) const {
    return settings_.reach(position, origin_, chains_.walk(position).distance());
  }

  Settings settings_;
  ZlibLevel level_;
  HashChains<ZlibHash> chains_;
};

class GreedyZlibPredictor final : public ZlibPredictor {
 public:
  using ZlibPredictor::ZlibPredictor;

  Token predict(Position position) override {
    chains_.add_until(position + 1);
    MatchSearch search(data_, position, horizon_, kMinLength - 1);
    search.follow(chains_.walk(position), level_.depth, reach(position), level_.enough);
    return search.best();
  }

  // The last two positions before a flush are hashed once more data has come.
  void accept(Position position, Token token) override {
    const Position end = position + token.length;
    if (token.is_match() && (token.length > level_.brief || end + kMinLength > horizon_)) {
      chains_.skip_until(std::min(end, horizon_ - (kMinLength - 1)));
    }
  }
};

// In image data most candidates of zlib's chains share three bytes and no more. So we walk sparser
// chains, of the positions that share `Prefix` bytes. Each position's number within zlib's chain
// tells whether zlib would have got that far.
template <int Prefix>
class LazyZlibPredictor final : public ZlibPredictor {
 public:
  LazyZlibPredictor(const Settings& settings, ByteView data)
      : ZlibPredictor(settings, data),
        triple_reach_(settings.far_triples ? kMaxDistance : Settings::kNearTriple),
        sparse_chains_(data),
        chain_sizes_(std::size_t{1} << ZlibHash(settings.memory_level).bits()),
        numbers_(data) {}

  Token predict(Position position) override {
    const Token here = deferred_.lies_at(position) ? deferred_.token : find_first(position);
    if (!here.is_match() || here.length >= level_.brief) return here;
    const int depth = here.length >= level_.good ? full_depth() / 4 : full_depth();
    deferred_ = {position + 1, find_longer(position + 1, here.length, depth)};
    return deferred_.token.is_match() ? Token{} : here;
  }

 private:
  void prepare(const Block& /*block*/) override { deferred_.drop_beyond(horizon_); }

  int full_depth() const {
    constexpr int kHurriedDepth = 128;
    return hurried_ ? std::min(level_.depth, kHurriedDepth) : level_.depth;
  }

  Token find_first(Position position) {
    const Token match = find_longer(position, Prefix - 1, full_depth());
    if (match.is_match() || Prefix > kMinLength + 1) return match;
    MatchSearch search(data_, position, horizon_, kMinLength - 1);
    search.follow(chains_.walk(position), full_depth(), std::min(reach(position), triple_reach_),
                  kMinLength);
    return search.best();
  }

  Token find_longer(Position position, int to_beat, int depth) {
    if (position >= chains_.end()) [[unlikely]] {
      extend_chains(position);
    }
    auto walk = sparse_chains_.walk(position);
    if (walk.distance() >= kMaxDistance) return {};
    MatchSearch search(data_, position, horizon_, to_beat);
    if (!search.can_improve()) return {};
    const int limit = reach(position);
    const int enough = std::min(level_.enough, search.max_length());
    for (int steps = 0; walk.distance() <= limit; ++steps, walk.step()) {
      if (steps == depth) {
        if (!lies_deeper(position, walk.distance(), depth)) {
          // Other prefixes with the same hash are in the way. zlib's own chain bounds the work.
          search.follow(chains_.walk(position), depth, limit, enough);
        }
        break;
      }
      MatchSearch improved = search;
      if (!improved.consider(walk.distance())) continue;
      if (lies_deeper(position, walk.distance(), depth)) break;
      search = improved;
      if (search.length() >= enough) break;
    }
    return search.best();
  }

  // Whether the candidate is in zlib's chain, but more than `depth` steps along it.
  bool lies_deeper(Position position, int distance, int depth) const {
    const Position candidate = position - distance;
    return static_cast<std::uint16_t>(numbers_[position] - numbers_[candidate]) > depth &&
           std::memcmp(&data_[position], &data_[candidate], kMinLength) == 0;
  }

  void extend_chains(Position position) {
    chains_.cover(position, [&](Position added, std::uint32_t bucket) {
      numbers_[added] = chain_sizes_[bucket]++;
    });
    sparse_chains_.cover(position);
  }

  int triple_reach_;
  HashChains<PrefixHash<Prefix, 16>> sparse_chains_;
  std::vector<std::uint16_t> chain_sizes_;  // Modulo 2^16, like `numbers_`.
  PositionRing numbers_;
  DeferredMatch deferred_;
};

}  // namespace

std::unique_ptr<Predictor> make_zlib_predictor(const Settings& settings, ByteView data) {
  if (settings.level < kFirstLazyZlibLevel) {
    return std::make_unique<GreedyZlibPredictor>(settings, data);
  }
  if (settings.filtered) return std::make_unique<LazyZlibPredictor<6>>(settings, data);
  return std::make_unique<LazyZlibPredictor<4>>(settings, data);
}

}  // namespace qcodec::deflate
