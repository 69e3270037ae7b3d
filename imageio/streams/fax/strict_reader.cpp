#include "imageio/streams/fax/strict_reader.h"

#include <climits>

#include "imageio/streams/fax/lookup.h"
#include "imageio/streams/fax/row_writer.h"

namespace qcodec::fax {

namespace {

constexpr int kNoRun = INT_MAX;  // Beyond any row.

[[gnu::always_inline]] inline RunEntry add_run_word(BitCursor& bits, bool black, int& x) {
  const RunEntry entry = kRunLookups[black ? 1 : 0][bits.peek(kLongestCode)];
  bits.skip(entry.length);
  x += entry.run;
  return entry;
}

// Returns the column at which the run from `x` ends. Takes at most two code words without a refill.
[[gnu::always_inline]] inline int read_strict_run(BitCursor& bits, int x, bool black, int width) {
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

// A pass was prescribed if the next change lies beyond the a0 that it leaves, as each change must.
StrictRow read_strict_modes(const BitRange& code, int width, const Change* above, Change* row) {
  BitCursor bits(code);
  Reference reference(above);
  for (int a0 = -1;;) {
    const ModeEntry& entry = kModeLookup[bits.peek(kLongestMode)];
    bits.refill();
    bits.skip(entry.length);
    if (entry.mode == Mode::vertical) [[likely]] {
      const int a1 = reference.b1() + entry.shift;
      if (a1 <= a0) return {};
      if (reference.is_in_step(a1)) [[likely]] {
        reference.step();
      } else {
        if (a1 > reference.b2()) return {};
        if (a1 == width) return {row, bits.position()};
        reference.flip(a1);
      }
      *row++ = a0 = a1;
    } else if (entry.mode == Mode::horizontal) {
      const int a1 = read_strict_run(bits, std::max(a0, 0), reference.black(), width);
      if (a1 <= a0 || a1 > reference.b2() || is_near(a1, reference.b1())) return {};
      bits.refill();
      a0 = read_strict_run(bits, a1, !reference.black(), width);
      if (a1 < width) *row++ = a1;
      if (a0 == width) return {row, bits.position()};
      if (a0 == a1 || a0 > width) return {};
      *row++ = a0;
      reference.advance(a0);
    } else {
      a0 = reference.b2();
      if (entry.mode != Mode::pass || a0 == width) return {};
      reference.pass();
    }
  }
}

}  // namespace qcodec::fax
