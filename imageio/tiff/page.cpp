#include "imageio/tiff/page.h"

#include <algorithm>

#include "imageio/base/uncodable.h"

namespace qcodec::tiff {

namespace {

int read_side(const Directory& directory, Tag tag, const char* what) {
  const std::uint64_t side = directory.integer(tag, 0);
  if (side == 0) throw_damaged(std::string("a TIFF page has no ") + what);
  if (side > RasterShape::kMaxSide) {
    throw Error(ErrorKind::limit, std::string("a TIFF page's ") + what + " of " +
                                      std::to_string(side) + " is past the limit of 2^30 pels");
  }
  return static_cast<int>(side);
}

std::optional<Resolution> read_resolution(const Directory& directory) {
  const auto x = directory.rational(Tag::x_resolution);
  const auto y = directory.rational(Tag::y_resolution);
  if (!x || !y) return std::nullopt;
  const std::uint64_t unit = directory.integer(Tag::resolution_unit, 2);
  if (unit == 2) return Resolution{*x, *y, ResolutionUnit::inch};
  return Resolution{*x, *y, unit == 3 ? ResolutionUnit::centimetre : ResolutionUnit::none};
}

Compression read_compression(const Directory& directory) {
  switch (const std::uint64_t code = directory.integer(Tag::compression, 1)) {
    case 1:
      return Compression::none;
    case 2:
      return Compression::ccitt_rle;
    case 3:
      return directory.integer(Tag::t4_options, 0) & 1 ? Compression::g3_2d : Compression::g3_1d;
    case 4:
      return Compression::g4;
    case 5:
      return Compression::lzw;
    case kOldJpeg:
    case 7:
      throw Uncodable("JPEG compression");
    case 8:
    case 32946:
      return Compression::deflate;
    case 32773:
      return Compression::packbits;
    default:
      throw Uncodable("TIFF compression " + std::to_string(code));
  }
}

SampleLayout read_samples(const Directory& directory) {
  const std::uint64_t photometric = directory.integer(Tag::photometric, 0);
  if (photometric == 4) throw Uncodable("a transparency mask");
  if (photometric > 4) throw_colour();
  const std::uint64_t count = directory.integer(Tag::samples_per_pixel, 1);
  const std::uint64_t colours = photometric == 2 ? 3 : 1;
  if (count != colours && count != colours + 1) {
    throw Uncodable(std::to_string(count) + " samples a pel");
  }
  const std::uint64_t format = directory.integer(Tag::sample_format, 1);
  if (format == 3 || format > 4) throw Uncodable("floating-point or complex samples");
  const std::uint64_t bits = directory.integer(Tag::bits_per_sample, 1);
  if (bits == 0) throw_damaged("a TIFF page has 0 bits a sample");
  if (bits > 16) throw Uncodable(std::to_string(bits) + "-bit samples");
  for (const std::uint64_t other : directory.integers(Tag::bits_per_sample, count)) {
    if (other != bits) throw Uncodable("samples of different sizes");
  }
  return {static_cast<int>(bits), static_cast<int>(colours), count > colours,
          directory.dialect().little_endian};
}

// Only LZW and Deflate heed the tag.
bool read_predictor(const Directory& directory, const StripLayout& layout) {
  if (layout.compression != Compression::lzw && layout.compression != Compression::deflate) {
    return false;
  }
  const std::uint64_t predictor = directory.integer(Tag::predictor, 1);
  if (predictor > 2 || (predictor == 2 && layout.samples.bits % 8 != 0)) {
    throw Uncodable("a predictor that does not suit its samples");
  }
  return predictor == 2;
}

StripLayout read_layout(const Directory& directory, int height) {
  StripLayout layout;
  layout.compression = read_compression(directory);
  layout.samples = read_samples(directory);
  if (!layout.suits_compression()) {
    throw Uncodable("fax compression of a page that is not bilevel");
  }
  layout.planar =
      layout.samples.samples() > 1 && directory.integer(Tag::planar_configuration, 1) == 2;
  layout.reversed = directory.integer(Tag::fill_order, 1) == 2;
  layout.differenced = read_predictor(directory, layout);
  layout.aligned_eol = (directory.integer(Tag::t4_options, 0) & 4) != 0;
  if (directory.find_integers(Tag::tile_width)) {
    layout.tile_width = read_side(directory, Tag::tile_width, "tile width");
    layout.rows = read_side(directory, Tag::tile_length, "tile length");
  } else {
    const std::uint64_t rows = directory.integer(Tag::rows_per_strip, 0);
    layout.rows = rows == 0 ? height : std::min<std::uint64_t>(rows, height);
  }
  return layout;
}

void read_meaning(const Directory& directory, int bits, PageInfo& info) {
  info.shape.max_sample = (1 << bits) - 1;
  const std::uint64_t photometric = directory.integer(Tag::photometric, bits == 1 ? 0 : 1);
  info.photometric = photometric == 0 ? Photometric::min_is_white : Photometric::min_is_black;
  const std::size_t size = std::size_t{1} << bits;
  const auto map = directory.integers(Tag::color_map, photometric == 3 ? 3 * size : 0);
  if (map.size() < 3 * size) {
    info.is_signed = bits > 1 && directory.integer(Tag::sample_format, 1) == 2;
    return;
  }
  info.photometric = Photometric::palette;
  info.palette.resize(size);
  for (std::size_t i = 0; i < map.size(); ++i) info.palette[i % size][i / size] = map[i];
}

// A size that is 0 or absent reaches to whatever comes next.
void guess_sizes(std::vector<Extent>& strips, Extent directory, std::uint64_t file_size) {
  std::vector<std::uint64_t> starts = {directory.offset, file_size};
  for (const Extent& strip : strips) starts.push_back(strip.offset);
  std::ranges::sort(starts);
  for (Extent& strip : strips) {
    const auto next = std::ranges::upper_bound(starts, strip.offset);
    if (strip.size == 0 && next != starts.end()) strip.size = *next - strip.offset;
  }
}

// Old files list their tiles under the tags for strips.
void read_strips(const Directory& directory, PageEntry& page) {
  const bool tiled = directory.find_integers(Tag::tile_offsets) != nullptr;
  const Entry* offsets = directory.find_integers(tiled ? Tag::tile_offsets : Tag::strip_offsets);
  if (!offsets) {
    if (directory.integer(Tag::compression, 1) == kOldJpeg) return;
    throw_damaged("a TIFF page does not say where its strips are");
  }
  for (const std::uint64_t offset : directory.integers(offsets->tag, offsets->count)) {
    page.strips.push_back({offset, 0});
  }
  const Tag sizes_tag = tiled ? Tag::tile_byte_counts : Tag::strip_byte_counts;
  const std::vector<std::uint64_t> sizes = directory.integers(sizes_tag, offsets->count);
  for (std::size_t i = 0; i < sizes.size(); ++i) page.strips[i].size = sizes[i];
  if (std::ranges::count(page.strips, 0U, &Extent::size) == 0) {
    const Entry* entry = directory.find_integers(sizes_tag);
    page.tables = {{offsets->value.offset, size_of(offsets->type)},
                   {entry->value.offset, size_of(entry->type)}};
  }
}

void fit_strips(const Directory& directory, std::uint64_t file_size, const Limits& limits,
                PageEntry& page) {
  const StripGrid grid(page.layout, page.info.shape);
  const Compression compression = page.layout.compression;
  if (std::ranges::count(page.strips, 0U, &Extent::offset) > 0) throw Uncodable("absent strips");
  limits.check_page_bytes(grid.raw_size());
  if (page.strips.size() < grid.count()) {
    throw_damaged("a TIFF page lists " + std::to_string(page.strips.size()) + " of its " +
                  std::to_string(grid.count()) + " strips");
  }
  if (static_cast<double>(grid.raw_size()) >
      codec_of(compression).max_decoded_size(file_size, grid.row_bytes())) {
    throw_damaged("the TIFF file is cut short or broken: a page claims more pels than it can hold");
  }
  page.strips.resize(grid.count());
  if (compression != Compression::none) {
    if (!page.tables) guess_sizes(page.strips, directory.extent(), file_size);
    return;
  }
  for (std::size_t i = 0; i < page.strips.size(); ++i) {
    std::uint64_t& size = page.strips[i].size;
    if (size == 0 || size > grid.raw_size(i)) size = grid.raw_size(i);
  }
}

}  // namespace

PageEntry interpret(const Directory& directory, std::uint64_t file_size, const Limits& limits) {
  PageEntry page;
  page.info.shape.width = read_side(directory, Tag::image_width, "width");
  page.info.shape.height = read_side(directory, Tag::image_length, "length");
  page.info.orientation = orientation(directory);
  page.info.resolution = read_resolution(directory);
  read_strips(directory, page);
  try {
    page.layout = read_layout(directory, page.info.shape.height);
    read_meaning(directory, page.layout.samples.bits, page.info);
    fit_strips(directory, file_size, limits, page);
  } catch (const Uncodable& obstacle) {
    page.obstacle = obstacle.what();
  }
  for (const Extent& strip : page.strips) {
    if (!strip.within(file_size)) {
      throw_damaged("the TIFF file is cut short or broken: a strip lies beyond its end");
    }
  }
  return page;
}

}  // namespace qcodec::tiff
