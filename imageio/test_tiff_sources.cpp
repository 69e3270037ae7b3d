#include <tiffio.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <memory>
#include <stdexcept>

#include "imageio/test_sources.h"

namespace qcodec::sources {

namespace {

// A temporary file, open in libtiff.
class TiffFile {
 public:
  TiffFile(ByteView bytes, const char* mode) : file_(std::tmpfile(), std::fclose) {
    TIFFSetWarningHandler(nullptr);
    for (const std::uint8_t byte : bytes) std::fputc(byte, file_.get());
    std::fseek(file_.get(), 0, SEEK_SET);
    tiff_.reset(TIFFFdOpen(dup(fileno(file_.get())), "test", mode));
    if (!tiff_) throw std::runtime_error("libtiff cannot open the file");
  }

  TIFF* get() const { return tiff_.get(); }

  template <typename T>
  T field(std::uint32_t tag, T fallback = 0) const {
    TIFFGetField(get(), tag, &fallback);
    return fallback;
  }

  Bytes close() {
    tiff_.reset();
    std::fseek(file_.get(), 0, SEEK_SET);
    Bytes bytes;
    for (int byte = 0; (byte = std::fgetc(file_.get())) != EOF;) bytes.push_back(byte);
    return bytes;
  }

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr, TIFFClose};
};

// Where a bit of a row's sample lies, highest first. libtiff takes 16 bits in the CPU's order.
std::size_t bit_place(std::size_t sample, int bit, int depth) {
  return sample * depth + (depth == 16 ? bit ^ 8 : bit);
}

int sample_count(const TiffPage& spec) { return spec.page.planes.size() + (spec.rgb ? 2 : 0); }

int source_sample(const TiffPage& spec, int x, int y, int channel) {
  const RasterShape& shape = spec.page.info.shape;
  int sample = spec.page.planes[std::max(0, channel - (spec.rgb ? 2 : 0))].view().sample(x, y);
  if (spec.tinted && channel == 2 && x == shape.width - 1 && y == shape.height - 1) sample ^= 1;
  return spec.page.info.is_signed ? sample - (1 << (shape.depth() - 1)) : sample;
}

Bytes pack_block(const TiffPage& spec, int plane, int left, int top, int width, int height) {
  const RasterShape& shape = spec.page.info.shape;
  const int depth = shape.depth();
  const int channels = spec.planar ? 1 : sample_count(spec);
  const std::size_t row_bytes = (width * channels * depth + 7) / 8;
  Bytes block(row_bytes * height, spec.padding);
  for (int y = 0; y < std::min(height, shape.height - top); ++y) {
    for (int i = 0; i < std::min(width, shape.width - left) * channels; ++i) {
      const int sample = source_sample(spec, left + i / channels, top + y, plane + i % channels);
      for (int bit = 0; bit < depth; ++bit) {
        const std::size_t at = 8 * row_bytes * y + bit_place(i, bit, depth);
        block[at / 8] &= ~(0x80 >> at % 8);
        block[at / 8] |= (sample >> (depth - 1 - bit) & 1) << (7 - at % 8);
      }
    }
  }
  return block;
}

void set_meaning(TIFF* tiff, const PageInfo& info) {
  TIFFSetField(tiff, TIFFTAG_ORIENTATION, info.orientation);
  if (info.is_signed) TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_INT);
  if (info.resolution) {
    const auto [x, y, unit] = *info.resolution;
    TIFFSetField(tiff, TIFFTAG_XRESOLUTION, 1.0 * x.numerator / x.denominator);
    TIFFSetField(tiff, TIFFTAG_YRESOLUTION, 1.0 * y.numerator / y.denominator);
    TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, 1 + static_cast<int>(unit));
  }
  if (info.palette.empty()) return;
  std::array<std::vector<std::uint16_t>, 3> map;
  for (std::size_t i = 0; i < 3 * info.palette.size(); ++i)
    map[i % 3].push_back(info.palette[i / 3][i % 3]);
  TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_PALETTE);
  TIFFSetField(tiff, TIFFTAG_COLORMAP, map[0].data(), map[1].data(), map[2].data());
}

