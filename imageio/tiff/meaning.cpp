#include "imageio/tiff/meaning.h"

#include <algorithm>

#include "imageio/base/shades.h"
#include "imageio/base/uncodable.h"

namespace qcodec::tiff {

namespace {

bool is_auxiliary(const Directory& directory) {
  constexpr std::uint64_t kReducedOrMask = 0b101;
  constexpr std::uint64_t kOldReduced = 2;
  return (directory.integer(Tag::new_subfile_type, 0) & kReducedOrMask) != 0 ||
         directory.integer(Tag::subfile_type, 0) == kOldReduced;
}

// A map of the wrong length still has all its reds, then its greens, then its blues.
std::vector<PaletteEntry> read_palette(const Directory& directory, int bits) {
  constexpr std::size_t kMostValues = 3 << 16;
  const std::vector<std::uint64_t> map = directory.integers(Tag::color_map, kMostValues);
  const std::size_t listed = map.size() / 3;
  std::vector<PaletteEntry> palette(std::min(listed, std::size_t{1} << bits));
  for (std::size_t i = 0; i < 3 * palette.size(); ++i)
    palette[i / 3][i % 3] = map[i % 3 * listed + i / 3];
  widen_8_bit_palette(palette);
  return palette;
}

Channel read_extra_channel(const Directory& directory) {
  const std::uint64_t kind = directory.integer(Tag::extra_samples, kUnspecified);
  if (kind == kUnspecified) return Channel::unspecified;
  return kind == kAssociatedAlpha ? Channel::premultiplied_alpha : Channel::alpha;
}

// For a page with too many samples or too few, the size differs from their count.
Channels read_channels(const Directory& directory) {
  constexpr std::uint64_t kCmyk = 1;
  const std::uint64_t photometric = directory.integer(Tag::photometric, kMinIsWhite);
  const std::uint64_t count = directory.integer(Tag::samples_per_pixel, 1);
  if (photometric == kInks && count == 4 && directory.integer(Tag::ink_set, kCmyk) == kCmyk &&
      !directory.find_integers(Tag::extra_samples)) {
    return {ColourSpace::cmyk};
  }
  Channels channels{photometric == kRgb ? ColourSpace::rgb : ColourSpace::gray};
  if (count == channels.size() + 1 && photometric < kInks)
    channels.extra = read_extra_channel(directory);
  if (count <= channels.size()) return channels;
  return Channels::foreign(std::min<std::uint64_t>(count, kMaxPlanes));
}

// Throws unless every pel has each of its samples to itself.
void check_whole_colours(const Directory& directory, std::uint64_t count) {
  const std::uint64_t photometric = directory.integer(Tag::photometric, kMinIsWhite);
  if (photometric > (count > 1 ? kItuLab : kYCbCr))
    throw Uncodable("TIFF photometric " + std::to_string(photometric));
  if (photometric == kYCbCr && count > 1 &&
      directory.integers(Tag::chroma_subsampling, 2) != std::vector<std::uint64_t>{1, 1}) {
    throw Uncodable("subsampled colour");
  }
}

}  // namespace

int read_side(const Directory& directory, Tag tag, const char* what) {
  const std::uint64_t side = directory.integer(tag, 0);
  if (side == 0) throw_damaged(std::string("a TIFF page has no ") + what);
  if (side > RasterShape::kMaxSide) {
    throw Error(ErrorKind::limit, std::string("a TIFF page's ") + what + " of " +
                                      std::to_string(side) + " is past the limit of 2^30 pels");
  }
  return static_cast<int>(side);
}

PageInfo read_outline(const Directory& directory) {
  PageInfo info;
  info.shape.width = read_side(directory, Tag::image_width, "width");
  info.shape.height = read_side(directory, Tag::image_length, "length");
  info.orientation = orientation(directory);
  info.resolution = resolution(directory);
  info.auxiliary = is_auxiliary(directory);
  info.channels = read_channels(directory);
  return info;
}

SampleLayout read_samples(const Directory& directory) {
  const Channels channels = read_channels(directory);
  const std::uint64_t count = directory.integer(Tag::samples_per_pixel, 1);
  if (count != channels.size()) throw Uncodable(std::to_string(count) + " samples a pel");
  check_whole_colours(directory, count);
  const std::uint64_t format = directory.integer(Tag::sample_format, 1);
  if (format == 3 || format > 4) throw Uncodable("floating-point or complex samples");
  const std::uint64_t bits = directory.integer(Tag::bits_per_sample, 1);
  if (bits == 0) throw_damaged("a TIFF page has 0 bits a sample");
  if (bits > 16) throw Uncodable(std::to_string(bits) + "-bit samples");
  for (const std::uint64_t other : directory.integers(Tag::bits_per_sample, count)) {
    if (other != bits) throw Uncodable("samples of different sizes");
  }
  return {static_cast<int>(bits), static_cast<int>(channels.colours()), channels.extra.has_value(),
          directory.dialect().little_endian};
}

void read_meaning(const Directory& directory, const SampleLayout& samples, PageInfo& info) {
  const int bits = samples.bits;
  std::uint64_t photometric =
      directory.integer(Tag::photometric, bits == 1 ? kMinIsWhite : kMinIsBlack);
  info.shape.max_sample = (1 << bits) - 1;
  if (info.channels.is_colour()) photometric = kMinIsBlack;
  if (photometric == kPalette) info.palette = read_palette(directory, bits);
  if (!info.palette.empty()) {
    info.photometric = Photometric::palette;
    return;
  }
  info.photometric = photometric == kMinIsWhite || photometric == kInks ? Photometric::min_is_white
                                                                        : Photometric::min_is_black;
  info.is_signed = bits > 1 && directory.integer(Tag::sample_format, 1) == 2;
}

}  // namespace qcodec::tiff
