#pragma once

// Tables that give the code word with which the next bits start.

#include <algorithm>
#include <array>
#include <cstdint>

#include "imageio/streams/fax/codes.h"

namespace qcodec::fax {

struct RunEntry {
  std::uint16_t length : 4 = 0;  // 0 where no code word starts.
  std::uint16_t run : 12 = 0;
};

using RunLookup = std::array<RunEntry, 1 << kLongestCode>;

// For white, then black.
extern const std::array<RunLookup, 2> kRunLookups;

enum class Mode : std::uint8_t { vertical, pass, horizontal, extension, eol };

inline constexpr int kLongestMode = 7;

struct alignas(4) ModeEntry {
  std::uint8_t length = kLongestMode;
  Mode mode = Mode::eol;
  std::int16_t shift = 0;  // a1 - b1.
};

template <typename Entry, std::size_t kSize>
constexpr void enter(std::array<Entry, kSize>& lookup, Code code, Entry entry) {
  const std::size_t count = kSize >> code.length;
  std::fill_n(&lookup[code.bits * count], count, entry);
}

inline constexpr auto kModeLookup = [] {
  std::array<ModeEntry, 1 << kLongestMode> lookup{};
  const auto add = [&](Code code, Mode mode, int shift) {
    enter(lookup, code,
          {static_cast<std::uint8_t>(code.length), mode, static_cast<std::int16_t>(shift)});
  };
  for (int shift = -kMaxShift; shift <= kMaxShift; ++shift) {
    add(kVertical[kMaxShift + shift], Mode::vertical, shift);
  }
  add(kPass, Mode::pass, 0);
  add(kHorizontal, Mode::horizontal, 0);
  add(kExtension, Mode::extension, 0);
  return lookup;
}();

}  // namespace qcodec::fax
