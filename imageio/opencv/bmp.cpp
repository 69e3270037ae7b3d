#include "imageio/opencv/bmp.h"

#include <algorithm>
#include <cstdlib>

#include "imageio/base/shades.h"

namespace qcodec::opencv {

namespace {

// Where a BMP has its fields. OS/2's header is shorter, and ends with the bits.
constexpr std::uint64_t kRasterOffset = 10;
constexpr std::uint64_t kInfoHeader = 14;
constexpr std::uint64_t kWidth = 18;
constexpr std::uint64_t kOs2Height = 20;
constexpr std::uint64_t kHeight = 22;
constexpr std::uint64_t kOs2Bits = 24;
constexpr std::uint64_t kBits = 28;
constexpr std::uint64_t kCompression = 30;
constexpr std::uint64_t kPelsPerMetre = 38;
constexpr std::uint64_t kColoursUsed = 46;
constexpr std::uint32_t kOs2HeaderSize = 12;
constexpr std::uint32_t kLeastWindowsHeaderSize = 40;

std::vector<PaletteEntry> read_bmp_palette(const ByteSource& file, Extent place,
                                           std::size_t entry_size, std::size_t most) {
  std::vector<PaletteEntry> palette(std::min<std::uint64_t>(most, place.size / entry_size));
  const Bytes bytes = file.read(place.offset, palette.size() * entry_size);
  for (std::size_t i = 0; i < 3 * palette.size(); ++i)
    palette[i / 3][2 - i % 3] = 257 * bytes[i / 3 * entry_size + i % 3];
  return palette;
}

std::optional<Resolution> read_bmp_resolution(const ByteSource& file) {
  const std::uint32_t x = little_endian(file, kPelsPerMetre, 4);
  const std::uint32_t y = little_endian(file, kPelsPerMetre + 4, 4);
  if (x == 0 || y == 0 || std::max(x, y) > INT32_MAX) return std::nullopt;
  return Resolution{{x, 1}, {y, 1}, ResolutionUnit::metre};
}

}  // namespace

Header bmp_header(const ByteSource& file) {
  const bool os2 = little_endian(file, kInfoHeader, 4) == kOs2HeaderSize;
  const auto side = [&](std::uint64_t offset) -> std::uint64_t {
    return std::llabs(static_cast<std::int32_t>(little_endian(file, offset, os2 ? 2 : 4)));
  };
  const std::uint32_t bits = little_endian(file, os2 ? kOs2Bits : kBits, 2);
  return {side(kWidth), side(os2 ? kOs2Height : kHeight), 8, bits != 16};
}

std::optional<SourcePage> find_plain_bmp(const ByteSource& file) {
  const std::uint32_t header_size = little_endian(file, kInfoHeader, 4);
  const bool os2 = header_size == kOs2HeaderSize;
  if (!os2 && (header_size < kLeastWindowsHeaderSize || little_endian(file, kCompression, 4) != 0))
    return std::nullopt;
  const int bits = static_cast<int>(little_endian(file, os2 ? kOs2Bits : kBits, 2));
  const bool indexed = bits == 1 || bits == 4 || bits == 8;
  if (!indexed && bits != 24 && bits != 32) return std::nullopt;

  const Header header = bmp_header(file);
  const std::uint64_t palette_start = kInfoHeader + header_size;
  const std::uint64_t raster_start = little_endian(file, kRasterOffset, 4);
  if (std::min(header.width, header.height) == 0 ||
      std::max(header.width, header.height) > RasterShape::kMaxSide ||
      raster_start < palette_start) {
    throw_damaged("the BMP's header is broken");
  }

  SourcePage page;
  page.layout.samples =
      indexed ? SampleLayout{.bits = bits}
              : SampleLayout{.bits = 8, .colours = 3, .alpha = bits == 32, .blue_first = true};
  page.info.shape = {static_cast<int>(header.width), static_cast<int>(header.height),
                     (1 << page.layout.samples.bits) - 1};
  page.layout.rows = page.info.shape.height;
  page.layout.word_aligned = true;
  page.layout.bottom_up = os2 || static_cast<std::int32_t>(little_endian(file, kHeight, 4)) > 0;
  page.strips = {{raster_start, StripGrid(page.layout, page.info.shape).raw_size()}};
  if (!page.strips[0].within(file.size())) throw_damaged("the BMP file is cut short");

  page.info.channels = usual_channels(page.layout.samples);
  if (bits == 32) page.info.channels.extra = Channel::unspecified;
  if (!os2) page.info.resolution = read_bmp_resolution(file);
  if (indexed) {
    const std::size_t all = std::size_t{1} << bits;
    const std::size_t used = os2 ? 0 : little_endian(file, kColoursUsed, 4);
    set_palette(page.info, read_bmp_palette(file, {palette_start, raster_start - palette_start},
                                            os2 ? 3 : 4, used == 0 ? all : std::min(used, all)));
  }
  return page;
}

}  // namespace qcodec::opencv
