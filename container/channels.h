#pragma once

// What each of a page's planes means.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace qcodec {

// The values are recorded in files.
enum class Channel : std::uint8_t {
  alpha,
  premultiplied_alpha,  // The colours have been multiplied by it.
  unspecified,          // A band beside the image that is not alpha.
  gray,                 // Or an index into a palette.
  red,
  green,
  blue,
  cyan,  // The more ink, the higher.
  magenta,
  yellow,
  black,
  foreign,  // Of a colour space that only the source knows, such as CIELAB.
};

enum class ColourSpace : std::uint8_t { gray, rgb, cmyk, foreign };

inline constexpr std::size_t kMaxPlanes = 4;

// A page's colours, in their usual order, and then perhaps one extra channel.
struct Channels {
  ColourSpace space = ColourSpace::gray;
  std::optional<Channel> extra{};  // One of the first three.
  std::size_t foreign_count = 0;

  static Channels foreign(std::size_t count) { return {ColourSpace::foreign, {}, count}; }

  std::size_t colours() const {
    constexpr std::size_t kCounts[] = {1, 3, 4};
    return space == ColourSpace::foreign ? foreign_count : kCounts[static_cast<int>(space)];
  }

  std::size_t size() const { return colours() + (extra ? 1 : 0); }

  Channel operator[](std::size_t plane) const {
    constexpr Channel kFirsts[] = {Channel::gray, Channel::red, Channel::cyan};
    if (extra && plane == colours()) return *extra;
    if (space == ColourSpace::foreign) return Channel::foreign;
    return static_cast<Channel>(static_cast<std::size_t>(kFirsts[static_cast<int>(space)]) + plane);
  }

  bool is_colour() const { return space != ColourSpace::gray; }
  bool has_alpha() const { return extra && extra != Channel::unspecified; }

  bool operator==(const Channels&) const = default;
};

}  // namespace qcodec
