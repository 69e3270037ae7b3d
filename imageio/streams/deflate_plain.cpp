// Deflate without a library, for a build that only restores. That writes it for release 1's "same
// image" alone, where any zlib stream will do, and so it writes stored blocks.

#include <algorithm>

#include "container/checksum.h"
#include "imageio/base/uncodable.h"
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

class WholeStripDecoder final : public StripDecoder {
 public:
  WholeStripDecoder(const RowFormat& format, PieceReader& input) {
    // Some writers fill up a last strip, or leave other data after the rows.
    const std::size_t most = 2 * ((format.bits + 7) / 8) * format.rows + (1 << 16);
    Bytes code(std::min(input.size(), deflate::max_stream_size(most)));
    input.read(code);
    strip_ = deflate::inflate(code, most);
    unread_ = strip_.data;
  }

  void read_row(ByteSpan row) override {
    if (unread_.size() < row.size()) throw_bad_data("a Deflate strip ends early");
    std::ranges::copy(unread_.first(row.size()), row.begin());
    unread_ = unread_.subspan(row.size());
  }

  StripTrace finish() override { return {{}, strip_.stream_size}; }

 private:
  deflate::Inflated strip_;
  ByteView unread_;
};

}  // namespace

const StripCodec kDeflate = {.id = Compression::deflate,
                             .decoder = make_as<StripDecoder, WholeStripDecoder>,
                             .encoder = make_as<StripEncoder, StoringEncoder>,
                             .bytes_per_byte = deflate::kMaxExpansion};

}  // namespace qcodec
