#pragma once

// Small helps for putting things in words.

#include <cstdio>
#include <initializer_list>
#include <string>
#include <string_view>

namespace qcodec {

template <typename Enum>
std::string_view name_among(Enum value, std::initializer_list<std::string_view> names) {
  return names.begin()[static_cast<std::size_t>(value)];
}

inline std::string formatted(const char* format, double value) {
  char text[64];
  std::snprintf(text, sizeof text, format, value);
  return text;
}

// Builds "a, b, c".
class List {
 public:
  void add(std::string_view item) { text_.append(text_.empty() ? "" : ", ").append(item); }
  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

}  // namespace qcodec
