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

// What the plane after a page's image holds. The values are recorded in files.
enum class SecondPlane : std::uint8_t { alpha, premultiplied_alpha, unspecified };

struct PageInfo {
  RasterShape shape;  // Of every plane. Without planes, only the size counts, and it may be 0.
  Photometric photometric = Photometric::min_is_black;
  bool is_signed = false;  // If so, each sample is held as its value plus 2^(depth - 1).
  int orientation = 1;     // 1..8, as in TIFF.
  std::optional<Resolution> resolution;
  std::vector<PaletteEntry> palette;
  SecondPlane second_plane = SecondPlane::alpha;
  bool auxiliary = false;           // A thumbnail, overview or mask of another page.
  std::uint32_t bad_rows = 0;       // Rows whose data in the source is damaged or missing.
  std::uint32_t document_page = 0;  // The page of a PDF that shows this image, from 1.

  bool operator==(const PageInfo&) const = default;
};

struct Page {
  PageInfo info;
  // The image, then its alpha if it has one. A page that no model suits has no planes: its bytes
  // travel with the rest of the source. Such a page, when read to be converted, may have red, green
  // and blue planes for its image.
  std::vector<Raster> planes;
  std::vector<std::string> notices{};  // From whatever read it out of a source. They are not coded.

  bool is_colour() const { return planes.size() >= 3; }
  bool has_alpha() const { return planes.size() == 2 || planes.size() == 4; }

  bool operator==(const Page& other) const { return info == other.info && planes == other.planes; }
};

}  // namespace qcodec
