#pragma once

#include <cstdint>
#include <string>

#include "imageio/streams/bit_stream.h"

namespace qcodec {

// Reads the numbers of a PNM header or plain raster, and the spacing between them.
class PnmText {
 public:
  static constexpr int kEnd = -1;

  explicit PnmText(PieceReader& input) : input_(input) {}

  static bool is_space(int byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }
  static bool is_digit(int byte) { return byte >= '0' && byte <= '9'; }

  int peek() { return input_.peek().empty() ? kEnd : input_.peek()[0]; }

  int get() {
    if (peek() == kEnd) throw_damaged("the PNM file is cut short");
    return input_.take(1)[0];
  }

  // All that stood before the latest number: white space, comments and leading zeros.
  const Bytes& spacing() const { return spacing_; }

  // Up to the end of the line.
  void skip_comment() {
    while (peek() != '\n' && peek() != '\r') spacing_.push_back(get());
  }

  void skip_spacing() {
    spacing_.clear();
    for (int byte = peek(); is_space(byte) || byte == '#'; byte = peek()) {
      if (byte == '#') skip_comment();
      spacing_.push_back(get());
    }
  }

  // A plain PBM's pels need no space between them.
  std::uint32_t bit() {
    const std::uint32_t value = first_digit("pel");
    if (value > 1) throw_damaged("sample " + std::to_string(value) + " in a PBM is not 0 or 1");
    return value;
  }

  std::uint32_t number(const char* what, std::uint32_t min, std::uint32_t max) {
    std::uint64_t value = first_digit(what);
    while (is_digit(peek()) && value < UINT64_MAX / 100) {
      if (value == 0) spacing_.push_back('0');
      value = 10 * value + (get() - '0');
    }
    if (value < min || value > max) {
      throw_damaged(std::string(what) + " " + std::to_string(value) + " is not within " +
                    std::to_string(min) + " to " + std::to_string(max));
    }
    return value;
  }

 private:
  int first_digit(const char* what) {
    skip_spacing();
    const int byte = get();
    if (!is_digit(byte)) throw_damaged(std::string("a PNM ") + what + " is not a number");
    return byte - '0';
  }

  PieceReader& input_;
  Bytes spacing_;
};

}  // namespace qcodec
