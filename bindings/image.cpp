// The C interface's images.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>

#include "bindings/handles.h"
#include "bindings/samples.h"
#include "container/wording.h"
#include "imageio/base/shades.h"

namespace qcodec::c_api {

namespace {

// In the order of the C constants; the units from QCODEC_PER_INCH on.
constexpr std::array kPhotometrics = {Photometric::min_is_black, Photometric::min_is_white,
                                      Photometric::palette};
constexpr std::array kColourSpaces = {ColourSpace::gray, ColourSpace::rgb, ColourSpace::cmyk};
constexpr std::array kUnits = {ResolutionUnit::inch, ResolutionUnit::centimetre,
                               ResolutionUnit::metre, ResolutionUnit::none};

template <typename Values>
std::int32_t index_in(const Values& values, typename Values::value_type value) {
  return static_cast<std::int32_t>(std::ranges::find(values, value) - values.begin());
}

// A program may have been built with an earlier header or a later one.
std::size_t known_size(const qcodec_image_info* info) {
  constexpr std::size_t kFirstSize = offsetof(qcodec_image_info, colour_space);
  if (required(info, "info").struct_size < kFirstSize) {
    refuse("info's struct_size is not set", "start from QCODEC_IMAGE_INFO_INIT");
  }
  return std::min<std::size_t>(info->struct_size, sizeof *info);
}

// The fields that a later header adds, and this library does not know.
template <typename Byte, typename Info>
std::span<Byte> unknown_fields(Info* info) {
  const std::size_t known = known_size(info);
  return {reinterpret_cast<Byte*>(info) + known, info->struct_size - known};
}

Channels channels_of(const qcodec_image_info& info) {
  if (info.colour_space < QCODEC_GRAY || info.colour_space > QCODEC_CMYK)
    refuse("there is no colour space " + std::to_string(info.colour_space));
  Channels channels{kColourSpaces[info.colour_space]};
  if (info.palette_size != 0 || (info.has_alpha != 0 && channels.space != ColourSpace::rgb))
    refuse("a new image has no palette or alpha, except that RGB may have alpha");
  if (channels.is_colour() && info.photometric != QCODEC_MIN_IS_BLACK)
    refuse("a colour image is QCODEC_MIN_IS_BLACK");
  if (info.has_alpha != 0) channels.extra = Channel::alpha;
  return channels;
}

std::optional<Resolution> resolution_of(const qcodec_image_info& info) {
  if (info.resolution_unit == QCODEC_NO_RESOLUTION) return std::nullopt;
  if (info.resolution_unit < QCODEC_PER_INCH || info.resolution_unit > QCODEC_ASPECT_ONLY) {
    refuse("there is no resolution unit " + std::to_string(info.resolution_unit));
  }
  const auto rational = [](const std::uint32_t* parts) {
    if (parts[0] == 0 || parts[1] == 0) refuse("a resolution's numerator or denominator is 0");
    return Rational{parts[0], parts[1]};
  };
  return Resolution{rational(info.x_resolution), rational(info.y_resolution),
                    kUnits[info.resolution_unit - QCODEC_PER_INCH]};
}

PageInfo page_info_of(const qcodec_image_info& info) {
  if (std::min(info.width, info.height) < 1 ||
      std::max(info.width, info.height) > RasterShape::kMaxSide) {
    refuse("width and height must be 1 to 2^30, not " + std::to_string(info.width) + " and " +
           std::to_string(info.height));
  }
  if (info.photometric != QCODEC_MIN_IS_BLACK && info.photometric != QCODEC_MIN_IS_WHITE) {
    refuse("a new image is QCODEC_MIN_IS_BLACK or QCODEC_MIN_IS_WHITE");
  }
  if (info.orientation > 8) refuse("the orientation must be 1 to 8");
  PageInfo page;
  page.shape = {static_cast<int>(info.width), static_cast<int>(info.height),
                raster_max_sample(info.type, info.max_sample)};
  page.photometric = kPhotometrics[info.photometric];
  page.channels = channels_of(info);
  page.is_signed = is_signed(info.type);
  page.orientation = std::max(1, static_cast<int>(info.orientation));
  page.resolution = resolution_of(info);
  return page;
}

// Signed samples are held with a bias, and so are shades already.
Page shades_of(Page page, std::size_t number) {
  PageInfo info = page.info;
  page.info.is_signed = false;
  Raster shades = to_shades(std::move(page), number, "an image of plain shades");
  info.shape = shades.shape();
  info.photometric = Photometric::min_is_black;
  info.palette.clear();
  Page result{std::move(info), {}};
  result.planes.push_back(std::move(shades));
  return result;
}

}  // namespace

void describe_page(const PageInfo& page, bool has_samples, qcodec_image_info* info) {
  std::ranges::fill(unknown_fields<std::uint8_t>(info), 0);
  qcodec_image_info result{};
  result.struct_size = info->struct_size;
  result.width = page.shape.width;
  result.height = page.shape.height;
  result.orientation = page.orientation;
  if (const auto& resolution = page.resolution) {
    result.resolution_unit = QCODEC_PER_INCH + index_in(kUnits, resolution->unit);
    result.x_resolution[0] = resolution->x.numerator;
    result.x_resolution[1] = resolution->x.denominator;
    result.y_resolution[0] = resolution->y.numerator;
    result.y_resolution[1] = resolution->y.denominator;
  }
  if (has_samples) {
    result.type = type_of(page);
    result.max_sample = page.shape.max_sample / (is_signed(result.type) ? 2 : 1);
    result.photometric = index_in(kPhotometrics, page.photometric);
    result.palette_size = page.palette.size();
    result.has_alpha = page.channels.has_alpha();
    result.colour_space = index_in(kColourSpaces, page.channels.space);
  }
  std::memcpy(info, &result, known_size(info));
}

}  // namespace qcodec::c_api

