#include <algorithm>

#include "imageio/streams/compression.h"
#include "tools/fuzz/targets.h"

namespace qcodec::fuzz {

namespace {

Bytes write_fax(const RowFormat& format, RasterView rows, ByteView corrections) {
  MemoryStore code;
  BitWriter output(code);
  const auto encoder = codec_of(format.compression).encoder(format, corrections, output);
  for (int y = 0; y < rows.height; ++y) encoder->write_row(rows.rows(y, 1).data());
  encoder->finish();
  output.finish();
  return code.take();
}

}  // namespace

// The first byte has the compression (2 bits), the two ways to align, and K (2 bits). Two more give
// the width less 1, and one the rows less 1.
bool fax_strip(ByteView input) {
  constexpr std::size_t kHeaderSize = 4;
  if (input.size() < kHeaderSize) return false;
  constexpr std::array kCompressions = {Compression::ccitt_rle, Compression::g3_1d,
                                        Compression::g3_2d, Compression::g4};
  const RasterShape shape{1 + load_little_endian<std::uint16_t>(&input[1]) % 6000, 1 + input[3]};
  const RowFormat format{.compression = kCompressions[input[0] % 4],
                         .bits = std::size_t{1} * shape.width,
                         .aligned_eol = (input[0] & 4) != 0,
                         .rows = shape.height,
                         .fax = {.byte_aligned = (input[0] & 8) != 0, .k = input[0] >> 4 & 3}};
  const ByteView code = input.subspan(kHeaderSize);

  const MemorySource file(code);
  PieceReader reader(file, {0, code.size()});
  const auto decoder = codec_of(format.compression).decoder(format, reader);
  Raster raster(shape);
  for (int y = 0; y < shape.height; ++y) decoder->read_row(raster.span().rows(y, 1).data());
  const StripTrace trace = decoder->finish();

  const Bytes again = write_fax(format, raster.view(), trace.corrections);
  const std::size_t same = std::ranges::mismatch(code, again).in1 - code.begin();
  require(same >= trace.size, "a fax strip did not return");

  // Any bytes serve as forged corrections.
  attempt([&] { write_fax(format, raster.view(), code); });
  return trace.bad_rows == 0;
}

}  // namespace qcodec::fuzz
