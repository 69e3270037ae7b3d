// In place of what the viewer does not link: libraries that Debian has not built for WebAssembly,
// and the table of formats, which would bring in all their readers.

#include <libdeflate.h>
#include <zstd.h>

#include <array>

#include "imageio/archive/formats.h"

std::uint32_t libdeflate_crc32(std::uint32_t crc, const void* buffer, std::size_t len) {
  static constexpr auto kTable = [] {
    std::array<std::uint32_t, 256> table{};
    for (std::uint32_t byte = 0; byte < table.size(); ++byte) {
      table[byte] = byte;
      for (int bit = 0; bit < 8; ++bit)
        table[byte] = table[byte] >> 1 ^ (table[byte] % 2 * 0xEDB88320);
    }
    return table;
  }();
  crc = ~crc;
  for (const std::uint8_t byte : qcodec::ByteView(static_cast<const std::uint8_t*>(buffer), len))
    crc = kTable[(crc ^ byte) & 0xFF] ^ crc >> 8;
  return ~crc;
}

// No pels are ever in such a frame.
unsigned long long ZSTD_getFrameContentSize(const void* /*src*/, std::size_t /*srcSize*/) {
  throw qcodec::Error(qcodec::ErrorKind::unsupported, "the viewer does not read Zstandard");
}

std::size_t ZSTD_findFrameCompressedSize(const void* src, std::size_t srcSize) {
  return ZSTD_getFrameContentSize(src, srcSize);
}

std::size_t ZSTD_decompress(void* /*dst*/, std::size_t /*dstCapacity*/, const void* src,
                            std::size_t compressedSize) {
  return ZSTD_getFrameContentSize(src, compressedSize);
}

const qcodec::SourceFormat& qcodec::format_of(const SourceInfo& source) {
  static constexpr SourceFormat kNames[] = {{Format::pels, "pels", nullptr},
                                            {Format::bytes, "bytes", nullptr},
                                            {Format::tiff, "TIFF", nullptr},
                                            {Format::png, "PNG", nullptr},
                                            {Format::pnm, "PNM", nullptr},
                                            {Format::bmp, "BMP", nullptr},
                                            {Format::jpeg2000, "JPEG 2000", nullptr},
                                            {Format::webp, "WebP", nullptr},
                                            {Format::pdf, "PDF", nullptr},
                                            {Format::jpeg, "JPEG", nullptr},
                                            {Format::gif, "GIF", nullptr},
                                            {Format::qci, ".qci", nullptr}};
  return kNames[source.format < std::size(kNames) ? source.format : 1];
}
