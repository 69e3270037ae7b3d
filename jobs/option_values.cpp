#include "jobs/option_values.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <limits>
#include <optional>
#include <string>
#include <utility>

#include "imageio/convert/pdf_conversion.h"
#include "jobs/file_names.h"
#include "jobs/job.h"

namespace qcodec {

namespace {

constexpr std::uint64_t kLargest = std::numeric_limits<std::uint64_t>::max();

std::optional<std::uint64_t> number(std::string_view text, std::uint64_t least,
                                    std::uint64_t most) {
  std::uint64_t value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end || value < least || value > most) return std::nullopt;
  return value;
}

[[noreturn]] void reject(std::string_view text, const std::string& expectation) {
  throw UsageError((expectation + ", not '").append(text) + "'");
}

std::optional<int> shift_of(std::string unit) {
  for (char& letter : unit) letter = static_cast<char>(std::toupper(letter & 0xFF));
  if (unit.empty() || unit == "B") return 0;
  const std::size_t power = std::string_view("KMGT").find(unit.front());
  const std::string rest = unit.substr(1);
  if (power == std::string_view::npos || !(rest.empty() || rest == "B" || rest == "IB")) {
    return std::nullopt;
  }
  return 10 * (static_cast<int>(power) + 1);
}

std::uint64_t parse_with_unit(std::string_view text, const char* expectation) {
  const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
  if (const auto shift = shift_of(std::string(text.substr(digits)))) {
    if (const auto count = number(text.substr(0, digits), 1, kLargest >> *shift)) {
      return *count << *shift;
    }
  }
  reject(text, expectation);
}

std::vector<PageRange> parse_ranges(std::string_view text, const char* expectation) {
  std::vector<PageRange> ranges;
  for (std::size_t start = 0; start <= text.size();) {
    const std::string_view item = text.substr(start, text.find(',', start) - start);
    const std::size_t dash = item.find('-');
    const auto first = number(item.substr(0, dash), 1, kLargest);
    const auto last = dash == std::string_view::npos
                          ? first
                          : number(item.substr(dash + 1), first.value_or(1), kLargest);
    if (!first || !last) reject(text, expectation);
    ranges.push_back({*first - 1, *last - *first + 1});
    start += item.size() + 1;
  }
  return ranges;
}

}  // namespace

unsigned parse_threads(std::string_view text) {
  const auto threads = number(text, 0, kMostThreads);
  if (!threads) reject(text, "`threads` takes a number up to " + std::to_string(kMostThreads));
  return static_cast<unsigned>(*threads);
}

std::size_t parse_group(std::string_view text) {
  const auto pages = number(text, 1, kMaxGroupOption);
  if (!pages) reject(text, "`group` takes 1 to " + std::to_string(kMaxGroupOption) + " pages");
  return *pages;
}

std::uint64_t parse_bytes(std::string_view text) {
  return parse_with_unit(text, "`max_memory` takes a size such as 4096, 500M or 8G");
}

std::uint64_t parse_cache_size(std::string_view text) {
  return parse_with_unit(text, "`cache` takes a size such as 500M or 8G");
}

std::uint64_t parse_pels(std::string_view text) {
  return parse_with_unit(text, "`max_pels` takes a count such as 4096, 500M or 2T");
}

int parse_percent(std::string_view text) {
  const auto percent =
      number(text.substr(0, text.size() - text.ends_with('%')), 1, kMostProtection);
  if (!percent) reject(text, "`protect` takes 1% to 100%");
  return static_cast<int>(*percent);
}

std::vector<PageRange> parse_pages(std::string_view text) {
  return parse_ranges(text, "`page` takes a list such as 1,3,5-7, counted from 1");
}

std::vector<PageRange> parse_pdf_pages(std::string_view text) {
  if (text == "all") return {};
  return parse_ranges(text, "`pdf_page` takes all, or a list such as 1,3,5-7, counted from 1");
}

int parse_dpi(std::string_view text) {
  const auto dpi = number(text, 1, kMostDrawingDpi);
  if (!dpi) reject(text, "`dpi` takes 1 to " + std::to_string(kMostDrawingDpi));
  return static_cast<int>(*dpi);
}

const Target* parse_format(std::string_view text) {
  const std::string extension = std::string(text.starts_with('.') ? "" : ".").append(text);
  const Target* const target = target_of("name" + extension);
  if (!target || target->extension.size() != extension.size())
    reject(text, "`format` takes one of" + target_extensions() + " with or without the dot");
  return target;
}

RasterShape parse_size(std::string_view text) {
  const std::size_t cross = text.find_first_of("xX");
  if (cross != std::string_view::npos) {
    const auto width = number(text.substr(0, cross), 1, RasterShape::kMaxSide);
    const auto height = number(text.substr(cross + 1), 1, RasterShape::kMaxSide);
    if (width && height) return {static_cast<int>(*width), static_cast<int>(*height), 1};
  }
  reject(text, "`size` takes a width and height such as 1728x2376");
}

}  // namespace qcodec
