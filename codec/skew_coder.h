#pragma once

// Langdon and Rissanen's skew coder, the Q-Coder's forerunner. The less probable symbol (LPS) is
// given 2^-k of an interval T that is kept in [1, 2), so that coding it is a shift by the skew k.

#include <algorithm>
#include <bit>
#include <cstdint>

#include "codec/binary_coder.h"
#include "codec/code_register.h"
#include "codec/prior_odds.h"

namespace qcodec {

// The count-halving estimator. The LPS count is held at 1: where it would become 2, the count of
// the more probable symbol (MPS) is halved instead.
class SkewState {
 public:
  static constexpr int kMaxSkew = 15;

  SkewState() = default;

  static SkewState from(Prior prior) { return {prior.mps, odds(prior)}; }

  bool mps() const { return word_ & 1; }
  int skew() const { return static_cast<int>(std::bit_width(count())); }

  void count_mps() { *this = {mps(), std::min(count() + 1, kMaxCount)}; }
  void count_lps() { *this = count() > 1 ? SkewState(mps(), count() / 2) : SkewState(!mps(), 1); }

 private:
  static constexpr unsigned kMaxCount = (1U << kMaxSkew) - 1;

  SkewState(bool mps, unsigned count) : word_(static_cast<std::uint16_t>(count << 1 | mps)) {}

  unsigned count() const { return word_ >> 1U; }

  std::uint16_t word_ = 1 << 1;
};

template <typename Register>
class SkewCoder : public RegisterCoder<Register> {
 public:
  using State = SkewState;
  using RegisterCoder<Register>::RegisterCoder;

  bool code(State& state, bool bit) {
    const bool mps = state.mps();
    const int skew = state.skew();
    const std::uint32_t lps_size = kOne >> skew;
    if (Register::kDecoding ? this->c_.value() < lps_size : bit != mps) {
      this->c_.shift(skew);
      t_ = kOne;
      state.count_lps();
      return !mps;
    }
    this->c_.advance(lps_size);
    t_ -= lps_size;
    if (t_ < kOne) {
      this->c_.shift(1);
      t_ <<= 1;
    }
    state.count_mps();
    return mps;
  }

  double length() const { return this->c_.length(t_); }
  std::size_t bytes_written() const { return this->c_.bytes_written(); }

 private:
  static constexpr std::uint32_t kOne = 1U << State::kMaxSkew;

  std::uint32_t t_ = kOne;
};

using SkewEncoder = SkewCoder<CodeWriter<SkewState::kMaxSkew>>;
using SkewDecoder = SkewCoder<CodeReader<SkewState::kMaxSkew>>;

}  // namespace qcodec
