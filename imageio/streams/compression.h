#pragma once

// The ways in which sources compress rows. A decoder notes every choice that the source's encoder
// made otherwise than ours, so that our encoder can write the same bytes again. All but `deflate`
// are the project's own: what they write is part of the format, and never changes.

#include <cstddef>
#include <cstdint>
#include <memory>

#include "codec/bytes.h"
#include "container/format_version.h"
#include "imageio/base/make_as.h"
#include "imageio/base/samples.h"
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
  exact_deflate,
  jbig2,
};

// How hard Deflate tries. The values are libdeflate's levels.
enum class Effort { quick = 1, usual = 6, thorough = 10 };

// What PDF says of fax code. Only a decoder heeds it, as the corrections record what it finds.
struct FaxHints {
  bool byte_aligned = false;  // EncodedByteAlign.
  int k = 0;
};

struct RowFormat {
  Compression compression = Compression::none;
  std::size_t bits = 0;      // In a row, without padding.
  int sample_bits = 1;       // For `decimal`: 1 or 16.
  bool aligned_eol = false;  // For G3: fill is expected.
  Effort effort = Effort::usual;
  int rows = 0;            // The most that a strip can have.
  bool rows_only = false;  // For a decoder: nobody will want the corrections.
  FaxHints fax{};
  bool late_change = false;  // For LZW: codes widen one later, as PDF allows.
};

// Whether our encoder, given the rows and corrections, writes the first `size` bytes of the source.
// Unless that is unknown, it need not be run to find out, and `size` includes the code's end.
enum class Replay { unknown, likely, certain };

struct StripTrace {
  Bytes corrections;
  std::uint64_t size = 0;  // Of the code that gave the rows.
  Replay replay = Replay::unknown;
  FormatVersion version = FormatVersion::release1;  // The first that can follow the corrections.
  int bad_rows = 0;  // Damaged or missing, though the decoder went on.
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

// What a compression provides. compression.cpp lists them.
struct StripCodec {
  Compression id;
  std::unique_ptr<StripDecoder> (*decoder)(const RowFormat&, PieceReader& input);
  std::unique_ptr<StripEncoder> (*encoder)(const RowFormat&, ByteView corrections,
                                           BitWriter& output);

  // The most that a byte of code can give: so many bytes, and so many whole rows.
  double bytes_per_byte = 0;
  double rows_per_byte = 0;

  bool (*suits)(const SampleLayout&) = nullptr;  // Null if all samples do.

  double max_decoded_size(std::uint64_t code_size, std::size_t row_bytes) const {
    return static_cast<double>(code_size) *
           (bytes_per_byte + rows_per_byte * static_cast<double>(row_bytes));
  }
};

// Throws if only a later release knows the compression.
const StripCodec& codec_of(Compression compression);

extern const StripCodec kPackBits, kLzw, kDeflate, kCcittRle, kG3In1d, kG3In2d, kG4, kDecimal;
extern const StripCodec kExactDeflate, kJbig2;

}  // namespace qcodec
