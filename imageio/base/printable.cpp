#include "imageio/base/printable.h"

#include <bit>
#include <cstdio>
#include <optional>

namespace qcodec {

namespace {

struct Character {
  char32_t code;
  std::size_t length;
};

// The character that starts `text`, if it is well-formed UTF-8.
std::optional<Character> first_character(std::string_view text) {
  const auto lead = static_cast<std::uint8_t>(text.front());
  if (lead < 0x80) return Character{lead, 1};
  const std::size_t length = std::countl_one(lead);
  if (length < 2 || length > 4 || length > text.size()) return std::nullopt;
  char32_t code = lead & 0x7F >> length;
  for (const char next : text.substr(1, length - 1)) {
    if ((next & 0xC0) != 0x80) return std::nullopt;
    code = code << 6 | (next & 0x3F);
  }
  constexpr char32_t kSmallest[] = {0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < kSmallest[length - 2] || code > 0x10FFFF || surrogate) return std::nullopt;
  return Character{code, length};
}

bool steers_terminal(char32_t code) {
  const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
  const bool reorders = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return control || reorders;
}

std::string escape(std::string_view text, bool for_terminal) {
  std::string result;
  while (!text.empty()) {
    if (text.front() >= ' ' && text.front() <= '~') {
      result += text.front();
      text.remove_prefix(1);
      continue;
    }
    const std::optional<Character> character = first_character(text);
    const std::string_view bytes = text.substr(0, character ? character->length : 1);
    if (character && !(for_terminal && steers_terminal(character->code))) {
      result += bytes;
    } else {
      for (const std::uint8_t byte : bytes) result.append("\\x").append(to_hex({&byte, 1}));
    }
    text.remove_prefix(bytes.size());
  }
  return result;
}

}  // namespace

std::string printable(std::string_view text) { return escape(text, true); }

std::string valid_utf8(std::string_view text) { return escape(text, false); }

std::string distinct_utf8(std::string_view name) {
  const auto reads_as_escape = [](std::string_view text) {
    constexpr std::string_view kDigits = "0123456789abcdef";
    return text.starts_with("\\x5c") ||
           (text.size() >= 4 && text[1] == 'x' && kDigits.find(text[2], 8) != std::string::npos &&
            kDigits.find(text[3]) != std::string::npos);
  };
  std::string result;
  for (std::size_t mark = 0; (mark = name.find('\\')) != std::string::npos;
       name.remove_prefix(mark + 1)) {
    result += valid_utf8(name.substr(0, mark));
    result += reads_as_escape(name.substr(mark)) ? "\\x5c" : "\\";
  }
  return result + valid_utf8(name);
}

std::string printable_size(std::uint64_t bytes) {
  if (bytes < 1000) return std::to_string(bytes) + " B";
  double amount = static_cast<double>(bytes) / 1000;
  const char* prefix = "kMGTPE";
  for (; amount >= 999.5; ++prefix) amount /= 1000;
  const int decimals = int{amount < 99.95} + int{amount < 9.995};
  char text[32];
  std::snprintf(text, sizeof text, "%.*f %cB", decimals, amount, *prefix);
  return text;
}

std::string to_hex(ByteView bytes) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string text;
  for (const std::uint8_t byte : bytes) text += {kDigits[byte >> 4], kDigits[byte & 15]};
  return text;
}

}  // namespace qcodec
