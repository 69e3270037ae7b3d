#pragma once

// The ways in which sources compress rows. A decoder notes every choice that the source's encoder
// made otherwise than ours, so that our encoder can write the same bytes again. All but Deflate are
// the project's own: what they write is part of the format, and never changes.

#include <cstddef>
#include <cstdint>
#include <memory>

#include "codec/bytes.h"
#include "imageio/streams/bit_stream.h"

namespace qcodec {

// The values are recorded in files.
enum class Compression : std::uint8_t {
  none,
  packbits,
  lzw,
  deflate,
  ccitt_rle,
  g3_1d,
  g3_2d,
  g4,
  decimal,  // Plain PNM.
};

constexpr bool is_fax(Compression compression) {
  return compression >= Compression::ccitt_rle && compression <= Compression::g4;
}

// How hard Deflate tries. The values are libdeflate's levels.
enum class Effort { quick = 1, usual = 6, thorough = 10 };

struct RowFormat {
  Compression compression = Compression::none;
  std::size_t bits = 0;      // In a row, without padding.
  int sample_bits = 1;       // For `decimal`: 1 or 16.
  bool aligned_eol = false;  // For G3: fill is expected.
  Effort effort = Effort::usual;
};

struct StripTrace {
  Bytes corrections;
  std::uint64_t size = 0;  // Of the code that gave the rows.
};

// Throws Uncodable at bad data.
class StripDecoder {
 public:
  virtual ~StripDecoder() = default;

  virtual void read_row(ByteSpan row) = 0;
  virtual StripTrace finish() = 0;
};

class StripEncoder {
 public:
  virtual ~StripEncoder() = default;

  virtual void write_row(ByteView row) = 0;
  virtual void finish() {}
};

std::unique_ptr<StripDecoder> make_decoder(const RowFormat& format, PieceReader& input);
std::unique_ptr<StripEncoder> make_encoder(const RowFormat& format, ByteView corrections,
                                           BitWriter& output);

// The most bytes of rows that `size` bytes of code can give, each row being `row_bytes` long.
double max_decoded_size(Compression compression, std::uint64_t size, std::size_t row_bytes);

// What the two functions above choose from.
std::unique_ptr<StripDecoder> make_packbits_decoder(PieceReader& input);
std::unique_ptr<StripEncoder> make_packbits_encoder(ByteView corrections, BitWriter& output);
std::unique_ptr<StripDecoder> make_lzw_decoder(PieceReader& input);
std::unique_ptr<StripEncoder> make_lzw_encoder(ByteView corrections, BitWriter& output);
std::unique_ptr<StripDecoder> make_deflate_decoder(PieceReader& input);
std::unique_ptr<StripEncoder> make_deflate_encoder(Effort effort, BitWriter& output);
std::unique_ptr<StripDecoder> make_fax_decoder(const RowFormat& format, PieceReader& input);
std::unique_ptr<StripEncoder> make_fax_encoder(const RowFormat& format, ByteView corrections,
                                               BitWriter& output);
std::unique_ptr<StripDecoder> make_decimal_decoder(const RowFormat& format, PieceReader& input);
std::unique_ptr<StripEncoder> make_decimal_encoder(const RowFormat& format, ByteView corrections,
                                                   BitWriter& output);

}  // namespace qcodec
