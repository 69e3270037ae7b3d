#pragma once

// The MQ coder of JBIG2 (ITU-T T.88, Annex E), the Q-Coder's descendant. It has three more bits of
// precision, an estimator with quick states to start in, and the conditional exchange: where the
// LPS would get the larger part of the interval, the two parts change hands.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "codec/q_estimator.h"
#include "codec/q_registers.h"

namespace qcodec {

inline constexpr int kMqMinInterval = 0x8000;  // Stands for 0.75.

struct MqRow {
  std::uint16_t qe;
  std::uint8_t after_mps;
  std::uint8_t after_lps;
};

// Table E.1, less its last row, which no context reaches.
inline constexpr std::array<MqRow, 46> kMqTable = {{
    {0x5601, 1, 1},   {0x3401, 2, 6},   {0x1801, 3, 9},   {0x0AC1, 4, 12},  {0x0521, 5, 29},
    {0x0221, 38, 33}, {0x5601, 7, 6},   {0x5401, 8, 14},  {0x4801, 9, 14},  {0x3801, 10, 14},
    {0x3001, 11, 17}, {0x2401, 12, 18}, {0x1C01, 13, 20}, {0x1601, 29, 21}, {0x5601, 15, 14},
    {0x5401, 16, 14}, {0x5101, 17, 15}, {0x4801, 18, 16}, {0x3801, 19, 17}, {0x3401, 20, 18},
    {0x3001, 21, 19}, {0x2801, 22, 19}, {0x2401, 23, 20}, {0x2201, 24, 21}, {0x1C01, 25, 22},
    {0x1801, 26, 23}, {0x1601, 27, 24}, {0x1401, 28, 25}, {0x1201, 29, 26}, {0x1101, 30, 27},
    {0x0AC1, 31, 28}, {0x09C1, 32, 29}, {0x08A1, 33, 30}, {0x0521, 34, 31}, {0x0441, 35, 32},
    {0x02A1, 36, 33}, {0x0221, 37, 34}, {0x0141, 38, 35}, {0x0111, 39, 36}, {0x0085, 40, 37},
    {0x0049, 41, 38}, {0x0025, 42, 39}, {0x0015, 43, 40}, {0x0009, 44, 41}, {0x0005, 45, 42},
    {0x0001, 45, 43},
}};

struct MqRule {
  static constexpr const auto& kTable = kMqTable;
  static constexpr int kIntervalBits = 16;
  static constexpr int kStates = 2 * static_cast<int>(kMqTable.size());

  int row = 0;
  bool mps = false;

  // An LPS in the rows of even odds exchanges the MPS.
  constexpr MqRule after(bool lps) const {
    if (!lps) return {kTable[row].after_mps, mps};
    return {kTable[row].after_lps, mps != (kTable[row].qe == kTable[0].qe)};
  }

  constexpr int number() const { return 2 * row + mps; }
  static constexpr MqRule numbered(int number) { return {number / 2, number % 2 != 0}; }
};

struct MqState : QState<MqRule> {
  // The standard starts every context in the first row.
  static constexpr MqState from(Prior /*unused*/) { return {}; }
};

// In the software convention, like QEncoder.
class MqEncoder {
 public:
  using State = MqState;
  static constexpr bool kDecoding = false;

  bool code(State& state, bool bit) {
    const std::uint64_t lps = std::uint64_t{bit} ^ std::uint64_t{state.mps()};
    const std::uint64_t qe = registers_.interval().scaled(state.qe());
    const std::uint64_t exchanged = registers_.interval().size() < 2 * qe;
    state.move(state.mps_outcome() + lps, registers_.keep(lps ^ exchanged, qe));
    registers_.put_due_bytes();
    return bit;
  }

  int skip(State& state, int count) { return registers_.interval().skip(state, count, 0); }

  // Picks a value in the interval that ends in as many ones as possible, since those are what a
  // decoder supplies once it meets the closing marker.
  Bytes finish() {
    const auto& interval = registers_.interval();
    std::uint64_t value = registers_.bottom() | 0xFFFF;
    if (value >= registers_.bottom() + interval.unscaled(interval.size())) value -= kMqMinInterval;
    for (int i = 0, countdown = registers_.countdown(); i < 2; ++i) {
      value <<= countdown;
      countdown = registers_.string().put_byte(value);
    }
    Bytes bytes = registers_.string().take();
    if (bytes.back() != 0xFF) bytes.push_back(0xFF);
    bytes.push_back(0xAC);
    return bytes;
  }

 private:
  static constexpr int kBytePosition = 19;  // Above 16 bits of interval and 3 spacer bits.
  static constexpr int kFirstCountdown = 12;

  QEncoderRegisters<MqRule::kIntervalBits> registers_{kBytePosition, kFirstCountdown};
};

// By the standard, ones follow a marker or the end for as long as the model asks. So unlike the
// other decoders, this cannot tell that a string was cut short.
class MqDecoder {
 public:
  using State = MqState;
  static constexpr bool kDecoding = true;

  explicit MqDecoder(ByteView string) : string_(string) { shift_in(15); }

  bool code(State& state, bool /*ignored*/) {
    const int qe = state.qe();
    const bool mps = state.mps();
    const int upper = interval_ - qe;
    const bool in_lower = offset_ >> spare_ < static_cast<std::uint64_t>(qe);
    interval_ = in_lower ? qe : upper;
    if (!in_lower) offset_ -= static_cast<std::uint64_t>(qe) << spare_;
    if (interval_ >= kMqMinInterval) return mps;

    const bool lps = in_lower != (upper < qe);
    const int shift = std::countl_zero(static_cast<std::uint16_t>(interval_));
    update(state, lps, true);
    interval_ <<= shift;
    shift_in(shift);
    return mps != lps;
  }

  int skip(const State& state, int count) {
    const auto slack =
        static_cast<int>(std::min<std::uint64_t>(interval_ - kMqMinInterval, offset_ >> spare_));
    if (std::int64_t{count} * state.qe() > slack) count = slack / state.qe();
    interval_ -= count * state.qe();
    offset_ -= static_cast<std::uint64_t>(count * state.qe()) << spare_;
    return count;
  }

  static bool overrun() { return false; }
  static void finish() {}

 private:
  void shift_in(int shift) {
    for (spare_ -= shift; spare_ < 0;) {
      const bool stuffed = position_ > 0 && string_[position_ - 1] == 0xFF;
      const bool ended = position_ == string_.size() || (stuffed && string_[position_] > 0x8F);
      const int bits = stuffed && !ended ? 7 : 8;
      offset_ = (offset_ << bits) + (ended ? 0xFF : string_[position_++]);
      spare_ += bits;
    }
  }

  ByteView string_;
  std::size_t position_ = 0;
  int interval_ = kMqMinInterval;
  std::uint64_t offset_ = 0;  // Of the code string from the bottom, above `spare_` bits read ahead.
  int spare_ = 0;
};

}  // namespace qcodec
