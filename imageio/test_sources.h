#pragma once

// Source files for the tests, made and read without the code under test: by libtiff, by libpng, or
// by hand where those would refuse.

#include <cstdint>
#include <functional>
#include <map>
#include <numeric>
#include <string>
#include <string_view>
#include <vector>

#include "imageio/archive/encode.h"
#include "imageio/convert/convert.h"

namespace qcodec::sources {

Bytes to_bytes(std::string_view text);
Bytes join(std::initializer_list<Bytes> parts);

// "0110 1" is 0x68: spaces are ignored, and zeros fill the last byte.
Bytes from_bits(std::string_view bits);

// Something like print if bilevel (and then min-is-white), else a slope with a little noise.
Page drawn_page(int width, int height, int max_sample = 1, unsigned seed = 1);
Page noise_page(int width, int height, int max_sample);
Page map_samples(const Page& page, int max_sample, const std::function<int(int)>& map);
Page with_alpha(Page page);

// Planes that have most of their detail in common, as a scan's do.
Page colour_page(int width, int height, int max_sample, Channels channels = {ColourSpace::rgb});

// `count` pages in a row.
inline PageList page_run(std::size_t first, std::size_t count) {
  PageList pages(count);
  std::iota(pages.begin(), pages.end(), first);
  return pages;
}

// How to write one page through libtiff.
struct TiffPage {
  Page page;
  int compression = 1;
  int rows_per_strip = 0;  // 0 for one strip.
  int tile_size = 0;
  int fill_order = 1;
  int predictor = 1;
  int t4_options = 0;
  bool rgb = false;
  bool tinted = false;  // The last pel's blue differs.
  bool planar = false;
  std::uint8_t padding = 0;
};

// `mode` is libtiff's: "wl", "wb", "wl8".
Bytes write_tiff(const std::vector<TiffPage>& pages, const char* mode = "wl");

// For pages of gray, with or without alpha, in strips.
std::vector<Page> read_tiff(ByteView file);
// As libtiff shows it on white paper, but not turned: a PPM of 8 bits. Empty if it cannot.
Bytes show_tiff(ByteView file, int page = 0);

Bytes read_first_tile(ByteView file);
Bytes read_first_strip(ByteView file);  // Zeros where libtiff gives up.
int tiff_tag(ByteView file, std::uint32_t tag);

// A little-endian directory whose values are all LONG, and the strips that precede it. The strips'
// offsets and sizes are added unless the tags give them; a tag with no values is left out.
struct RawPage {
  std::map<int, std::vector<std::uint32_t>> tags;
  std::vector<Bytes> strips;
};

RawPage raw_page(int width, int height, int bits, int compression, std::vector<Bytes> strips);
Bytes write_raw_tiff(const std::vector<RawPage>& pages);

struct PngChunk {
  std::string type;
  Bytes data;

  bool operator==(const PngChunk&) const = default;
};

Bytes write_png(const Page& page, bool rgb = false, bool interlaced = false);
Page read_png(ByteView file);
std::vector<PngChunk> split_png(ByteView file);
Bytes join_png(const std::vector<PngChunk>& chunks);

Bytes write_netpbm(const Page& page);

// Codes the pels even of a source so small that storing it would be shorter.
EncodeOptions always_coded();

// A source, encoded and restored.
struct Trip {
  explicit Trip(Bytes file, const EncodeOptions& options = always_coded(), unsigned threads = 1);

  bool same_file() const;  // As promised and as found.
  bool all_coded() const { return report.coded_pages == report.pages && !report.stored; }
  Page page(std::size_t number = 0) const;
  Bytes convert(std::string_view format, const PageList& pages = {0}) const;
  Notices conversion_notices(std::string_view format, const PageList& pages = {}) const;

  Bytes source;
  Bytes qci;
  Bytes restored;
  EncodeReport report;
};

// The message of the Error that `action` throws, or "no error".
std::string error_of(const std::function<void()>& action);
std::string encoding_error(const Bytes& source, const EncodeOptions& options = {});

}  // namespace qcodec::sources
