#pragma once

// What the live model asks beyond feature_lists.h.

#include <algorithm>
#include <array>
#include <cstdint>

#include "models/bilevel_mix/feature_lists.h"
#include "models/bilevel_mix/features.h"

namespace qcodec::bilevel_mix::lists {

// A signed value in `levels` steps of 2^step_bits.
constexpr Choice quantised(int value, int step_bits, int levels) {
  return {levels, std::clamp((value >> step_bits) + levels / 2, 0, levels - 1)};
}

constexpr Choice recent_residuals(const Surroundings& s) {
  const int above = s.pel(0, -1);
  return quantised(3 * s.residuals.recent[above], 11, 16) *
         quantised(s.residuals.recent[1 - above], 10, 8) * Choice{2, above};
}

constexpr Choice lasting_residual(const Surroundings& s) {
  return quantised(s.residuals.lasting[s.pel(0, -1)], 11, 16) * nearest(s);
}

constexpr auto more_glyph_inputs(const Surroundings& s) {
  const EdgeShifts& shifts = s.shifts;
  return std::array{
      recent_residuals(s),
      quantised(s.residuals.vertical * s.broad_gradient().y, 15, 32),
      quantised(shifts.horizontal + shifts.vertical + shifts.outward, 15, 32) * broad(s, 0, 0, 3),
      quantised(shifts.horizontal, 16, 16) * quantised(shifts.vertical, 16, 16),
      quantised(shifts.from_spacing, 4, 32),
  };
}

constexpr auto more_plain_inputs(const Surroundings& s) {
  return std::array{recent_residuals(s), lasting_residual(s),
                    tone<5>(s) * pel(s, -1, 0) * pel(s, 0, -1)};
}

constexpr auto more_screen_inputs(const Surroundings& s) {
  const Choice deviation{8, std::clamp(bit_length(s.gray.deviation) - 5, 0, 7)};
  return std::array{
      quantised(s.gray.score, 2, 64) * deviation,
      quantised(s.gray.gray - GrayTracker::kOne / 2, 7, 32) * quantised(s.gray.score, 4, 8),
      recent_residuals(s),
  };
}

constexpr auto more_screen_outputs(const Surroundings& s) {
  return std::array{quantised(s.gray.score, 3, 32)};
}

// Without a dither matrix, the phase says nothing. Error diffusion has its own repeats instead.
constexpr auto diffusion_patterns(const Surroundings& s) {
  const auto screen = screen_patterns(s);
  return std::array{
      screen[0],
      screen[1],
      screen[2],
      pattern(9, s.block<0, 6, -2, 2>()),
      pattern(10, s.block<0, 4, -4, 4>()),
      pattern(11, s.block<0, 2, -3, 3>() << 5 | quantised(s.gray.score, 3, 32).value)};
}

// Only where there is a match.
constexpr auto match_inputs(const Surroundings& s) {
  const auto matched = [&s](int x, int y) { return Choice{2, s.matched(x, y)}; };
  const auto both = [&](int x, int y) { return matched(x, y) * pel(s, x, y); };
  return std::array{
      Choice{MatchModel::kQualities, s.match.quality} * matched(0, 0) * matched(1, 0) *
          matched(0, 1) * both(-1, 0),
      Choice{2, s.match.quality / 4} * matched(0, 0) * matched(-1, 1) * matched(1, 1) *
          both(0, -1) * both(1, -1),
  };
}

constexpr Choice field(const NumberDecision& d) {
  return {NumberContext::kFields, static_cast<int>(d.context.field)};
}

// The step in the unary length, or else how many bits are known.
constexpr Choice stage(const NumberDecision& d) {
  return Choice{2, d.prefix != 0 ? 1 : 0} *
         Choice{8, std::min(d.prefix != 0 ? d.length - bit_length(d.prefix) : d.length, 7)};
}

constexpr auto number_outputs(const NumberDecision& d) { return std::array{field(d) * stage(d)}; }

constexpr auto number_inputs(const NumberDecision& d) {
  const bool placing = d.context.field >= NumberContext::Field::left;
  const int node = std::min(d.prefix == 0 ? d.length : 4 * d.length + d.prefix, 15);
  return std::array{
      field(d) * stage(d),
      Choice{2, d.context.field == NumberContext::Field::left ? 1 : 0} *
          Choice{32, placing ? d.context.first : 0} * Choice{16, placing ? node : 0},
      stage(d) * quantised(d.context.guess == 0 ? -32 : d.split - d.context.guess, 1, 32),
  };
}

inline constexpr std::size_t kNumberPatterns = 7;

inline std::array<std::uint64_t, kNumberPatterns> number_patterns(const NumberDecision& d) {
  const NumberContext& c = d.context;
  const std::uint64_t hash = d.hash();
  const auto key = [hash](int number, std::uint64_t value) {
    return mix_hash(mix_hash(hash, number), value);
  };
  return {hash,
          key(1, c.first),
          key(2, c.second),
          mix_hash(key(3, c.first), c.second),
          key(4, c.more[0]),
          key(5, c.more[1]),
          key(6, c.more[2])};
}

}  // namespace qcodec::bilevel_mix::lists
