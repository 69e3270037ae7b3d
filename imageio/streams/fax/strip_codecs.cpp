// The fax codecs for those who have packed rows, not changes.

#include <utility>

#include "imageio/streams/fax/decoder.h"
#include "imageio/streams/fax/encoder.h"

namespace qcodec::fax {

namespace {

class PackedDecoder final : public StripDecoder {
 public:
  PackedDecoder(const RowFormat& format, PieceReader& input)
      : decoder_(format, input), rows_(static_cast<int>(format.bits)), spare_(rows_.width()) {}

  void read_row(ByteSpan row) override {
    decoder_.read_row(rows_);
    const ChangeView latest = rows_.view().rows(rows_.height() - 1, 1);
    paint(latest, {latest.shape(), row.data()});
    spare_.truncate(0);
    spare_.append(latest);
    std::swap(rows_, spare_);
  }

  StripTrace finish() override { return decoder_.finish(); }

 private:
  Decoder decoder_;
  ChangeRows rows_;
  ChangeRows spare_;
};

class PackedEncoder final : public StripEncoder {
 public:
  PackedEncoder(const RowFormat& format, ByteView corrections, BitWriter& output)
      : encoder_(format, corrections, output),
        row_(static_cast<int>(format.bits)),
        above_(row_.width()) {
    above_.end_row(above_.begin_row(0));
  }

  void write_row(ByteView row) override {
    row_.truncate(0);
    row_.append(RasterView({row_.width(), 1}, row.data()));
    encoder_.write_row(row_.view().row(0), above_.view().row(0));
    std::swap(row_, above_);
  }

  void finish() override { encoder_.finish(); }

 private:
  Encoder encoder_;
  ChangeRows row_;
  ChangeRows above_;
};

constexpr StripCodec codec(Compression id) {
  return {.id = id,
          .decoder = make_as<StripDecoder, PackedDecoder>,
          .encoder = make_as<StripEncoder, PackedEncoder>,
          .rows_per_byte = 8,  // One bit repeats a white row.
          .suits = [](const SampleLayout& samples) { return samples.row_bits(1) == 1; }};
}

}  // namespace

}  // namespace qcodec::fax

const qcodec::StripCodec qcodec::kCcittRle = fax::codec(Compression::ccitt_rle);
const qcodec::StripCodec qcodec::kG3In1d = fax::codec(Compression::g3_1d);
const qcodec::StripCodec qcodec::kG3In2d = fax::codec(Compression::g3_2d);
const qcodec::StripCodec qcodec::kG4 = fax::codec(Compression::g4);
