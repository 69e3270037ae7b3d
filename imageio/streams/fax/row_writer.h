#pragma once

// From a row's changes to its code words, which go to any `Sink` that has `put(Code)`.

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "codec/compiler.h"
#include "imageio/streams/fax/bits.h"
#include "imageio/streams/fax/reference.h"

namespace qcodec::fax {

// How an encoder chooses among the modes. The values are recorded in files.
enum class ModeRule : std::uint8_t {
  standard,
  vertical_first,   // Vertical mode wherever it reaches, even if pass mode is prescribed.
  few_passes,       // Passes only if at most kFewPasses lead to vertical mode, as Adobe's does.
  horizontal_only,  // Some copiers code a first row so.
};

inline constexpr int kModeRules = 4;
inline constexpr int kFewPasses = 5;

struct RowCoding {
  int width = 0;
  bool two_dimensional = false;
  ModeRule rule = ModeRule::standard;
};

// Room for a row's code words. A change takes under 4 bytes, and one above at most half a pass.
inline std::size_t most_code_bytes(Row row, Row above, int width) {
  constexpr std::size_t kForLastRuns = 16;
  const std::size_t long_make_ups = width / kLongestMakeUp;
  return 4 * row.size() + above.size() + 2 * long_make_ups + kForLastRuns + BitPacker::kSlack;
}

template <typename Sink>
QCODEC_ALWAYS_INLINE inline void put_run(Sink& sink, unsigned run, bool black) {
  const RunCodes& codes = black ? kBlackRuns : kWhiteRuns;
  while (run >= kMakeUpStep) {
    const unsigned steps = std::min<unsigned>(run, kLongestMakeUp) / kMakeUpStep;
    sink.put(codes[kMakeUpStep - 1 + steps]);
    run -= steps * kMakeUpStep;
  }
  sink.put(codes[run]);
}

template <typename Sink>
Sink put_runs(Sink sink, const Change* next, int width) {
  bool black = false;
  for (int x = 0; x < width; x = *next++, black = !black) put_run(sink, *next - x, black);
  return sink;
}

constexpr bool is_near(int a1, int b1) {
  return static_cast<unsigned>(a1 - b1 + kMaxShift) <= 2 * kMaxShift;
}

// Where the standard prescribes pass mode, whether `rule` takes it.
inline bool takes_pass(ModeRule rule, Reference reference, int a1) {
  if (rule == ModeRule::vertical_first) return !is_near(a1, reference.b1());
  for (int passes = 0; passes < kFewPasses && reference.b2() < a1; ++passes) {
    reference.pass();
  }
  return reference.b2() >= a1 && is_near(a1, reference.b1());
}

template <ModeRule kRule, typename Sink>
Sink put_modes(Sink sink, const Change* next, const Change* above, int width) {
  Reference reference(above);
  for (int a0 = -1;;) {
    const int a1 = *next;
    const bool near = kRule != ModeRule::horizontal_only && is_near(a1, reference.b1());
    if (near && reference.is_in_step(a1)) [[likely]] {
      sink.put(kVertical[kMaxShift + a1 - reference.b1()]);
      reference.step();
      a0 = *next++;
      continue;
    }
    const bool beyond = kRule != ModeRule::horizontal_only && reference.b2() < a1;
    if (beyond && (kRule == ModeRule::standard || takes_pass(kRule, reference, a1))) {
      sink.put(kPass);
      a0 = reference.b2();
      reference.pass();
    } else if (near && (!beyond || kRule == ModeRule::vertical_first)) {
      sink.put(kVertical[kMaxShift + a1 - reference.b1()]);
      if (a1 == width) return sink;
      a0 = *next++;
      reference.flip(a0);
    } else {
      sink.put(kHorizontal);
      put_run(sink, a1 - std::max(a0, 0), reference.black());
      a0 = next[1];
      put_run(sink, a0 - a1, !reference.black());
      if (a0 == width) return sink;
      next += 2;
      reference.advance(a0);
    }
  }
}

// The sink is passed by value, so that no store of a byte can be taken to alter it.
template <typename Sink>
Sink put_row(Sink sink, Row row, Row above, const RowCoding& coding) {
  if (!coding.two_dimensional) return put_runs(sink, row.data(), coding.width);
  constexpr std::array kByRule = {
      put_modes<ModeRule::standard, Sink>, put_modes<ModeRule::vertical_first, Sink>,
      put_modes<ModeRule::few_passes, Sink>, put_modes<ModeRule::horizontal_only, Sink>};
  return kByRule[static_cast<int>(coding.rule)](sink, row.data(), above.data(), coding.width);
}

// A row's code words by themselves, in `room`.
inline BitRange code_row(Row row, Row above, const RowCoding& coding, Bytes& room) {
  room.resize(std::max(room.size(), most_code_bytes(row, above, coding.width)));
  return put_row(BitPacker(room.data()), row, above, coding).bits_since(room.data());
}

}  // namespace qcodec::fax
