#include "imageio/streams/compression.h"

#include "imageio/base/uncodable.h"

namespace qcodec {

namespace {

class VerbatimDecoder final : public StripDecoder {
 public:
  explicit VerbatimDecoder(PieceReader& input) : input_(input) {}

  void read_row(ByteSpan row) override {
    if (!input_.read(row)) throw_bad_data("a strip ends early");
  }
  StripTrace finish() override { return {{}, input_.position()}; }

 private:
  PieceReader& input_;
};

class VerbatimEncoder final : public StripEncoder {
 public:
  explicit VerbatimEncoder(BitWriter& output) : output_(output) {}

  void write_row(ByteView row) override { output_.put_bytes(row); }

 private:
  BitWriter& output_;
};

}  // namespace

std::unique_ptr<StripDecoder> make_decoder(const RowFormat& format, PieceReader& input) {
  switch (format.compression) {
    case Compression::none:
      return std::make_unique<VerbatimDecoder>(input);
    case Compression::packbits:
      return make_packbits_decoder(input);
    case Compression::lzw:
      return make_lzw_decoder(input);
    case Compression::deflate:
      return make_deflate_decoder(input);
    case Compression::decimal:
      return make_decimal_decoder(format, input);
    default:
      return make_fax_decoder(format, input);
  }
}

std::unique_ptr<StripEncoder> make_encoder(const RowFormat& format, ByteView corrections,
                                           BitWriter& output) {
  switch (format.compression) {
    case Compression::none:
      return std::make_unique<VerbatimEncoder>(output);
    case Compression::packbits:
      return make_packbits_encoder(corrections, output);
    case Compression::lzw:
      return make_lzw_encoder(corrections, output);
    case Compression::deflate:
      return make_deflate_encoder(format.effort, output);
    case Compression::decimal:
      return make_decimal_encoder(format, corrections, output);
    default:
      return make_fax_encoder(format, corrections, output);
  }
}

double max_decoded_size(Compression compression, std::uint64_t size, std::size_t row_bytes) {
  const auto bytes = static_cast<double>(size);
  switch (compression) {
    case Compression::none:
      return bytes;
    case Compression::packbits:
      return 64 * bytes;  // Two bytes give 128.
    case Compression::lzw:
      return 2560 * bytes;  // Twelve bits give 3839.
    case Compression::deflate:
      return 1032 * bytes;  // Two bits give 258.
    case Compression::decimal:
      return 2 * bytes;
    default:
      return 8 * bytes * static_cast<double>(row_bytes);  // One bit repeats a white row.
  }
}

}  // namespace qcodec
