// TIFF's LZW. Encoders all take the longest match, and differ only in when they clear the table.
// A step is the stretch of codes up to a Clear, expected to be as long as the one before.

#include "imageio/streams/lzw.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <numeric>

#include "imageio/base/uncodable.h"
#include "imageio/streams/compression.h"
#include "imageio/streams/corrections.h"

namespace qcodec {

namespace {

constexpr std::uint32_t kClear = 256;
constexpr std::uint32_t kEnd = 257;
constexpr std::uint32_t kTableSize = 4096;
constexpr std::uint64_t kUsualStretch = 3836;  // libtiff's, unless it sees compression fall off.

// Of the code that follows `count` others since a Clear.
class CodeWidth {
 public:
  explicit CodeWidth(bool late_change) : base_(late_change ? kEnd : kEnd + 1) {}

  int operator()(std::uint64_t count) const {
    return std::min(12, static_cast<int>(std::bit_width(base_ + count)));
  }

 private:
  std::uint32_t base_;
};

// Each string of the table has been output since the last Clear, so an entry just points into
// that output, and decoding a code is one copy.
class LzwDecoder final : public StripDecoder {
 public:
  LzwDecoder(const RowFormat& format, PieceReader& input)
      : code_width_(format.late_change), bits_(input), history_(4 * kTableSize) {
    // The obsolete kind writes its codes lowest bit first, so its Clear reads otherwise.
    if ((bits_.peek(16) & 0xFF01) == 1) throw Unreplayable("LZW of the obsolete kind");
    if (bits_.get(9) != kClear) throw_bad_data("an LZW strip does not start with Clear");
    std::iota(history_.begin(), history_.begin() + kClear, 0);
    for (std::uint32_t byte = 0; byte < kClear; ++byte) table_[byte] = {byte, 1};
  }

  void read_row(ByteSpan row) override {
    while (!row.empty()) {
      if (delivered_ == end_) decode(std::min<std::size_t>(row.size(), 1 << 16));
      const std::size_t count = std::min<std::size_t>(row.size(), end_ - delivered_);
      std::copy_n(&history_[delivered_], count, row.begin());
      delivered_ += count;
      row = row.subspan(count);
    }
  }

  StripTrace finish() override {
    const std::uint64_t size = bits_.position() / 8;
    const bool ends_as_ours = read_end();
    if (count_ > stretch_) end_stretch();
    if (!ends_as_ours) return {corrections_.take(), size};
    // Only running the encoder would show whether each match was the longest.
    return {corrections_.take(), bits_.position() / 8, Replay::likely};
  }

 private:
  struct String {
    std::uint32_t start;
    std::uint32_t size;
  };

  bool read_end() {
    if (delivered_ != end_ || bits_.get(code_width_(count_)) != kEnd) return false;
    const int padding = static_cast<int>((0 - bits_.position()) % 8);
    return (padding == 0 || bits_.get(padding) == 0) && !bits_.overrun();
  }

  // Stops early before a Clear, which would discard output that is not yet delivered.
  void decode(std::size_t wanted) {
    if (kEnd + count_ >= kTableSize) {
      // The table is full, and nothing points beyond its last string.
      delivered_ = end_ = table_.back().start + table_.back().size;
    }
    while (end_ - delivered_ < wanted) {
      const int width = code_width_(count_);
      const std::uint32_t code = bits_.peek(width);
      if (code == kClear && end_ > delivered_) break;
      bits_.skip(width);
      if (code == kClear) {
        end_stretch();
      } else {
        output(code);
      }
    }
    if (bits_.overrun()) throw_bad_data("an LZW strip ends early");
  }

  void output(std::uint32_t code) {
    if (code == kEnd) throw_bad_data("an LZW strip ends early");
    if (code > kEnd + count_) throw_bad_data("an LZW code is not in the table");
    const auto [start, size] = table_[code];
    if (history_.size() < end_ + kTableSize) history_.resize(2 * history_.size());
    std::uint8_t* const history = history_.data();
    if (size <= 16) {
      std::memmove(history + end_, history + start, 16);
    } else {
      std::memmove(history + end_, history + start, size);
    }
    // The newest string ends with the byte that the copy has only just written.
    history[end_ + size - 1] = history[start + size - 1];
    if (kEnd + ++count_ < kTableSize) table_[kEnd + count_] = {end_, size + 1};
    end_ += size;
  }

