#include "tools/reference/deflate/deflate.h"

#include "tools/reference/checksums.h"
#include "tools/reference/deflate/blocks.h"
#include "tools/reference/deflate/tokens.h"

namespace reference {
namespace deflate {
namespace {

Int read_zlib_header(Corrections& in) {
  const Int w = in.bits(3);
  const Int e = in.bits(2);
  const Int h = 4096 * w + 2048 + 64 * e;
  return h + 31 - h % 31;
}

Settings read_settings(Corrections& in) {
  Settings settings = {.method = static_cast<MethodName>(in.bits(3)),
                       .level = 1 + in.bits(4),
                       .window = 9 + in.bits(3),
                       .memory = 1 + in.bits(4),
                       .filtered = in.bits(1) == 1,
                       .far = in.bits(1) == 1,
                       .forgets = in.bits(1) == 1};
  const bool is_zlib_ng = settings.method == MethodName::zlib_ng;
  require(settings.method <= MethodName::cheapest && settings.level <= (is_zlib_ng ? 6 : 9) &&
              settings.window <= 15 && settings.memory <= 9,
          "a setting of Deflate is out of range");
  NumberCounters piece;
  if (is_zlib_ng) settings.piece = in.number(piece);
  return settings;
}

class BlockWriter {
 public:
  BlockWriter(View data, Corrections& in, Output& out)
      : data_{data},
        in_(in),
        out_(out),
        settings_(read_settings(in)),
        tokens_(in, data_, settings_),
        codes_(in, settings_.method == MethodName::libdeflate) {}

  // Returns whether the last block is a final one.
  bool write_all() {
    Int last = 0;
    while (!final_ && !(is_at_end() && in_.flag(stops_))) {
      const bool empty = is_at_end() || in_.flag(empty_[last]);
      const bool stored = in_.flag(stored_[empty][last]);
      data_.horizon = p_;
      const Int count = empty ? kUnlimited : read_horizon(stored);
      if (stored) {
        write_stored(empty);
      } else {
        write_coded(empty, count);
      }
      require(std::ssize(out_.bytes()) <= 16 * data_.size() + 65536, "a zlib stream is too long");
      last = 2 * empty + stored;
    }
    return final_;
  }

 private:
  bool is_at_end() const { return p_ == data_.size(); }
  bool is_cheapest() const { return settings_.method == MethodName::cheapest; }

  // Returns the most tokens that the block may have.
  Int read_horizon(bool stored) {
    const Int left = data_.size() - p_;
    data_.horizon = data_.size();
    if ((!stored || left <= 65535) && in_.flag(rest_)) return kUnlimited;
    if (!stored && !is_cheapest() && in_.flag(full_)) return (64 << settings_.memory) - 1;
    Int& size = last_size_[stored];
    size = in_.near(size_[stored], size, 1, stored ? min(left, 65535) : left);
    data_.horizon = p_ + size;
    return kUnlimited;
  }

  void write_final_bit() {
    final_ = is_at_end() && in_.flag(is_final_);
    out_.put(final_, 1);
  }

  void write_stored(bool empty) {
    const Int padding = in_.spare();
    const View bytes = data_.bytes.subspan(p_, data_.horizon - p_);
    p_ = data_.horizon;
    if (empty && settings_.forgets) data_.origin = p_;
    write_final_bit();
    write_stored_block(bytes, padding, out_);
  }

  void write_coded(bool empty, Int count) {
    const View bytes = data_.bytes.subspan(p_);
    Codes codes = is_cheapest() ? codes_.read_spelt_out(empty) : Codes();
    std::vector<Token> tokens;
    if (!empty) tokens = tokens_.read(p_, count, codes.lengths);
    const std::vector<Symbol> symbols = symbols_of(tokens, bytes);
    if (!is_cheapest()) codes = codes_.read_predicted(symbols);
    write_final_bit();
    write_coded_block(symbols, codes, out_);
  }

  Data data_;
  Corrections& in_;
  Output& out_;
  Settings settings_;
  TokenReader tokens_;
  CodeReader codes_;
  Int p_ = 0;
  Int last_size_[2] = {};
  bool final_ = false;

  Counter stops_;
  Counter empty_[4];
  Counter stored_[2][4];
  Counter rest_;
  Counter full_;
  NearCounters size_[2];
  Counter is_final_;
};

}  // namespace
}  // namespace deflate

Bytes write_zlib_stream(View data, View corrections) {
  limit_size(std::ssize(data), "a zlib stream's data");
  deflate::Corrections in(corrections);
  deflate::Output out;
  const Int header = deflate::read_zlib_header(in);
  out.put(header / 256, 8);
  out.put(header % 256, 8);
  const bool ends_with_final_block = deflate::BlockWriter(data, in, out).write_all();
  out.fill_byte(in.spare());
  Bytes stream = out.bytes();
  if (ends_with_final_block && in.bits(1) == 1) append_high_first(stream, adler32(data), 4);
  in.finish();
  return stream;
}

}  // namespace reference