void set_fields(TIFF* tiff, const TiffPage& spec) {
  const PageInfo& info = spec.page.info;
  TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, info.shape.width);
  TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, info.shape.height);
  TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, info.shape.depth());
  TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, sample_count(spec));
  TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, spec.rgb ? 2 : static_cast<int>(info.photometric));
  constexpr int kColourSpaces[] = {0, PHOTOMETRIC_RGB, PHOTOMETRIC_SEPARATED, PHOTOMETRIC_CIELAB};
  if (spec.page.is_colour())
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, kColourSpaces[static_cast<int>(info.channels.space)]);
  TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, spec.planar ? 2 : 1);
  TIFFSetField(tiff, TIFFTAG_FILLORDER, spec.fill_order);
  TIFFSetField(tiff, TIFFTAG_COMPRESSION, spec.compression);
  if (spec.predictor != 1) TIFFSetField(tiff, TIFFTAG_PREDICTOR, spec.predictor);
  if (spec.compression == 3) TIFFSetField(tiff, TIFFTAG_GROUP3OPTIONS, spec.t4_options);
  const std::uint16_t alpha = EXTRASAMPLE_UNASSALPHA;
  if (spec.page.has_alpha()) TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, 1, &alpha);
  set_meaning(tiff, info);
}

void write_blocks(TIFF* tiff, const TiffPage& spec) {
  const RasterShape& shape = spec.page.info.shape;
  const bool tiled = spec.tile_size > 0;
  const int width = tiled ? spec.tile_size : shape.width;
  const int strip = spec.rows_per_strip > 0 ? spec.rows_per_strip : shape.height;
  const int rows = tiled ? spec.tile_size : strip;
  if (tiled) TIFFSetField(tiff, TIFFTAG_TILEWIDTH, width);
  TIFFSetField(tiff, tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, rows);
  const auto write = tiled ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip;
  int index = 0;
  for (int plane = 0; plane < (spec.planar ? sample_count(spec) : 1); ++plane) {
    for (int y = 0; y < shape.height; y += rows) {
      const int height = tiled ? rows : std::min(rows, shape.height - y);
      for (int x = 0; x < shape.width; x += width) {
        Bytes block = pack_block(spec, plane, x, y, width, height);
        write(tiff, index++, block.data(), block.size());
      }
    }
  }
}

PageInfo read_info(const TiffFile& tiff) {
  PageInfo info;
  const int depth = tiff.field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE, 1);
  info.shape = {tiff.field<int>(TIFFTAG_IMAGEWIDTH), tiff.field<int>(TIFFTAG_IMAGELENGTH),
                (1 << depth) - 1};
  const int photometric = tiff.field<std::uint16_t>(TIFFTAG_PHOTOMETRIC);
  if (photometric == 0) info.photometric = Photometric::min_is_white;
  info.is_signed = tiff.field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT) == SAMPLEFORMAT_INT;
  info.orientation = tiff.field<std::uint16_t>(TIFFTAG_ORIENTATION, 1);
  const auto whole = [&](std::uint32_t tag) {
    return Rational{std::uint32_t(tiff.field<float>(tag)), 1};
  };
  if (whole(TIFFTAG_XRESOLUTION).numerator > 0) {
    const auto unit = ResolutionUnit(tiff.field<std::uint16_t>(TIFFTAG_RESOLUTIONUNIT, 2) - 1);
    info.resolution = {whole(TIFFTAG_XRESOLUTION), whole(TIFFTAG_YRESOLUTION), unit};
  }
  std::uint16_t* red = nullptr;
  std::uint16_t* green = nullptr;
  std::uint16_t* blue = nullptr;
  if (photometric == 3 && TIFFGetField(tiff.get(), TIFFTAG_COLORMAP, &red, &green, &blue)) {
    info.photometric = Photometric::palette;
    for (int i = 0; i < 1 << depth; ++i) info.palette.push_back({red[i], green[i], blue[i]});
  }
  return info;
}

void read_row(const TiffFile& tiff, int y, Page& page) {
  Bytes row(TIFFScanlineSize(tiff.get()));
  if (TIFFReadScanline(tiff.get(), row.data(), y) < 0) throw std::runtime_error("a bad row");
  const int depth = page.info.shape.depth();
  const std::size_t planes = page.planes.size();
  if (planes == 1 && depth == 1) {
    row.back() &= 0xFF << (8 - page.info.shape.width % 8) % 8;
    std::ranges::copy(row, page.planes[0].span().row(y));
    return;
  }
  for (std::size_t i = 0; i < planes * page.info.shape.width; ++i) {
    int sample = 0;
    for (int bit = 0; bit < depth; ++bit) {
      const std::size_t at = bit_place(i, bit, depth);
      sample = sample << 1 | (row[at / 8] >> (7 - at % 8) & 1);
    }
    if (page.info.is_signed) sample ^= 1 << (depth - 1);
    page.planes[i % planes].span().set_sample(i / planes, y, sample);
  }
}

void put(Bytes& bytes, std::uint32_t value, int size) {
  for (int i = 0; i < size; ++i) bytes.push_back(value >> 8 * i);
}

}  // namespace

