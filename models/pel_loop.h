#pragma once

// The pel loop of the bilevel models, for both directions and every binary coder.

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>

#include "codec/binary_coder.h"
#include "models/line_contexts.h"

namespace qcodec {

// The pels to the left of the next one. The pel d places back is bit d - 1, of this history and, if
// `mask` has that bit, of the context.
class LeftPels {
 public:
  explicit LeftPels(unsigned mask) : mask_(mask), span_(std::bit_ceil((mask | 3) + 1) - 1) {}

  unsigned context() const { return history_ & mask_; }
  bool last() const { return history_ & 1; }

  // If so, another pel like the last leaves the context as it is.
  bool uniform() const { return ((history_ + 1) & span_) <= 1; }

  void push(bool pel) { history_ = 2 * history_ + pel; }

 private:
  unsigned history_ = 0;
  unsigned mask_;
  unsigned span_;
};

// These tell a coder that measures costs where a line starts, and which of its pels comes next.
template <typename Coder>
void start_line(Coder& coder, int x, int y) {
  if constexpr (requires { coder.start_line(x, y); }) coder.start_line(x, y);
}

template <typename Coder>
void locate(Coder& coder, int x) {
  if constexpr (requires { coder.locate(x); }) coder.locate(x);
}

// Codes a prepared line. An encoder reads the unpacked `pels`. A decoder writes them over zeros.
template <BinaryCoder Coder>
[[gnu::flatten]] void code_line(Coder& shared_coder, typename Coder::State* states,
                                const LineContexts& line, LeftPels& shared_left, std::uint8_t* pels,
                                int length) {
  // Local copies, which the compiler can keep in registers.
  Coder coder = std::move(shared_coder);
  LeftPels left = shared_left;
  const std::uint16_t* const above = line.above();

  std::ptrdiff_t x = 0;
  const auto advance = [&](bool pel) {
    if constexpr (Coder::kDecoding) pels[x] = pel;
    left.push(pel);
    ++x;
  };
  const auto code_pel = [&](unsigned context) {
    locate(coder, x);
    advance(coder.code(states[context | left.context()], pels[x] != 0));
  };

  for (const Stretch* stretch = line.stretches(); x < length; ++stretch) {
    const auto [begin, end] = *stretch;
    while (x < begin) code_pel(above[x]);
    const unsigned context = above[begin];
    while (x < end) {
      if (!left.uniform()) {
        code_pel(context);
        continue;
      }
      const bool colour = left.last();
      const int limit = end - x;
      const int known = Coder::kDecoding || pels[x] == colour ? limit : 0;
      locate(coder, x);
      const int run = code_run(coder, states[context | left.context()], colour, known, limit);
      if (Coder::kDecoding && colour) std::fill_n(pels + x, run, 1);
      x += run;
      if (run < limit) advance(!colour);
    }
  }
  shared_left = left;
  shared_coder = std::move(coder);
}

}  // namespace qcodec