using namespace qcodec;
using namespace qcodec::c_api;

qcodec_status qcodec_image_create(const qcodec_image_info* info, const void* samples, size_t stride,
                                  size_t size, qcodec_image** image) {
  return give(image, [&] {
    if (std::ranges::any_of(unknown_fields<const std::uint8_t>(info), std::identity())) {
      throw Error(ErrorKind::unsupported, "info uses fields that need a later library");
    }
    qcodec_image_info known{};
    std::memcpy(&known, info, known_size(info));
    qcodec_image result{{page_info_of(known), {}}};
    result.page.planes = copy_in(result.page.info, samples, {known.type, stride, size});
    return result;
  });
}

qcodec_status qcodec_image_get_info(const qcodec_image* image, qcodec_image_info* info) {
  return guarded([&] {
    const Page& page = required(image, "image").page;
    describe_page(page.info, true, info);
  });
}

qcodec_status qcodec_image_read(const qcodec_image* image, qcodec_sample_type type, void* samples,
                                size_t stride, size_t size) {
  return guarded([&] {
    const Page& page = required(image, "image").page;
    if (page.is_colour()) {
      throw Error(ErrorKind::unsupported,
                  page_name(image->number) + " is in colour, so it has no one plane",
                  "read all its pels' samples");
    }
    copy_out(page.info, std::span(page.planes).first(1), samples, {type, stride, size});
  });
}

qcodec_status qcodec_image_read_alpha(const qcodec_image* image, qcodec_sample_type type,
                                      void* samples, size_t stride, size_t size) {
  return guarded([&] {
    const Page& page = required(image, "image").page;
    if (!page.has_alpha()) refuse("the image has no alpha");
    copy_out(page.info, std::span(page.planes).last(1), samples, {type, stride, size});
  });
}

qcodec_status qcodec_image_read_pels(const qcodec_image* image, qcodec_sample_type type,
                                     void* samples, size_t stride, size_t size) {
  return guarded([&] {
    const Page& page = required(image, "image").page;
    copy_out(page.info, page.planes, samples, {type, stride, size});
  });
}

qcodec_status qcodec_image_read_palette(const qcodec_image* image, uint16_t* values, size_t count) {
  return guarded([&] {
    const std::vector<PaletteEntry>& palette = required(image, "image").page.info.palette;
    if (count < 3 * palette.size()) {
      refuse("the palette needs room for " + std::to_string(3 * palette.size()) + " values");
    }
    for (const PaletteEntry& entry : palette) {
      values = std::ranges::copy(entry, &required(values, "values")).out;
    }
  });
}

qcodec_status qcodec_image_to_shades(qcodec_image* image) {
  return guarded([&] {
    Page& page = required(image, "image").page;
    if (page.info.photometric != Photometric::min_is_black || page.info.channels != Channels()) {
      page = shades_of(page, image->number);
    }
  });
}

qcodec_status qcodec_image_to_light(qcodec_image* image) {
  return guarded([&] {
    Page& page = required(image, "image").page;
    inks_to_light(page);
    make_min_is_black(page);
  });
}

void qcodec_image_destroy(qcodec_image* image) { delete image; }
