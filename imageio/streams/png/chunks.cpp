#include "imageio/streams/png/chunks.h"

#include <algorithm>
#include <bit>
#include <string>

#include "codec/compiler.h"
#include "container/checksum.h"
#include "imageio/base/tiff_directory.h"

namespace qcodec::png {

namespace {

struct Chunk {
  Extent data() const { return {extent.offset + kChunkHead, extent.size - kFraming}; }
  std::string crc_fault() const { return "the PNG's " + type + " chunk fails its CRC"; }

  std::string type;
  Extent extent;
  std::string fault;  // Why this is no whole chunk, if it is not.
};

Chunk read_chunk(const ByteSource& file, std::uint64_t offset) {
  if (!Extent{offset, kChunkHead}.within(file.size())) return {{}, {}, "the PNG file is cut short"};
  const Bytes head = file.read(offset, kChunkHead);
  Chunk chunk{{head.begin() + 4, head.end()}, {offset, kFraming + number_at(head, 0)}, {}};
  const auto is_letter = [](char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; };
  if (!std::ranges::all_of(chunk.type, is_letter)) {
    chunk.fault = "a PNG chunk has no valid type";
  } else if (!chunk.extent.within(file.size())) {
    chunk.fault = "the PNG file is cut short, within its " + chunk.type + " chunk";
  }
  return chunk;
}

bool passes_crc(const ByteSource& file, const Chunk& chunk) {
  std::uint32_t crc = 0;
  file.stream(chunk.extent.offset + 4, chunk.extent.size - 8,
              [&](ByteView piece) { crc = checksum(piece, crc); });
  return crc == number_at(file.read(chunk.data().end(), 4), 0);
}

void require_sound(const ByteSource& file, const Chunk& chunk) {
  if (!chunk.fault.empty()) throw_damaged(chunk.fault);
  if (!passes_crc(file, chunk)) throw_damaged(chunk.crc_fault());
}

void check_depth(const Header& header) {
  const int type = header.colour_type;
  if (type > 6 || type == 1 || type == 5) {
    throw_damaged("the PNG's colour type " + std::to_string(type) + " does not exist");
  }
  const int least = type == 0 || header.indexed() ? 1 : 8;
  const int most = header.indexed() ? 8 : 16;
  if (header.depth < least || header.depth > most || !std::has_single_bit(1U * header.depth)) {
    throw_damaged("the PNG's bit depth " + std::to_string(header.depth) +
                  " is not allowed with its colour type");
  }
}

int check_side(std::uint32_t side) {
  if (side == 0) throw_damaged("the PNG has a width or height of 0");
  if (side > RasterShape::kMaxSide) {
    throw Error(ErrorKind::limit, "a side of the PNG is past the limit of 2^30 pels");
  }
  return static_cast<int>(side);
}

std::vector<PaletteEntry> read_palette(const ByteSource& file, Extent data, int depth) {
  if (data.size == 0 || data.size % 3 != 0 || data.size / 3 > 256) {
    throw_damaged("the PNG's palette has an impossible size");
  }
  const Bytes bytes = file.read(data.offset, data.size);
  std::vector<PaletteEntry> palette(std::min<std::size_t>(bytes.size() / 3, 1 << depth));
  for (std::size_t i = 0; i < 3 * palette.size(); ++i) palette[i / 3][i % 3] = 257 * bytes[i];
  return palette;
}

std::optional<Resolution> read_resolution(const ByteSource& file, Extent data) {
  if (data.size != 9) return std::nullopt;
  const Bytes bytes = file.read(data.offset, data.size);
  const Rational x{number_at(bytes, 0), 1};
  const Rational y{number_at(bytes, 4), 1};
  if (x.numerator == 0 || y.numerator == 0) return std::nullopt;
  return Resolution{x, y, bytes[8] == 1 ? ResolutionUnit::metre : ResolutionUnit::none};
}

// Exif data is a TIFF. If it is a broken one, it is still kept, and says nothing.
int read_orientation(const ByteSource& file, Extent data) {
  const Bytes bytes = file.read(data.offset, data.size);
  const MemorySource exif(bytes);
  try {
    const tiff::Header header = tiff::read_header(exif);
    return tiff::orientation({exif, header.dialect, header.first_directory});
  } catch (const Error&) {
    return 1;
  }
}

// However many chunks are flawed, a few lines say enough.
void add_flaw(Structure& png, const std::string& flaw) {
  constexpr std::size_t kMaxFlaws = 8;
  if (png.flaws.size() < kMaxFlaws && std::ranges::count(png.flaws, flaw) == 0) {
    png.flaws.push_back(flaw);
  }
}

// A chunk that the pels do not depend on.
void take_other_chunk(const ByteSource& file, const Chunk& chunk, Structure& png) {
  if (!passes_crc(file, chunk)) {
    add_flaw(png, chunk.crc_fault());
  } else if (chunk.type == "pHYs") {
    png.info.resolution = read_resolution(file, chunk.data());
  } else if (chunk.type == "eXIf") {
    png.info.orientation = read_orientation(file, chunk.data());
  } else if (chunk.type == "IDAT") {
    add_flaw(png, "the PNG has an IDAT chunk apart from its image data");
  } else if (chunk.type == "fdAT") {
    add_flaw(png, "the PNG is animated, and only its still image is a page");
  }
}

// Returns false if no further chunk can be found.
bool take_chunk(const ByteSource& file, const Chunk& chunk, Structure& png) {
  const bool before_data = png.data.size == 0;
  if (chunk.type == "IDAT" && (before_data || png.data.end() == chunk.extent.offset)) {
    require_sound(file, chunk);
    if (before_data) png.data.offset = chunk.extent.offset;
    png.data.size += chunk.extent.size;
  } else if (!chunk.fault.empty()) {
    if (before_data) throw_damaged(chunk.fault);
    add_flaw(png, "the PNG has no whole IEND chunk");
    return false;
  } else if (chunk.type == "PLTE" && png.header.indexed() && before_data) {
    require_sound(file, chunk);
    png.palette = chunk.extent;
    png.info.palette = read_palette(file, chunk.data(), png.header.depth);
    png.info.photometric = Photometric::palette;
  } else {
    take_other_chunk(file, chunk, png);
  }
  return chunk.type != "IEND";
}

}  // namespace

SampleLayout Header::samples() const {
  const bool rgb = (colour_type & kColour) != 0 && !indexed();
  return {depth, rgb ? 3 : 1, (colour_type & kAlpha) != 0, false};
}

std::uint64_t Header::data_size() const {
  std::uint64_t size = 0;
  for_each_row(
      [&](RowPlace place, bool /*first*/) { size += 1 + samples().row_bytes(place.count); });
  return size;
}

Header read_header(const ByteSource& file) {
  const Chunk chunk = read_chunk(file, kSignature.size());
  require_sound(file, chunk);
  if (chunk.type != "IHDR" || chunk.extent.end() != kStart.end()) {
    throw_damaged("the PNG does not start with an IHDR chunk");
  }
  const Bytes bytes = file.read(chunk.data().offset, chunk.data().size);
  if (bytes[10] != 0 || bytes[11] != 0 || bytes[12] > 1) {
    throw_damaged("the PNG names a compression, filter or interlace method that does not exist");
  }
  const Header header{check_side(number_at(bytes, 0)), check_side(number_at(bytes, 4)), bytes[8],
                      bytes[9], bytes[12] == 1};
  check_depth(header);
  return header;
}

Structure read_structure(const ByteSource& file) {
  Structure png;
  png.header = read_header(file);
  png.info.shape = {png.header.width, png.header.height, (1 << png.header.depth) - 1};
  png.info.channels = usual_channels(png.header.samples());
  for (Chunk chunk = read_chunk(file, kStart.end()); take_chunk(file, chunk, png);) {
    chunk = read_chunk(file, chunk.extent.end());
  }
  if (png.data.size == 0) throw_damaged("the PNG has no IDAT chunk");
  if (png.header.indexed() && png.palette.size == 0) throw_damaged("the PNG has no PLTE chunk");
  return png;
}

std::optional<Bytes> find_chunk(const ByteSource& file, std::string_view type, std::uint64_t end) {
  for (Chunk chunk = read_chunk(file, kStart.end());
       chunk.fault.empty() && chunk.extent.offset < end && chunk.type != "IDAT" &&
       chunk.type != "IEND";
       chunk = read_chunk(file, chunk.extent.end())) {
    if (chunk.type == type && passes_crc(file, chunk)) {
      return file.read(chunk.data().offset, chunk.data().size);
    }
  }
  return std::nullopt;
}

std::uint32_t number_at(ByteView bytes, std::size_t offset) {
  return byte_swap(load_little_endian<std::uint32_t>(&bytes[offset]));
}

void put_number(Bytes& bytes, std::uint32_t value) {
  for (int shift = 24; shift >= 0; shift -= 8) bytes.push_back(value >> shift);
}

void write_chunk(std::string_view type, ByteView data, ByteSink& sink) {
  Bytes size;
  put_number(size, data.size());
  const Bytes name(type.begin(), type.end());
  Bytes crc;
  put_number(crc, checksum(data, checksum(name)));
  for (const ByteView part : std::array<ByteView, 4>{size, name, data, crc}) sink.write(part);
}

}  // namespace qcodec::png
