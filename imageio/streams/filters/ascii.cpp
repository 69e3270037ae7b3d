#include "imageio/streams/filters/ascii.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "codec/fields.h"
#include "imageio/base/uncodable.h"

namespace qcodec {

namespace {

constexpr std::size_t kGroupBytes = 4;
constexpr std::size_t kGroupDigits = 5;
constexpr unsigned kBase = 85;
constexpr std::uint8_t kZeroDigit = '!';
constexpr std::uint8_t kZeroGroup = 'z';

bool is_white_space(std::uint8_t byte) {
  return byte <= ' ' &&
         (byte == ' ' || byte == '\n' || byte == '\r' || byte == '\t' || byte == '\f' || byte == 0);
}

// Lines in a row that have the same length, and the same white space after them.
struct Lines {
  std::uint64_t count = 0;
  std::uint64_t length = 0;
  ByteView space;
};

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, Lines>& lines) {
  fields.number(lines.count, 1, UINT64_MAX, "a count of lines");
  fields.number(lines.length, 0, UINT64_MAX, "a line's length");
  fields.sized(lines.space, "a line's end");
}

struct SplitText {
  Bytes symbols;
  Bytes layout;
};

// Parts the white space from the symbols that come before `end_mark`.
SplitText split_text(ByteView text, std::uint8_t end_mark) {
  text = {text.begin(), std::ranges::find(text, end_mark)};
  Bytes symbols;
  symbols.reserve(text.size());
  FieldWriter layout;
  Lines lines;
  while (!text.empty()) {
    const ByteView line(text.begin(), std::ranges::find_if(text, is_white_space));
    const ByteView space(line.end(), std::find_if_not(line.end(), text.end(), is_white_space));
    text = {space.end(), text.end()};
    append(symbols, line);
    if (space.empty()) break;
    if (line.size() != lines.length || !std::ranges::equal(space, lines.space)) {
      if (lines.count > 0) transfer(layout, lines);
      lines = {0, line.size(), space};
    }
    ++lines.count;
  }
  if (lines.count > 0) transfer(layout, lines);
  return {std::move(symbols), layout.take()};
}

Bytes join_text(ByteView symbols, FieldReader layout, std::string_view end, std::size_t max_size) {
  Bytes text;
  while (!layout.rest().empty()) {
    Lines lines;
    transfer(layout, lines);
    for (; lines.count > 0 && text.size() < max_size; --lines.count) {
      if (lines.space.empty() || lines.length > symbols.size())
        throw_damaged("a text's lines do not fit its data");
      append(text, symbols.first(lines.length));
      append(text, lines.space);
      symbols = symbols.subspan(lines.length);
    }
  }
  append(text, symbols);
  for (const char mark : end) text.push_back(mark);
  return text;
}

Bytes with_style(bool style, ByteView layout) {
  Bytes corrections(1 + layout.size(), style ? 1 : 0);
  std::ranges::copy(layout, corrections.begin() + 1);
  return corrections;
}

bool take_style(FieldReader& corrections) {
  bool style = false;
  corrections.number(style, 0, 1, "a text's style");
  return style;
}

unsigned hex_value(std::uint8_t digit) {
  if (digit >= '0' && digit <= '9') return digit - '0';
  if (digit >= 'A' && digit <= 'F') return digit - 'A' + 10;
  if (digit >= 'a' && digit <= 'f') return digit - 'a' + 10;
  throw_bad_data("a character is no hexadecimal digit");
}

// A short group is filled up with the highest digit, which makes up for the digits that were cut.
std::uint32_t group_value(ByteView digits) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < kGroupDigits; ++i) {
    const unsigned digit = i < digits.size() ? digits[i] - kZeroDigit : kBase - 1;
    if (digit >= kBase) throw_bad_data("a character is no ASCII85 digit");
    value = value * kBase + digit;
  }
  if (value > UINT32_MAX) throw_bad_data("an ASCII85 group is too large");
  return value;
}

}  // namespace

FilterTrace undo_hex(ByteView text) {
  const auto [digits, layout] = split_text(text, '>');
  Bytes data(divide_up<std::size_t>(digits.size(), 2));
  for (std::size_t i = 0; i < digits.size(); ++i)
    data[i / 2] |= hex_value(digits[i]) << (i % 2 == 0 ? 4 : 0);
  const bool lower_case = std::ranges::any_of(digits, [](auto digit) { return digit >= 'a'; });
  return {std::move(data), with_style(lower_case, layout)};
}

Bytes apply_hex(ByteView data, ByteView corrections, std::size_t max_size) {
  FieldReader layout(corrections);
  const std::string_view alphabet = take_style(layout) ? "0123456789abcdef" : "0123456789ABCDEF";
  Bytes digits;
  digits.reserve(2 * data.size());
  for (const std::uint8_t byte : data) {
    digits.push_back(alphabet[byte / 16]);
    digits.push_back(alphabet[byte % 16]);
  }
  return join_text(digits, layout, ">", max_size);
}

FilterTrace undo_ascii85(ByteView text) {
  const auto [symbols, layout] = split_text(text, '~');
  Bytes data;
  data.reserve(symbols.size());
  bool spells_zeros = false;
  for (ByteView rest = symbols; !rest.empty();) {
    if (rest[0] == kZeroGroup) {
      data.resize(data.size() + kGroupBytes);
      rest = rest.subspan(1);
      continue;
    }
    const ByteView digits = rest.first(std::min(rest.size(), kGroupDigits));
    const std::uint32_t value = group_value(digits);
    spells_zeros |= value == 0;
    for (std::size_t i = 1; i < digits.size(); ++i) data.push_back(value >> 8 * (kGroupBytes - i));
    rest = rest.subspan(digits.size());
  }
  return {std::move(data), with_style(spells_zeros, layout)};
}

Bytes apply_ascii85(ByteView data, ByteView corrections, std::size_t max_size) {
  FieldReader layout(corrections);
  const bool spells_zeros = take_style(layout);
  Bytes symbols;
  symbols.reserve(data.size() / kGroupBytes * kGroupDigits + kGroupDigits);
  while (!data.empty()) {
    const std::size_t count = std::min(data.size(), kGroupBytes);
    std::uint32_t value = 0;
    for (std::size_t i = 0; i < kGroupBytes; ++i) value = value << 8 | (i < count ? data[i] : 0);
    data = data.subspan(count);
    if (value == 0 && count == kGroupBytes && !spells_zeros) {
      symbols.push_back(kZeroGroup);
      continue;
    }
    std::array<std::uint8_t, kGroupDigits> digits;
    for (std::size_t i = kGroupDigits; i-- > 0; value /= kBase)
      digits[i] = kZeroDigit + value % kBase;
    append(symbols, ByteView(digits).first(count + 1));
  }
  return join_text(symbols, layout, "~>", max_size);
}

}  // namespace qcodec
