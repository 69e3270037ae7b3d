#pragma once

// How the gray model's ranks go to the coders that take one decision or symbol at a time. Each
// `code` reads its rank when encoding, ignores it when decoding, and returns it.

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "codec/binary_coder.h"
#include "codec/symbol_counts.h"

namespace qcodec::gray {

inline constexpr int kMaxRankBits = 16;

// One context under a binary coder: the rank's length in unary, then its bits after the leading
// one.
template <BinaryCoder Coder>
class BinaryRanks {
 public:
  BinaryRanks() {
    longer_.fill(State::from({}));
    for (auto& states : bits_) states.fill(State::from({}));
  }

  int code(Coder& coder, int rank) {
    int length = 0;
    while (length < kMaxRankBits && coder.code(longer_[length], rank >> length != 0)) ++length;
    int coded = length > 0 ? 1 : 0;
    for (int bit = length - 2; bit >= 0; --bit) {
      State& state = bits_[length][coded < kTreeNodes ? coded : 0];
      coded = 2 * coded + coder.code(state, (rank >> bit & 1) != 0);
    }
    return coded;
  }

 private:
  using State = typename Coder::State;

  // The first two bits are conditioned on those before them. The rest share a state.
  static constexpr int kTreeNodes = 4;

  std::array<State, kMaxRankBits> longer_;
  std::array<std::array<State, kTreeNodes>, kMaxRankBits + 1> bits_;
};

// One context under the multiplication-free coder, which loses least when one symbol is common.
// So only the top of the rank is a symbol, cut off where that leaves it a mean of about two.
template <typename Coder>
class SymbolRanks {
 public:
  int code(Coder& coder, int rank) {
    const int shift = static_cast<int>(std::bit_width(sum_ / (3 * count_)));
    int top = coder.code(counts_[shift], std::min(rank >> shift, kEscape));
    if (top == kEscape) top += code_excess(coder, (rank >> shift) - kEscape);
    rank =
        std::min<std::int64_t>(std::int64_t{top} << shift | coder.code_bits(shift, rank), 0xFFFF);
    if (count_ == kMaxCount) {
      sum_ /= 2;
      count_ /= 2;
    }
    sum_ += rank;
    ++count_;
    return rank;
  }

 private:
  static constexpr int kEscape = 23;
  static constexpr unsigned kMaxCount = 4096;

  // Its length in four bits, less one, then the number itself.
  static int code_excess(Coder& coder, unsigned excess) {
    const auto length = static_cast<int>(1 + coder.code_bits(4, std::bit_width(excess | 1) - 1));
    return static_cast<int>(coder.code_bits(length, excess));
  }

  unsigned sum_ = 0;
  unsigned count_ = 1;
  std::array<AdaptiveCounts<kEscape + 1>, kMaxRankBits> counts_;
};

}  // namespace qcodec::gray
