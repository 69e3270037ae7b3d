// The tokens that libdeflate chooses at levels 2 to 9. libtiff writes whole strips with it.

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include "imageio/streams/deflate/hash_chains.h"
#include "imageio/streams/deflate/predictor.h"

namespace qcodec::deflate {

namespace {

struct LibdeflateLevel {
  int depth;
  int enough;
  int lookahead;      // How many later positions are searched for a better match.
  int max_threshold;  // The most that the shortest match allowed can be.
};

// Level 1 has a match finder of its own, which level 2 resembles.
constexpr std::array<LibdeflateLevel, Settings::kMaxLevel> kLibdeflateLevels = {{{2, 32, 0, 4},
                                                                                 {6, 10, 0, 5},
                                                                                 {12, 14, 0, 7},
                                                                                 {16, 30, 0, 9},
                                                                                 {16, 30, 1, 9},
                                                                                 {35, 65, 1, 9},
                                                                                 {100, 130, 1, 9},
                                                                                 {300, 258, 2, 9},
                                                                                 {600, 258, 2, 9}}};

template <int Count, int Bits>
struct LibdeflateHash {
  static constexpr int bits() { return Bits; }
  std::uint32_t operator()(std::uint64_t bytes) const {
    const auto prefix = static_cast<std::uint32_t>(bytes & ((std::uint64_t{1} << 8 * Count) - 1));
    return prefix * 0x1E35A7BDU >> (32 - Bits);
  }
};

class LibdeflatePredictor final : public Predictor {
 public:
  LibdeflatePredictor(int level, ByteView data)
      : Predictor(data), level_(kLibdeflateLevels[level - 1]), triples_(data), chains_(data) {
    if (data.empty()) return;
    // libdeflate hashes one position ahead, and so has no hash for the first.
    triples_.add_as(0);
    chains_.add_as(0);
  }

  Token predict(Position position) override {
    if (deferred_.lies_after(position)) return {};
    const Token here = deferred_.lies_at(position) ? deferred_.token : find_first(position);
    if (!here.is_match() || here.length >= level_.enough) return here;
    for (int ahead = 1; ahead <= level_.lookahead; ++ahead) {
      const Token later = find(position + ahead, here.length - 1, level_.depth >> ahead);
      if (later.is_match() && merit(later) - merit(here) > kMeritOfByte * ahead - 2) {
        deferred_ = {position + ahead, later};
        return {};
      }
    }
    return here;
  }

  void accept(Position position, Token token) override {
    if (!token.is_match()) ++literal_counts_[data_[position]];
  }

 private:
  static constexpr int kMeritOfByte = 4;  // Against 1 for halving the distance.

  static int merit(Token match) {
    return kMeritOfByte * match.length -
           static_cast<int>(std::bit_width(static_cast<unsigned>(match.distance)));
  }

  void prepare(const Block& block) override {
    constexpr std::size_t kSampleSize = 4096;
    constexpr Position kFirstReview = 10000;
    deferred_ = {};
    literal_counts_ = {};
    const ByteView rest = data_.subspan(block.start);
    for (const int byte : rest.first(std::min(rest.size(), kSampleSize))) literal_counts_[byte] = 1;
    choose_threshold(0);
    literal_counts_ = {};
    block_start_ = block.start;
    next_review_ = block.start + kFirstReview;
  }

  // The fewer kinds of literal there are, the cheaper they are, and the longer a match must be.
  void choose_threshold(std::uint32_t rare) {
    constexpr std::array kSteps = {80, 45, 16, 10, 8, 6};
    const auto kinds = std::ranges::count_if(literal_counts_, [&](auto n) { return n > rare; });
    const auto steps = std::ranges::count_if(kSteps, [&](int step) { return kinds < step; });
    threshold_ = std::min(kMinLength + static_cast<int>(steps), level_.max_threshold);
  }

  Token find_first(Position position) {
    const bool lazy = level_.lookahead > 0;
    if (lazy && position >= next_review_) {
      choose_threshold(std::reduce(literal_counts_.begin(), literal_counts_.end()) / 1024);
      next_review_ += position - block_start_;
    }
    const Token match = find(position, threshold_ - 1, level_.depth);
    return match.length == kMinLength && match.distance > (lazy ? 8192 : 4096) ? Token{} : match;
  }

  Token find(Position position, int to_beat, int depth) {
    constexpr int kReach = kMaxDistance - 1;
    constexpr std::size_t kMinBytesLeft = 5;
    MatchSearch search(data_, position, horizon_, to_beat);
    if (data_.size() - position < kMinBytesLeft || !search.can_improve()) return {};
    triples_.cover(position);
    chains_.cover(position);
    const int triple = triples_.walk(position).distance();
    if (to_beat <= kMinLength && triple > kReach) return {};

    MatchSearch longer(data_, position, horizon_, std::max(to_beat, kMinLength));
    longer.follow(chains_.walk(position), depth, kReach, level_.enough);
    if (longer.best().is_match() || to_beat >= kMinLength) return longer.best();
    return search.consider(triple) ? Token{kMinLength, triple} : Token{};
  }

  LibdeflateLevel level_;
  HashChains<LibdeflateHash<3, 15>> triples_;  // Only a chain's first candidate is tried.
  HashChains<LibdeflateHash<4, 16>> chains_;
  DeferredMatch deferred_;
  std::array<std::uint32_t, 256> literal_counts_{};  // In this block.
  int threshold_ = kMinLength;
  Position block_start_ = 0;
  Position next_review_ = 0;
};

}  // namespace

std::unique_ptr<Predictor> make_libdeflate_predictor(int level, ByteView data) {
  return std::make_unique<LibdeflatePredictor>(level, data);
}

}  // namespace qcodec::deflate
