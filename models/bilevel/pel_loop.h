#pragma once

// The pel loop of the bilevel models, for both directions and every binary coder.

#include <algorithm>
#include <bit>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "codec/binary_coder.h"
#include "codec/compiler.h"
#include "models/bilevel/line_contexts.h"
#include "models/cpu/scalar_version.h"

namespace qcodec {

// The pels to the left of the next one, as a decoder learns them. The pel d places back gives bit
// d - 1 of the context, if `mask` has that bit; it always has the lowest two.
class DecodedLeftPels {
 public:
  explicit DecodedLeftPels(std::uint64_t mask) : mask_(mask), span_(std::bit_ceil(mask + 1) - 1) {}

  std::uint64_t context(std::uint64_t gathered) const { return gathered | (history() & mask_); }

  // The context of the pel after the next, should the next be 0. The last pel is added last, as it
  // is the one that the decoder may still be waiting for.
  std::uint64_t context_after_zero(std::uint64_t gathered) const {
    return computed_first(gathered | (older_ & mask_)) + 2 * last_;
  }
  std::uint64_t last() const { return last_; }

  // Whether a run can start, and its colour: the context stays as it is for as long as that lasts.
  bool steady() const { return ((history() + 1) & span_) <= 1; }
  bool run_colour(std::uint8_t /*next_pel*/) const { return last_ != 0; }

  void push(std::uint64_t pel) {
    older_ = 2 * (older_ + 2 * last_);
    last_ = pel;
  }

 private:
  std::uint64_t history() const { return older_ / 2 + last_; }

  std::uint64_t last_ = 0;
  std::uint64_t older_ = 0;  // In place for the pel after the next.
  std::uint64_t mask_;
  std::uint64_t span_;
};

// For an encoder they are in the gathered contexts already, and a stretch is one run.
struct GatheredLeftPels {
  explicit GatheredLeftPels(std::uint64_t /*mask*/) {}

  static std::uint64_t context(std::uint64_t gathered) { return gathered; }
  static std::uint64_t context_after_zero(std::uint64_t gathered) { return gathered; }
  static std::uint64_t last() { return 0; }
  static bool steady() { return true; }
  static bool run_colour(std::uint8_t next_pel) { return next_pel != 0; }
  static void push(std::uint64_t /*pel*/) {}
};

template <BinaryCoder Coder>
using LeftPels = std::conditional_t<Coder::kDecoding, DecodedLeftPels, GatheredLeftPels>;

// The two states that the next pel may have, fetched before this one is known. A decoder would
// otherwise wait for each pel, then for its successor's state, and so on in turn.
template <BinaryCoder Coder>
class NextStates {
 public:
  using State = typename Coder::State;

  explicit NextStates(const State* pair) {
    if constexpr (kGuessing) {
      after_zero_ = computed_first(std::bit_cast<std::uint32_t>(pair[0]));
      after_one_ = computed_first(std::bit_cast<std::uint32_t>(pair[1]));
    }
  }

  // `actual` differs from the guess only if coding this pel has just changed it.
  State after(bool pel, const State& actual) const {
    if constexpr (kGuessing) {
      const std::uint32_t guess = pel ? after_one_ : after_zero_;
      return std::bit_cast<State>(confirm(guess, std::bit_cast<std::uint32_t>(actual)));
    }
    return actual;
  }

 private:
  static constexpr bool kGuessing = Coder::kDecoding && sizeof(State) == sizeof(std::uint32_t);

  std::uint32_t after_zero_ = 0;
  std::uint32_t after_one_ = 0;
};

// Codes `count` pels, one or more, each under its own context. It works on copies, which the
// compiler can keep in registers.
template <BinaryCoder Coder>
void code_pels(Coder& shared_coder, LeftPels<Coder>& shared_left, typename Coder::State* states,
               const std::uint16_t* contexts, std::uint8_t* pels, std::ptrdiff_t count) {
  constexpr int kPrefetchDistance = 8;
  Coder coder = std::move(shared_coder);
  LeftPels<Coder> left = shared_left;
  std::uint64_t context = left.context(*contexts);
  auto state = states[context];
  contexts += count;
  pels += count;
  std::ptrdiff_t x = -count;  // Counting up to zero saves a register.
  do {
    prefetch(&states[contexts[x + kPrefetchDistance]]);
    const std::uint64_t pair = left.context_after_zero(contexts[x + 1]);
    const NextStates<Coder> next(&states[pair]);
    const bool pel = coder.code(state, std::bit_cast<bool>(pels[x]));
    states[context] = state;
    if constexpr (Coder::kDecoding) pels[x] = pel;
    left.push(pel);
    context = pair + left.last();
    state = next.after(pel, states[context]);
  } while (++x != 0);
  shared_left = left;
  shared_coder = std::move(coder);
}

// Codes `count` pels that share a gathered context, run by run.
template <BinaryCoder Coder>
void code_stretch(Coder& coder, LeftPels<Coder>& left, typename Coder::State* states,
                  unsigned context, std::uint8_t* pels, int count) {
  for (int x = 0; x < count; ++x) {
    auto& state = states[left.context(context)];
    bool pel = left.run_colour(pels[x]);
    if (left.steady()) {
      const int run = code_run(coder, state, pel, count - x, count - x);
      if (Coder::kDecoding && pel) std::fill_n(pels + x, run, 1);
      x += run;
      if (x == count) return;
      pel = !pel;
    } else {
      pel = coder.code(state, pel);
    }
    pels[x] = pel;
    left.push(pel);
  }
}

// Codes a prepared line. An encoder reads the unpacked `pels`. A decoder writes them over zeros.
template <BinaryCoder Coder>
QCODEC_FLATTEN QCODEC_NOINLINE void code_line(Coder& coder, LeftPels<Coder>& left,
                                              typename Coder::State* states,
                                              const LineContexts& line, std::uint8_t* pels,
                                              int length) {
  const auto code_busy = scalar_version<code_pels<Coder>>(line.target());
  const std::uint16_t* const contexts = line.contexts();
  int x = 0;
  for (const Stretch* stretch = line.stretches(); x < length; ++stretch) {
    const auto [begin, end] = *stretch;
    if (x < begin) code_busy(coder, left, states, contexts + x, pels + x, begin - x);
    code_stretch(coder, left, states, contexts[begin], pels + begin, end - begin);
    x = end;
  }
}

}  // namespace qcodec
