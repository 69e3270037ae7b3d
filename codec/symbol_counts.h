#pragma once

// What the multiplication-free coder is told about a context: how often each symbol has occurred.

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <span>

#include "codec/binary_coder.h"
#include "codec/error.h"
#include "codec/prior_odds.h"

namespace qcodec {

// The largest total that registers of 16 bits take: just under 1.5, with 15 fraction bits.
inline constexpr unsigned kMaxCountTotal = 0xBFFF;

// The counts of up to Capacity symbols. One symbol is the last, and receives whatever the others
// leave of the interval. The others lie in their natural order. Probabilities are simply counts
// whose total is a power of two.
//
// The loops run over the whole capacity without a branch, which compilers turn into vector code.
template <int Capacity>
class SymbolCounts {
 public:
  // A symbol whose count is zero cannot be coded.
  SymbolCounts(std::span<const unsigned> counts, int last) : last_(last) {
    const auto total = std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
    if (counts.size() > Capacity || last < 0 || last >= std::ssize(counts) || counts[last] == 0 ||
        total > kMaxCountTotal) {
      throw Error(ErrorKind::invalid_argument, "the symbol counts do not fit the coder");
    }
    last_count_ = counts[last];
    for (int symbol = 0; symbol < Capacity; ++symbol) {
      const unsigned own = symbol < std::ssize(counts) && symbol != last ? counts[symbol] : 0;
      starts_[symbol + 1] = static_cast<std::uint16_t>(starts_[symbol] + own);
    }
  }

  // With the most frequent symbol last, where the approximation costs least.
  explicit SymbolCounts(std::span<const unsigned> counts)
      : SymbolCounts(counts, static_cast<int>(std::ranges::max_element(counts) - counts.begin())) {}

  int last() const { return last_; }
  unsigned total() const { return last_start() + last_count_; }
  unsigned count(int symbol) const { return symbol == last_ ? last_count_ : width(symbol); }

  // The papers' Q(m) and, for the other symbols, Q(i).
  unsigned last_start() const { return starts_[Capacity]; }
  unsigned start(int symbol) const { return starts_[symbol]; }

  // The symbol whose part holds `point`, which is less than last_start().
  int find(unsigned point) const {
    const auto narrow = static_cast<std::uint16_t>(point);
    std::uint16_t symbol = 0;
    for (int i = 1; i <= Capacity; ++i) symbol += starts_[i] <= narrow ? 1 : 0;
    return symbol;
  }

  // The total must stay within kMaxCountTotal.
  void add(int symbol, unsigned amount) {
    if (symbol == last_) {
      last_count_ += amount;
    } else {
      move_starts_after(symbol, amount);
    }
  }

  void make_last(int symbol) {
    move_starts_after(last_, last_count_);
    last_ = symbol;
    last_count_ = width(symbol);
    move_starts_after(symbol, -last_count_);
  }

  // Takes an eighth off every count, but brings none to zero.
  void decay() {
    std::array<unsigned, Capacity> counts{};
    for (int symbol = 0; symbol < Capacity; ++symbol) {
      const unsigned old = count(symbol);
      counts[symbol] = old - (old + 6) / 8;
    }
    *this = SymbolCounts(counts, last_);
  }

 private:
  unsigned width(int symbol) const { return starts_[symbol + 1] - starts_[symbol]; }

  void move_starts_after(int symbol, unsigned amount) {
    const auto after = static_cast<std::int16_t>(symbol);
    const auto step = static_cast<std::uint16_t>(amount);
    for (std::int16_t i = 0; i < std::int16_t{Capacity}; ++i) {
      starts_[i + 1] += i >= after ? step : 0;
    }
  }

  std::array<std::uint16_t, Capacity + 1> starts_{};  // The last symbol has no width here.
  int last_;
  unsigned last_count_ = 0;
};

// Counts that learn: they follow the last thousand or two symbols, and keep the most frequent
// one last. Symbol 0 starts there.
template <int Capacity>
class AdaptiveCounts {
 public:
  // Symbols are 0 to size - 1.
  explicit AdaptiveCounts(int size = Capacity) : counts_(equal_counts(size)) {}

  const SymbolCounts<Capacity>& counts() const { return counts_; }

  void update(int symbol) {
    if (counts_.total() > kDecayAbove) counts_.decay();
    counts_.add(symbol, kIncrement);
    if (counts_.count(symbol) > counts_.count(counts_.last())) counts_.make_last(symbol);
  }

 private:
  static constexpr unsigned kInitialCount = 4;
  static constexpr unsigned kIncrement = 24;
  // The code is at its best with totals near 1, or 0x8000. Halving would sweep their whole range.
  static constexpr unsigned kDecayAbove = 0x8400;

  static SymbolCounts<Capacity> equal_counts(int size) {
    std::array<unsigned, Capacity> counts{};
    std::fill_n(counts.begin(), std::clamp(size, 0, Capacity), kInitialCount);
    return SymbolCounts<Capacity>(counts);
  }

  SymbolCounts<Capacity> counts_;
};

// The same for two symbols. Its memory is measured in occurrences of the rarer one, so that it is
// quick at even odds and still precise at long ones.
class BitCounts {
 public:
  static BitCounts from(Prior prior) {
    BitCounts counts;
    counts.counts_[prior.mps] = static_cast<std::uint16_t>(kInitialCount * odds(prior));
    return counts;
  }

  bool mps() const { return counts_[1] > counts_[0]; }
  unsigned lps_count() const { return std::min(counts_[0], counts_[1]); }
  unsigned total() const { return counts_[0] + counts_[1]; }

  void update(bool bit) {
    if (lps_count() > kMaxLpsCount || total() + kIncrement > kMaxCountTotal) {
      for (std::uint16_t& count : counts_) count = static_cast<std::uint16_t>((count + 1) / 2);
    }
    counts_[bit] += kIncrement;
  }

 private:
  static constexpr std::uint16_t kInitialCount = 2;
  static constexpr std::uint16_t kIncrement = 4;
  static constexpr unsigned kMaxLpsCount = 64;

  std::array<std::uint16_t, 2> counts_ = {kInitialCount, kInitialCount};
};

}  // namespace qcodec
