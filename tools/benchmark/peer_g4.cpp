#include <tiffio.h>

#include <algorithm>
#include <memory>

#include "codec/error.h"
#include "tools/benchmark/peer_codecs.h"

namespace qcodec {

namespace {

struct MemoryFile {
  Bytes bytes;
  std::size_t position = 0;
};

MemoryFile& file_of(thandle_t handle) { return *static_cast<MemoryFile*>(handle); }

tmsize_t read_bytes(thandle_t handle, void* destination, tmsize_t wanted) {
  auto& [bytes, position] = file_of(handle);
  const std::size_t start = std::min(position, bytes.size());
  const std::size_t count = std::min<std::size_t>(wanted, bytes.size() - start);
  std::copy_n(bytes.data() + start, count, static_cast<std::uint8_t*>(destination));
  position += count;
  return static_cast<tmsize_t>(count);
}

tmsize_t write_bytes(thandle_t handle, void* source, tmsize_t count) {
  auto& [bytes, position] = file_of(handle);
  bytes.resize(std::max(bytes.size(), position + count));
  std::copy_n(static_cast<const std::uint8_t*>(source), count, bytes.data() + position);
  position += count;
  return count;
}

toff_t seek(thandle_t handle, toff_t offset, int origin) {
  auto& [bytes, position] = file_of(handle);
  if (origin != SEEK_CUR) position = origin == SEEK_END ? bytes.size() : 0;
  return position += offset;
}

auto open_tiff(MemoryFile& file, const char* mode) {
  TIFF* const tiff = TIFFClientOpen(
      "memory", mode, &file, read_bytes, write_bytes, seek, [](thandle_t) { return 0; },
      [](thandle_t handle) -> toff_t { return file_of(handle).bytes.size(); }, nullptr, nullptr);
  if (tiff == nullptr) throw_damaged("libtiff cannot open the file");
  return std::unique_ptr<TIFF, void (*)(TIFF*)>(tiff, TIFFClose);
}

}  // namespace

Bytes encode_g4(RasterView page) {
  MemoryFile file;
  auto tiff = open_tiff(file, "w");
  TIFFSetField(tiff.get(), TIFFTAG_IMAGEWIDTH, page.width);
  TIFFSetField(tiff.get(), TIFFTAG_IMAGELENGTH, page.height);
  TIFFSetField(tiff.get(), TIFFTAG_ROWSPERSTRIP, page.height);
  TIFFSetField(tiff.get(), TIFFTAG_BITSPERSAMPLE, 1);
  TIFFSetField(tiff.get(), TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISWHITE);
  TIFFSetField(tiff.get(), TIFFTAG_COMPRESSION, COMPRESSION_CCITTFAX4);
  auto* const pels = const_cast<std::uint8_t*>(page.row(0));  // Only byte swapping would alter it.
  if (TIFFWriteEncodedStrip(tiff.get(), 0, pels, static_cast<tmsize_t>(page.bytes())) < 0) {
    throw_damaged("libtiff cannot write the strip");
  }
  tiff.reset();
  return std::move(file.bytes);
}

void decode_g4(ByteView file, RasterSpan page) {
  MemoryFile memory{{file.begin(), file.end()}};
  const auto size = static_cast<tmsize_t>(page.bytes());
  if (TIFFReadEncodedStrip(open_tiff(memory, "r").get(), 0, page.row(0), size) != size) {
    throw_damaged("libtiff cannot read the strip");
  }
}

}  // namespace qcodec
