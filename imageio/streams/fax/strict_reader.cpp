#include "imageio/streams/fax/strict_reader.h"

#include <climits>

#include "codec/compiler.h"
#include "imageio/streams/fax/lookup.h"
#include "imageio/streams/fax/row_writer.h"

namespace qcodec::fax {

namespace {

constexpr int kNoRun = INT_MAX;  // Beyond any row.

QCODEC_ALWAYS_INLINE inline RunEntry add_run_word(BitCursor& bits, bool black, int& x) {
  const RunEntry entry = kRunLookups[black ? 1 : 0][bits.peek(kLongestCode)];
  bits.skip(entry.length);
  x += entry.run;
  return entry;
}

// Returns the column at which the run from `x` ends. Takes at most two code words without a refill.
QCODEC_ALWAYS_INLINE inline int read_strict_run(BitCursor& bits, int x, bool black, int width) {
  RunEntry entry = add_run_word(bits, black, x);
  if (entry.run >= kMakeUpStep) {
    while (entry.run == kLongestMakeUp && x <= width) {
      bits.refill();
      entry = add_run_word(bits, black, x);
    }
    if (entry.run >= kMakeUpStep) entry = add_run_word(bits, black, x);
    if (entry.run >= kMakeUpStep) return kNoRun;
  }
  return entry.length > 0 ? x : kNoRun;
}

class StrictModeReader {
 public:
  StrictModeReader(const BitRange& code, int width, const Change* above, Change* row)
      : bits_(code), reference_(above), width_(width), next_(row) {}

  StrictRow read() {
    Step step = Step::more;
    while (step == Step::more) {
      const ModeEntry& entry = kModeLookup[bits_.peek(kLongestMode)];
      bits_.refill();
      bits_.skip(entry.length);
      if (entry.mode == Mode::vertical) [[likely]] {
        step = vertical(reference_.b1() + entry.shift);
      } else if (entry.mode == Mode::horizontal) {
        step = horizontal();
      } else {
        step = entry.mode == Mode::pass ? pass() : Step::refused;
      }
    }
    return step == Step::last ? StrictRow{next_, bits_.position()} : StrictRow{};
  }

 private:
  enum class Step { more, last, refused };

  Step vertical(int a1) {
    if (a1 <= a0_) return Step::refused;
    if (reference_.is_in_step(a1)) [[likely]] {
      reference_.step();
    } else {
      if (a1 > reference_.b2()) return Step::refused;
      if (a1 == width_) return Step::last;
      reference_.flip(a1);
    }
    *next_++ = a0_ = a1;
    return Step::more;
  }

  Step horizontal() {
    const int a1 = read_strict_run(bits_, std::max(a0_, 0), reference_.black(), width_);
    if (a1 <= a0_ || a1 > reference_.b2() || is_near(a1, reference_.b1())) return Step::refused;
    bits_.refill();
    const int a2 = read_strict_run(bits_, a1, !reference_.black(), width_);
    if (a1 < width_) *next_++ = a1;
    if (a2 == width_) return Step::last;
    if (a2 == a1 || a2 > width_) return Step::refused;
    *next_++ = a0_ = a2;
    reference_.advance(a0_);
    return Step::more;
  }

  // It was prescribed if the next change lies beyond the a0 that it leaves, as each change must.
  Step pass() {
    a0_ = reference_.b2();
    if (a0_ == width_) return Step::refused;
    reference_.pass();
    return Step::more;
  }

  BitCursor bits_;
  Reference reference_;
  int width_;
  int a0_ = -1;
  Change* next_;
};

}  // namespace

StrictRow read_strict_runs(const BitRange& code, int width, Change* row) {
  BitCursor bits(code);
  bool black = false;
  for (int a0 = -1;; black = !black) {
    bits.refill();
    const int a1 = read_strict_run(bits, std::max(a0, 0), black, width);
    if (a1 == width) return {row, bits.position()};
    if (a1 <= a0 || a1 > width) return {};
    *row++ = a0 = a1;
  }
}

QCODEC_FLATTEN StrictRow read_strict_modes(const BitRange& code, int width, const Change* above,
                                           Change* row) {
  return StrictModeReader(code, width, above, row).read();
}

}  // namespace qcodec::fax