  void end_stretch() {
    if (count_ == stretch_ || count_ == 0) {
      corrections_.agree();
    } else {
      corrections_.differ();
      corrections_.put(stretch_ = count_);
    }
    count_ = 0;
    delivered_ = end_ = kClear;
  }

  CodeWidth code_width_;
  BitReader bits_;
  Bytes history_;  // Every byte once, then the output since the last Clear.
  std::uint32_t delivered_ = kClear;
  std::uint32_t end_ = kClear;
  std::array<String, kTableSize> table_;
  std::uint64_t count_ = 0;
  std::uint64_t stretch_ = kUsualStretch;
  CorrectionWriter corrections_;
};

class LzwEncoder final : public StripEncoder {
 public:
  LzwEncoder(const RowFormat& format, ByteView corrections, BitWriter& output)
      : code_width_(format.late_change), corrections_(corrections), output_(output) {
    clear();
  }

  void write_row(ByteView row) override {
    if (match_ == kClear) {
      match_ = row[0];
      row = row.subspan(1);
    }
    std::uint32_t match = match_;
    for (const std::uint8_t byte : row) {
      const std::uint32_t key = match << 8 | byte;
      std::uint32_t& slot = find(key);
      if (slot != 0) {
        match = slot % kTableSize;
        continue;
      }
      output_.put(match, code_width_(count_++));
      if (kEnd + count_ < kTableSize) slot = key * kTableSize + kEnd + count_;
      if (count_ == stretch_) clear();
      match = byte;
    }
    match_ = match;
  }

  void finish() override {
    output_.put(match_, code_width_(count_++));
    output_.put(kEnd, code_width_(count_));
  }

 private:
  static constexpr int kSlotBits = 14;

  // The slot that holds `key`, or the empty one where it belongs.
  std::uint32_t& find(std::uint32_t key) {
    std::uint32_t index = key * 0x9E3779B1 >> (32 - kSlotBits);
    while (slots_[index] != 0 && slots_[index] / kTableSize != key) {
      index = (index + 1) % slots_.size();
    }
    return slots_[index];
  }

  void clear() {
    output_.put(kClear, code_width_(count_));
    slots_.fill(0);
    count_ = 0;
    if (corrections_.differs()) stretch_ = corrections_.get(1, UINT64_MAX);
  }

  CodeWidth code_width_;
  CorrectionReader corrections_;
  BitWriter& output_;
  std::array<std::uint32_t, 1 << kSlotBits> slots_;  // A string's prefix, last byte and code.
  std::uint32_t match_ = kClear;                     // kClear before the first byte.
  std::uint64_t count_ = 0;
  std::uint64_t stretch_ = kUsualStretch;
};

}  // namespace

std::uint64_t lzw_data_size(ByteView code, bool late_change) {
  const MemorySource source(code);
  PieceReader input(source, {0, code.size()});
  BitReader bits(input);
  const CodeWidth code_width(late_change);
  std::array<std::uint32_t, kTableSize> sizes;
  sizes.fill(1);
  std::uint64_t total = 0;
  for (std::uint64_t count = 0;;) {
    const std::uint32_t next = bits.get(code_width(count));
    if (next == kEnd || next > kEnd + count || bits.overrun()) return total;
    if (next == kClear) {
      count = 0;
    } else {
      total += sizes[next];
      if (kEnd + ++count < kTableSize) sizes[kEnd + count] = sizes[next] + 1;
    }
  }
}

const StripCodec kLzw = {.id = Compression::lzw,
                         .decoder = make_as<StripDecoder, LzwDecoder>,
                         .encoder = make_as<StripEncoder, LzwEncoder>,
                         .bytes_per_byte = 2560};  // Twelve bits give 3839.

}  // namespace qcodec
