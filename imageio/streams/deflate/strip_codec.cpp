// Deflate strips that return byte for byte.

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include "codec/fields.h"
#include "imageio/base/uncodable.h"
#include "imageio/streams/compression.h"
#include "imageio/streams/deflate/block.h"
#include "imageio/streams/deflate/exact.h"

namespace qcodec {

namespace {

// Nothing, unless the strip is sound.
std::optional<deflate::Traced> trace_strip(const RowFormat& format, PieceReader input) {
  // Some writers fill up a last strip, or leave other data after the rows.
  constexpr std::size_t kSurplus = 1 << 16;
  const auto row_bytes = divide_up<std::size_t>(format.bits, 8);
  const std::size_t max_size = 2 * row_bytes * format.rows + kSurplus;
  // A strip's byte count may cover much else.
  Bytes code(std::min(input.size(), deflate::max_stream_size(max_size)));
  input.read(code);
  try {
    deflate::Traced traced = deflate::trace(code, max_size, row_bytes);
    // A flush leaves less than two bytes of a block unfinished.
    const bool cut_short = traced.ending == deflate::Ending::no_final_block &&
                           traced.data.size() < row_bytes * format.rows &&
                           traced.stream_size + 2 < code.size();
    if (cut_short || traced.ending == deflate::Ending::wrong_checksum) return std::nullopt;
    return traced;
  } catch (const Uncodable&) {
    return std::nullopt;
  }
}

class ExactDeflateDecoder final : public StripDecoder {
 public:
  explicit ExactDeflateDecoder(deflate::Traced traced)
      : traced_(std::move(traced)), unread_(traced_.data) {}

  void read_row(ByteSpan row) override {
    if (unread_.size() < row.size()) throw_bad_data("a Deflate strip ends early");
    std::copy_n(unread_.begin(), row.size(), row.begin());
    unread_ = unread_.subspan(row.size());
  }

  StripTrace finish() override {
    FieldWriter fields;
    fields.sized(unread_, "a strip's surplus");
    fields.fixed(traced_.corrections, "a strip's corrections");
    return {fields.take(), traced_.stream_size, Replay::certain, FormatVersion::release2};
  }

 private:
  deflate::Traced traced_;
  ByteView unread_;
};

// zlib replays nothing, and gives a broken strip's rows as far as they go.
std::unique_ptr<StripDecoder> make_exact_deflate_decoder(const RowFormat& format,
                                                         PieceReader& input) {
  if (auto traced = format.rows_only ? std::nullopt : trace_strip(format, input)) {
    return std::make_unique<ExactDeflateDecoder>(std::move(*traced));
  }
  return kDeflate.decoder(format, input);
}

class ExactDeflateEncoder final : public StripEncoder {
 public:
  ExactDeflateEncoder(const RowFormat& format, ByteView corrections, BitWriter& output)
      : fields_(corrections), output_(output) {
    deflate::reserve_if_large(data_, divide_up<std::size_t>(format.bits, 8) * format.rows);
  }

  void write_row(ByteView row) override { append(data_, row); }

  void finish() override {
    ByteView surplus;
    fields_.sized(surplus, "a strip's surplus");
    append(data_, surplus);
    const Bytes stream = deflate::rebuild(Bytes(std::move(data_)), fields_.rest());
    output_.put_bytes(stream);
  }

 private:
  FieldReader fields_;
  BitWriter& output_;
  Bytes data_;
};

}  // namespace

const StripCodec kExactDeflate = {.id = Compression::exact_deflate,
                                  .decoder = make_exact_deflate_decoder,
                                  .encoder = make_as<StripEncoder, ExactDeflateEncoder>,
                                  .bytes_per_byte = deflate::kMaxExpansion};

}  // namespace qcodec
