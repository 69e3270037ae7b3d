#include "imageio/tiff/page.h"

#include <algorithm>
#include <charconv>

#include "imageio/base/uncodable.h"
#include "imageio/tiff/meaning.h"

namespace qcodec::tiff {

namespace {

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
    case kJpeg:
      throw Uncodable("JPEG compression");
    case 8:
    case 32946:
    case 50013:  // PIXTIFF
      return Compression::deflate;
    case 32773:
      return Compression::packbits;
    case 34661:
      throw Uncodable("JBIG compression");
    case 34925:
      throw Uncodable("LZMA compression");
    case 50000:
      throw Uncodable("ZSTD compression");
    default:
      throw Uncodable("TIFF compression " + std::to_string(code));
  }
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

void read_grid(const Directory& directory, int height, StripLayout& layout) {
  layout.planar =
      layout.samples.samples() > 1 && directory.integer(Tag::planar_configuration, 1) == 2;
  if (directory.find_integers(Tag::tile_width)) {
    layout.tile_width = read_side(directory, Tag::tile_width, "tile width");
    layout.rows = read_side(directory, Tag::tile_length, "tile length");
  } else {
    const std::uint64_t rows = directory.integer(Tag::rows_per_strip, 0);
    layout.rows = rows == 0 ? height : std::min<std::uint64_t>(rows, height);
  }
}

void read_coding(const Directory& directory, StripLayout& layout) {
  layout.compression = read_compression(directory);
  if (!layout.suits_compression()) throw Uncodable("fax compression of a page that is not bilevel");
  layout.reversed = directory.integer(Tag::fill_order, 1) == 2;
  layout.differenced = read_predictor(directory, layout);
  layout.aligned_eol = (directory.integer(Tag::t4_options, 0) & 4) != 0;
}

// Each step that succeeds opens a better route.
void find_route(const Directory& directory, PageEntry& page) {
  const std::uint64_t bits = directory.integer(Tag::bits_per_sample, 1);
  const bool libtiff_shows = bits <= 16 && directory.integer(Tag::sample_format, 1) != 3;
  page.route = libtiff_shows ? Route::libtiff_rgba : Route::none;
  try {
    page.layout.samples = read_samples(directory);
    read_meaning(directory, page.layout.samples, page.info);
    read_grid(directory, page.info.shape.height, page.layout);
    if (directory.integer(Tag::compression, 1) != kOldJpeg && !page.has_foreign_colours())
      page.route = Route::libtiff_strips;
    read_coding(directory, page.layout);
    page.route = Route::own;
  } catch (const Uncodable& obstacle) {
    page.obstacle = obstacle.cause();
  }
}

void check_lost_tags(const Directory& directory) {
  for (const Tag tag : {Tag::bits_per_sample, Tag::strip_offsets, Tag::color_map, Tag::tile_offsets,
                        Tag::sample_format, Tag::jpeg_tables}) {
    if (std::ranges::count(directory.lost_tags(), tag) == 0) continue;
    throw_damaged("the TIFF file is cut short or broken: the value of tag " +
                  std::to_string(static_cast<int>(tag)) + " lies beyond its end");
  }
}

// Old files list their tiles under the tags for strips.
std::vector<Extent> list_strips(const Directory& directory, std::uint64_t first,
                                std::uint64_t most) {
  const bool tiled = directory.find_integers(Tag::tile_offsets) != nullptr;
  const Tag offsets = tiled ? Tag::tile_offsets : Tag::strip_offsets;
  if (!directory.find_integers(offsets) && directory.integer(Tag::compression, 1) != kOldJpeg) {
    throw_damaged("a TIFF page does not say where its strips are");
  }
  std::vector<Extent> strips;
  for (const std::uint64_t offset : directory.integers(offsets, most, first))
    strips.push_back({offset, 0});
  const auto sizes = directory.integers(tiled ? Tag::tile_byte_counts : Tag::strip_byte_counts,
                                        strips.size(), first);
  for (std::size_t i = 0; i < sizes.size(); ++i)
    strips[i].size = strips[i].offset == 0 ? 0 : sizes[i];
  return strips;
}

// A size that is 0 or absent reaches to whatever comes next. So does one that is too small for
// uncompressed rows, which some writers count in other units.
void mend_sizes(const Directory& directory, std::uint64_t file_size, const StripGrid& grid,
                std::vector<Extent>& strips) {
  std::vector<std::uint64_t> starts = {directory.extent().offset, file_size};
  for (const Extent& strip : strips) starts.push_back(strip.offset);
  std::ranges::sort(starts);
  for (std::size_t i = 0; i < strips.size(); ++i) {
    Extent& strip = strips[i];
    if (strip.offset == 0) continue;
    const auto next = std::ranges::upper_bound(starts, strip.offset);
    const std::uint64_t room = next == starts.end() ? 0 : *next - strip.offset;
    if (grid.layout().compression == Compression::none) {
      const std::uint64_t needed = grid.raw_size(i);
      if (strip.size == 0 || strip.size > needed || room >= needed) strip.size = needed;
    } else if (strip.size == 0) {
      strip.size = room;
    }
  }
}

// ImageJ may describe only the first image of a stack, and put the others right after it.
std::uint64_t imagej_slices(const Directory& directory, const PageEntry& page,
                            std::uint64_t file_size) {
  constexpr std::string_view kKey = "\nimages=";
  const std::string text = directory.text(Tag::image_description, 256);
  const std::size_t key = text.find(kKey);
  if (!text.starts_with("ImageJ=") || key == std::string::npos) return 1;
  std::uint64_t slices = 1;
  std::from_chars(text.data() + key + kKey.size(), text.data() + text.size(), slices);

  std::vector<Extent> joined;
  for (const Extent& strip : page.strips) add_extent(joined, strip);
  if (joined.size() != 1 || !joined[0].within(file_size)) return 1;
  const std::uint64_t table = directory.extent().offset;
  const std::uint64_t end = table >= joined[0].end() ? table : file_size;
  return std::clamp<std::uint64_t>(slices, 1, (end - joined[0].offset) / joined[0].size);
}

void find_strips(const Directory& directory, Slice slice, std::uint64_t file_size,
                 const Limits& limits, PageEntry& page) {
  const StripGrid grid(page.layout, page.info.shape);
  limits.check_page_bytes(grid.raw_size());
  if (!page.layout.planar && directory.integer(Tag::tile_depth, 1) == 1) {
    page.slices = std::max<std::uint64_t>(1, directory.integer(Tag::image_depth, 1));
  }
  page.first_strip = page.slices > 1 ? slice.number * grid.count() : 0;
  page.strips = list_strips(directory, page.first_strip, grid.count());
  if (page.strips.size() < grid.count()) {
    throw_damaged("a TIFF page lists " + std::to_string(page.strips.size()) + " of its " +
                  std::to_string(grid.count()) + " strips");
  }
  if (page.route != Route::own) return;

  const bool sparse = std::ranges::count(page.strips, 0U, &Extent::offset) > 0;
  if (!sparse &&
      static_cast<double>(grid.raw_size()) >
          codec_of(page.layout.compression).max_decoded_size(file_size, grid.row_bytes())) {
    throw_damaged("the TIFF file is cut short or broken: a page claims more pels than it can hold");
  }
  mend_sizes(directory, file_size, grid, page.strips);
  if (page.slices == 1 && page.layout.compression == Compression::none && !sparse &&
      slice.only_directory) {
    page.slices = imagej_slices(directory, page, file_size);
    for (Extent& strip : page.strips) strip.offset += slice.number * grid.raw_size();
  }
}

}  // namespace

PageEntry interpret(const Directory& directory, Slice slice, std::uint64_t file_size,
                    const Limits& limits) {
  check_lost_tags(directory);
  PageEntry page{{read_outline(directory)}};
  find_route(directory, page);
  if (page.route == Route::own || page.route == Route::libtiff_strips) {
    find_strips(directory, slice, file_size, limits, page);
  } else {
    page.strips = list_strips(directory, 0, UINT64_MAX);
  }
  for (Extent& strip : page.strips) {
    if (strip.within(file_size)) continue;
    page.cut_short = true;
    strip.offset = std::min(strip.offset, file_size);
    strip.size = file_size - strip.offset;
  }
  return page;
}

}  // namespace qcodec::tiff
