// Deflate in a zlib wrapper. For reading rows and for new files; deflate/ has what replays a
// source.

#define ZLIB_CONST
#include <libdeflate.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <new>

#include "imageio/base/uncodable.h"
#include "imageio/streams/compression.h"

namespace qcodec {

namespace {

constexpr std::size_t kMaxCall = 1 << 30;  // zlib counts in 32 bits.

class DeflateDecoder final : public StripDecoder {
 public:
  DeflateDecoder(const RowFormat& /*format*/, PieceReader& input) : input_(input) {
    if (inflateInit(&stream_) != Z_OK) throw std::bad_alloc();
  }
  ~DeflateDecoder() override { inflateEnd(&stream_); }

  void read_row(ByteSpan row) override {
    while (!row.empty()) {
      if (ended_) throw_bad_data("a Deflate strip ends early");
      row = row.subspan(inflate_into(row));
    }
  }

  // The stream's checksum lies beyond any rows that fill up a last strip.
  StripTrace finish() override {
    std::array<std::uint8_t, 4096> surplus;
    while (!ended_) inflate_into(surplus);
    return {{}, stream_.total_in};
  }

 private:
  std::size_t inflate_into(ByteSpan bytes) {
    if (stream_.avail_in == 0) {
      const ByteView piece = input_.take();
      stream_.next_in = piece.data();
      stream_.avail_in = piece.size();
    }
    stream_.next_out = bytes.data();
    stream_.avail_out = std::min(bytes.size(), kMaxCall);
    const int status = inflate(&stream_, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    ended_ = status == Z_STREAM_END;
    if (status != Z_OK && !ended_) {
      throw_bad_data(std::string("Deflate: ") + (stream_.msg ? stream_.msg : "a strip ends early"));
    }
    return stream_.next_out - bytes.data();
  }

  PieceReader& input_;
  z_stream stream_{};
  bool ended_ = false;
};

// libdeflate is several times faster than zlib but needs all its input at once. Rows are gathered
// for it, and zlib takes over where they prove too many.
class DeflateEncoder final : public StripEncoder {
 public:
  DeflateEncoder(const RowFormat& format, ByteView /*corrections*/, BitWriter& output)
      : level_(static_cast<int>(format.effort)), output_(output) {}
  ~DeflateEncoder() override { deflateEnd(&stream_); }

  void write_row(ByteView row) override {
    while (!row.empty()) {
      if (gathered_.size() == kMaxGathered) stream_gathered(Z_NO_FLUSH);
      const std::size_t count = std::min(row.size(), kMaxGathered - gathered_.size());
      append(gathered_, row.first(count));
      row = row.subspan(count);
    }
  }

  void finish() override {
    if (streaming()) {
      stream_gathered(Z_FINISH);
      return;
    }
    const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor(
        libdeflate_alloc_compressor(level_), libdeflate_free_compressor);
    if (!compressor) throw std::bad_alloc();
    Bytes code(libdeflate_zlib_compress_bound(compressor.get(), gathered_.size()));
    code.resize(libdeflate_zlib_compress(compressor.get(), gathered_.data(), gathered_.size(),
                                         code.data(), code.size()));
    output_.put_bytes(code);
  }

 private:
  static constexpr std::size_t kMaxGathered = 16 << 20;

  bool streaming() const { return stream_.state != nullptr; }

  void stream_gathered(int flush) {
    if (!streaming() && deflateInit(&stream_, std::min(level_, Z_BEST_COMPRESSION)) != Z_OK)
      throw std::bad_alloc();
    stream_.next_in = gathered_.data();
    stream_.avail_in = gathered_.size();
    Bytes code(1 << 16);
    do {
      stream_.next_out = code.data();
      stream_.avail_out = code.size();
      deflate(&stream_, flush);
      output_.put_bytes({code.data(), stream_.next_out});
    } while (stream_.avail_out == 0);
    gathered_.clear();
  }

  int level_;
  BitWriter& output_;
  Bytes gathered_;
  z_stream stream_{};
};

}  // namespace

const StripCodec kDeflate = {.id = Compression::deflate,
                             .decoder = make_as<StripDecoder, DeflateDecoder>,
                             .encoder = make_as<StripEncoder, DeflateEncoder>,
                             .bytes_per_byte = 1032};  // Two bits give 258.

}  // namespace qcodec
