#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "models/raster/raster.h"

namespace qcodec {

// What a sample means. Samples keep the source's values.
enum class Photometric : std::uint8_t { min_is_white, min_is_black, palette };

using PaletteEntry = std::array<std::uint16_t, 3>;  // Red, green, blue; 65535 is full.

struct Rational {
  std::uint32_t numerator = 0;
  std::uint32_t denominator = 1;

  bool operator==(const Rational&) const = default;
};

enum class ResolutionUnit : std::uint8_t { none, inch, centimetre, metre };

// Pels per unit. With no unit it gives only the shape of a pel.
struct Resolution {
  Rational x;
  Rational y;
  ResolutionUnit unit = ResolutionUnit::none;

  bool operator==(const Resolution&) const = default;
};

struct PageInfo {
  RasterShape shape;  // Of every plane. Without planes, only the size counts, and it may be 0.
  Photometric photometric = Photometric::min_is_black;
  bool is_signed = false;  // If so, each sample is held as its value plus 2^(depth - 1).
  int orientation = 1;     // 1..8, as in TIFF.
  std::optional<Resolution> resolution;
  std::vector<PaletteEntry> palette;

  bool operator==(const PageInfo&) const = default;
};

struct Page {
  PageInfo info;
  // The image, then its alpha if it has one. A page that no model suits has no planes: its bytes
  // travel with the rest of the source.
  std::vector<Raster> planes;

  bool operator==(const Page&) const = default;
};

// "page 1" for page 0.
inline std::string page_name(std::size_t number) { return "page " + std::to_string(number + 1); }

}  // namespace qcodec
