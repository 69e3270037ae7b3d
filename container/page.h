#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "container/channels.h"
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

enum class PageState : std::uint8_t {
  pels,     // It has a plane for each channel.
  carried,  // It has no planes. Its bytes are kept elsewhere in the file, as the source's are.
};

struct PageInfo {
  RasterShape shape;  // Of every plane. Of a carried page only the size counts, and it may be 0.
  Photometric photometric = Photometric::min_is_black;
  bool is_signed = false;  // If so, each sample is held as its value plus 2^(depth - 1).
  int orientation = 1;     // 1..8, as in TIFF.
  std::optional<Resolution> resolution;
  std::vector<PaletteEntry> palette;
  Channels channels{};
  bool auxiliary = false;           // A thumbnail, overview or mask of another page.
  std::uint32_t bad_rows = 0;       // Rows whose data in the source is damaged or missing.
  std::uint32_t document_page = 0;  // The page of a PDF that shows this image, from 1.
  PageState state = PageState::pels;

  bool is_carried() const { return state == PageState::carried; }

  bool operator==(const PageInfo&) const = default;
};

struct Page {
  PageInfo info;
  std::vector<Raster> planes;          // As `info.channels` lists them.
  std::vector<std::string> notices{};  // From whatever read it out of a source. They are not coded.

  static Page carried(PageInfo its_info) {
    its_info.state = PageState::carried;
    return {std::move(its_info), {}};
  }

  bool is_colour() const { return info.channels.is_colour(); }
  bool has_alpha() const { return info.channels.has_alpha(); }

  // For a page that has none.
  void add_extra(Raster plane, Channel meaning = Channel::alpha) {
    planes.push_back(std::move(plane));
    info.channels.extra = meaning;
  }

  // For a page that has one.
  void drop_extra() {
    planes.pop_back();
    info.channels.extra.reset();
  }

  bool operator==(const Page& other) const { return info == other.info && planes == other.planes; }
};

}  // namespace qcodec
