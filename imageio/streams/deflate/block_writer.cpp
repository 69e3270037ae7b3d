#include "imageio/streams/deflate/block_writer.h"

#include <algorithm>
#include <array>
#include <utility>

#include "codec/error.h"
#include "imageio/streams/deflate/huffman.h"

namespace qcodec::deflate {

namespace {

// Bits go lowest first, into memory that has eight bytes to spare.
struct BitPacker {
  // At most 56 bits may be added between flushes.
  void add(std::uint64_t value, unsigned size) {
    pending |= value << count;
    count += size;
  }

  void flush() {
    store_little_endian(next, pending);
    next += count / 8;
    pending >>= count & ~7U;
    count %= 8;
  }

  void put(std::uint64_t value, unsigned size) {
    add(value, size);
    flush();
  }

  void fill_byte(unsigned bits) {
    const unsigned size = -count % 8;
    put(bits & ((1U << size) - 1), size);
  }

  std::uint8_t* next;
  std::uint64_t pending;
  unsigned count;
};

template <std::size_t Symbols>
class PrefixCode {
 public:
  explicit PrefixCode(const std::array<std::uint8_t, Symbols>& lengths) : lengths_(lengths) {
    if (!assign_words(lengths_, words_)) throw_damaged("a Deflate code has too many words");
  }

  void add(BitPacker& bits, int symbol) const { bits.add(words_[symbol], lengths_[symbol]); }

  void add(BitPacker& bits, Spelling spelling) const {
    add(bits, spelling.symbol);
    bits.add(spelling.extra, spelling.extra_bits);
  }

 private:
  std::array<std::uint8_t, Symbols> lengths_;
  std::array<std::uint16_t, Symbols> words_;
};

void write_header(BitPacker& bits, const Header& header) {
  bits.put(header.literal_count - Header::kMinLiterals, 5);
  bits.put(header.distance_count - Header::kMinDistances, 5);
  bits.put(header.run_length_count - Header::kMinRunLengths, 4);
  for (int i = 0; i < header.run_length_count; ++i) bits.put(header.run_lengths[Run::kOrder[i]], 3);
  const PrefixCode code(header.run_lengths);
  for (const Run run : header.runs) {
    code.add(bits, {run.symbol, run.extra_bits(), run.extra});
    bits.flush();
  }
}

// The packer is a copy, so that the compiler keeps it in registers.
BitPacker write_tokens(BitPacker bits, const Block& block, ByteView data) {
  const PrefixCode literals(block.lengths.literals);
  const PrefixCode distances(block.lengths.distances);
  block.for_each_token(
      data,
      [&](ByteView bytes) {
        for (const int byte : bytes) {
          literals.add(bits, byte);
          bits.flush();
        }
      },
      [&](const Match& match) {
        literals.add(bits, spell_length(match.length, match.long_form));
        distances.add(bits, spell_distance(match.distance));
        bits.flush();
      });
  literals.add(bits, kEndOfBlock);
  bits.flush();
  return bits;
}

std::size_t max_written_size(const Block& block) {
  constexpr std::size_t kMaxHeaderSize = 1024;
  // A literal has at most 15 bits, and a match 48.
  return kMaxHeaderSize + 2 * std::size_t{block.token_count()} + 4 * block.matches.size();
}

}  // namespace

BlockWriter::BlockWriter(ByteView data, Bytes prefix)
    : data_(data), bytes_(std::move(prefix)), size_(bytes_.size()) {
  reserve_if_large(bytes_, data.size() + data.size() / 8);
}

void BlockWriter::write(const Block& block) {
  bytes_.resize(std::max(bytes_.size(), size_ + max_written_size(block)));
  BitPacker bits{&bytes_[size_], pending_, pending_count_};
  bits.put(block.final ? 1 : 0, 1);
  bits.put(static_cast<int>(block.type), 2);
  if (block.type == BlockType::stored) {
    bits.fill_byte(block.padding);
    bits.put(block.size(), 16);
    bits.put(block.size() ^ 0xFFFF, 16);
    bits.next = std::copy_n(data_.data() + block.start, block.size(), bits.next);
  } else {
    if (block.type == BlockType::dynamic) write_header(bits, block.header);
    bits = write_tokens(bits, block, data_);
  }
  size_ = bits.next - bytes_.data();
  pending_ = bits.pending;
  pending_count_ = bits.count;
}

Bytes BlockWriter::finish(int spare_bits) {
  bytes_.resize(size_);
  if (pending_count_ > 0) bytes_.push_back(pending_ | spare_bits << pending_count_);
  return std::move(bytes_);
}

}  // namespace qcodec::deflate
