#include "imageio/streams/compression.h"

#include "imageio/base/uncodable.h"

namespace qcodec {

namespace {

class VerbatimDecoder final : public StripDecoder {
 public:
  VerbatimDecoder(const RowFormat& /*format*/, PieceReader& input) : input_(input) {}

  void read_row(ByteSpan row) override {
    if (!input_.read(row)) throw_bad_data("a strip ends early");
  }
  StripTrace finish() override { return {{}, input_.position(), Replay::certain}; }

 private:
  PieceReader& input_;
};

class VerbatimEncoder final : public StripEncoder {
 public:
  VerbatimEncoder(const RowFormat& /*format*/, ByteView /*corrections*/, BitWriter& output)
      : output_(output) {}

  void write_row(ByteView row) override { output_.put_bytes(row); }

 private:
  BitWriter& output_;
};

constexpr StripCodec kVerbatim = {.id = Compression::none,
                                  .decoder = make_as<StripDecoder, VerbatimDecoder>,
                                  .encoder = make_as<StripEncoder, VerbatimEncoder>,
                                  .bytes_per_byte = 1};

constexpr std::array kCodecs = {&kVerbatim, &kPackBits,     &kLzw,    &kDeflate,
                                &kCcittRle, &kG3In1d,       &kG3In2d, &kG4,
                                &kDecimal,  &kExactDeflate, &kJbig2};

}  // namespace

const StripCodec& codec_of(Compression compression) {
  const auto* const found = std::ranges::find(kCodecs, compression, &StripCodec::id);
  if (found == kCodecs.end())
    throw_too_new("compression " + std::to_string(static_cast<int>(compression)));
  return **found;
}

}  // namespace qcodec