Bytes write_tiff(const std::vector<TiffPage>& pages, const char* mode) {
  TiffFile tiff({}, mode);
  for (const TiffPage& page : pages) {
    set_fields(tiff.get(), page);
    write_blocks(tiff.get(), page);
    TIFFWriteDirectory(tiff.get());
  }
  return tiff.close();
}

std::vector<Page> read_tiff(ByteView file) {
  const TiffFile tiff(file, "r");
  std::vector<Page> pages;
  do {
    Page page{read_info(tiff), {}};
    page.planes.resize(tiff.field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1),
                       Raster(page.info.shape));
    if (page.planes.size() > 2) page.info.channels.space = ColourSpace::rgb;
    if (page.planes.size() % 2 == 0) page.info.channels.extra = Channel::alpha;
    for (int y = 0; y < page.info.shape.height; ++y) read_row(tiff, y, page);
    pages.push_back(std::move(page));
  } while (TIFFReadDirectory(tiff.get()));
  return pages;
}

Bytes show_tiff(ByteView file, int page) {
  const TiffFile tiff(file, "r");
  std::array<char, 1024> refusal{};
  if (!TIFFSetDirectory(tiff.get(), page) || !TIFFRGBAImageOK(tiff.get(), refusal.data()))
    return {};
  const auto width = tiff.field<std::uint32_t>(TIFFTAG_IMAGEWIDTH);
  const auto height = tiff.field<std::uint32_t>(TIFFTAG_IMAGELENGTH);
  const auto orientation = tiff.field<std::uint16_t>(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
  std::vector<std::uint32_t> pels(std::size_t{width} * height);
  if (!TIFFReadRGBAImageOriented(tiff.get(), width, height, pels.data(), orientation, 0)) return {};
  Bytes ppm = to_bytes("P6\n" + std::to_string(width) + " " + std::to_string(height) + "\n255\n");
  ppm.resize(ppm.size() + 3 * pels.size());
  std::uint8_t* next = &ppm[ppm.size() - 3 * pels.size()];
  for (const std::uint32_t pel : pels) {
    for (int shift = 0; shift < 24; shift += 8)
      *next++ = std::min(255U, (pel >> shift & 255) + 255 - TIFFGetA(pel));
  }
  return ppm;
}

Bytes read_first_tile(ByteView file) {
  const TiffFile tiff(file, "r");
  Bytes tile(TIFFTileSize(tiff.get()));
  TIFFReadEncodedTile(tiff.get(), 0, tile.data(), tile.size());
  return tile;
}

Bytes read_first_strip(ByteView file) {
  const TiffFile tiff(file, "r");
  Bytes strip(TIFFStripSize(tiff.get()));
  TIFFReadEncodedStrip(tiff.get(), 0, strip.data(), strip.size());
  return strip;
}

int tiff_tag(ByteView file, std::uint32_t tag) { return TiffFile(file, "r").field<int>(tag); }

RawPage raw_page(int width, int height, int bits, int compression, std::vector<Bytes> strips) {
  RawPage page{{}, std::move(strips)};
  for (const auto& [tag, value] :
       {std::pair{256, width}, {257, height}, {258, bits}, {259, compression}, {262, bits > 1}}) {
    page.tags[tag].push_back(value);
  }
  return page;
}

Bytes write_raw_tiff(const std::vector<RawPage>& pages) {
  Bytes file = {'I', 'I', 42, 0, 0, 0, 0, 0};
  std::size_t link = 4;
  for (RawPage page : pages) {
    RawPage places;
    for (const Bytes& strip : page.strips) {
      places.tags[TIFFTAG_STRIPOFFSETS].push_back(file.size());
      places.tags[TIFFTAG_STRIPBYTECOUNTS].push_back(strip.size());
      append(file, strip);
    }
    page.tags.merge(places.tags);
    std::erase_if(page.tags, [](const auto& entry) { return entry.second.empty(); });
    Bytes directory;
    put(directory, page.tags.size(), 2);
    for (const auto& [tag, values] : page.tags) {
      put(directory, tag | TIFF_LONG << 16, 4);
      put(directory, values.size(), 4);
      put(directory, values.size() == 1 ? values[0] : file.size(), 4);
      for (std::size_t i = 0; values.size() > 1 && i < values.size(); ++i) put(file, values[i], 4);
    }
    store_little_endian<std::uint32_t>(&file[link], file.size());
    append(file, directory);
    link = file.size();
    put(file, 0, 4);
  }
  return file;
}

}  // namespace qcodec::sources
