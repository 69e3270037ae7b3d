// Deflate without a library, for a build that only restores. That writes it for release 1's "same
// image" alone, where any zlib stream will do, and so it writes stored blocks.

#include <algorithm>

#include "container/checksum.h"
#include "imageio/streams/compression.h"
#include "imageio/streams/deflate/exact.h"

namespace qcodec {

namespace {

class StoringEncoder final : public StripEncoder {
 public:
  StoringEncoder(const RowFormat& /*format*/, ByteView /*corrections*/, BitWriter& output)
      : output_(output) {}

  void write_row(ByteView row) override { append(data_, row); }

  void finish() override {
    output_.put_bytes(Bytes{0x78, 0x01});
    ByteView left = data_;
    do {
      const auto size = static_cast<std::uint16_t>(std::min<std::size_t>(left.size(), UINT16_MAX));
      Bytes head(1, size == left.size() ? 1 : 0);  // Whether the block is the last.
      append_little_endian(head, size);
      append_little_endian(head, static_cast<std::uint16_t>(~size));
      output_.put_bytes(head);
      output_.put_bytes(left.first(size));
      left = left.subspan(size);
    } while (!left.empty());
    const std::uint32_t sum = adler32(data_);
    for (int shift = 24; shift >= 0; shift -= 8) output_.put(sum >> shift & 0xFF, 8);
  }

 private:
  BitWriter& output_;
  Bytes data_;
};

std::unique_ptr<StripDecoder> own_inflater(const RowFormat& format, PieceReader& input) {
  return kExactDeflate.decoder(format, input);
}

}  // namespace

const StripCodec kDeflate = {.id = Compression::deflate,
                             .decoder = own_inflater,
                             .encoder = make_as<StripEncoder, StoringEncoder>,
                             .bytes_per_byte = deflate::kMaxExpansion};

}  // namespace qcodec
