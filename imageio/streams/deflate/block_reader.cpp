#include "imageio/streams/deflate/block_reader.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "imageio/base/uncodable.h"
#include "imageio/streams/deflate/word_table.h"

namespace qcodec::deflate {

namespace {

void read_header(BitCursor& bits, Header& header, CodeLengths& lengths) {
  header.literal_count = Header::kMinLiterals + bits.take(5);
  header.distance_count = Header::kMinDistances + bits.take(5);
  header.run_length_count = Header::kMinRunLengths + bits.take(4);
  header.run_lengths = {};
  for (int i = 0; i < header.run_length_count; ++i) {
    header.run_lengths[Run::kOrder[i]] = bits.take(3);
  }
  const WordTable table(header.run_lengths, bits);
  std::array<std::uint8_t, kLiteralSymbols + kDistanceSymbols> list;
  const int total = header.literal_count + header.distance_count;
  header.runs.clear();
  for (int done = 0; done < total;) {
    const WordTable::Word word = table.find(bits.peek());
    if (word.length == 0) bits.refuse("a header has a word that is not in its code");
    bits.skip(word.length);
    Run run{static_cast<std::uint8_t>(word.symbol)};
    run.extra = bits.take(run.extra_bits());
    if (run.size() > total - done || (run.symbol == Run::kRepeat && done == 0)) {
      bits.refuse("a run of code lengths does not fit");
    }
    std::uint8_t length = run.symbol < Run::kRepeat ? run.symbol : 0;
    if (run.symbol == Run::kRepeat) length = list[done - 1];
    std::fill_n(&list[done], run.size(), length);
    done += run.size();
    header.runs.push_back(run);
  }
  lengths = {};
  std::copy_n(list.begin(), header.literal_count, lengths.literals.begin());
  std::copy_n(&list[header.literal_count], header.distance_count, lengths.distances.begin());
}

// The least value that each symbol stands for, and its extra bits.
struct SymbolRange {
  std::uint16_t base = 0;
  std::uint16_t extra_bits = 0;
};

constexpr auto kSymbolRanges = [] {
  PerSymbol<SymbolRange> ranges;
  const auto fill = [](auto& table, int first, int last, auto spell) {
    for (int value = first; value <= last; value += 1 << spell(value).extra_bits) {
      table[spell(value).symbol] = {static_cast<std::uint16_t>(value),
                                    static_cast<std::uint16_t>(spell(value).extra_bits)};
    }
  };
  fill(ranges.literals, kMinLength, kMaxLength, [](int length) { return spell_length(length); });
  fill(ranges.distances, 1, kMaxDistance, spell_distance);
  ranges.literals[kLastLengthSymbol].base = kMaxLength;
  return ranges;
}();

int take_value(BitCursor& bits, std::uint64_t& ahead, WordTable::Word word, SymbolRange range) {
  const auto extra = static_cast<int>(ahead >> word.length & ((1U << range.extra_bits) - 1));
  ahead >>= word.length + range.extra_bits;
  bits.skip(word.length + range.extra_bits);
  return range.base + extra;
}

// Where the bytes go, if anywhere.
class DataOutput {
 public:
  DataOutput(Bytes* data, Position max_size) : data_(data), max_size_(max_size) {}

  // Makes room up to `end`.
  void reach(const BitCursor& bits, Position end) {
    if (end > room_) [[unlikely]] {
      bits.check_end();
      grow(end);
    }
  }

  void put(Position position, std::uint8_t literal) {
    if (bytes_) bytes_[position] = literal;
  }

  void put(Position position, ByteView bytes) {
    if (bytes_) std::ranges::copy(bytes, bytes_ + position);
  }

  void put(const Match& match) {
    if (!bytes_) return;
    std::uint8_t* const to = bytes_ + match.position;
    const std::uint8_t* const from = to - match.distance;
    const int length = match.length;
    if (match.distance >= kSlack) {
      for (int i = 0; i < length; i += kSlack) std::memcpy(to + i, from + i, kSlack);
    } else if (match.distance == 1) {
      std::memset(to, *from, length);
    } else {
      for (int i = 0; i < length; ++i) to[i] = from[i];
    }
  }

 private:
  static constexpr int kSlack = 16;  // So that matches can be copied in whole vectors.

  void grow(Position end) {
    if (end > max_size_) throw_bad_data("Deflate: there is more data than expected");
    room_ = max_size_;
    if (!data_) return;
    if (data_->size() < end + kSlack) {
      constexpr Position kStep = 1 << 16;
      data_->resize(std::min(end + kStep, max_size_) + kSlack);
    }
    room_ = data_->size() - kSlack;
    bytes_ = data_->data();
  }

  Bytes* data_;
  Position max_size_;
  Position room_ = 0;
  std::uint8_t* bytes_ = nullptr;
};

// Cursor and output are copies, so that the compiler keeps them in registers.
BitCursor read_tokens(BitCursor bits, DataOutput output, Block& block) {
  const WordTable literals(block.lengths.literals, bits);
  const WordTable distances(block.lengths.distances, bits);
  for (Position position = block.start;;) {
    std::uint64_t ahead = bits.peek();
    WordTable::Word word = literals.find(ahead);
    if (word.symbol < kEndOfBlock) {
      bits.skip(word.length);
      output.reach(bits, position + 1);
      output.put(position++, word.symbol);
      continue;
    }
    if (word.symbol == kEndOfBlock) {
      bits.skip(word.length);
      block.end = position;
      return bits;
    }
    const int length_symbol = word.symbol;
    if (length_symbol > kLastLengthSymbol) bits.refuse("a literal or length is invalid");
    const int length = take_value(bits, ahead, word, kSymbolRanges.literals[length_symbol]);
    word = distances.find(ahead);
    if (word.symbol > kLastDistanceSymbol) bits.refuse("a distance is invalid");
    const int distance = take_value(bits, ahead, word, kSymbolRanges.distances[word.symbol]);
    if (static_cast<Position>(distance) > position) bits.refuse("a match starts before the data");
    Match match(position, {length, distance});
    match.long_form = length == kMaxLength && length_symbol != kLastLengthSymbol;
    block.matches.push_back(match);
    position += length;
    output.reach(bits, position);
    output.put(match);
  }
}

void read_stored(BitCursor& bits, DataOutput output, Block& block) {
  block.padding = bits.take(static_cast<int>(-bits.offset() % 8));
  const int size = bits.take(16);
  if ((size ^ bits.take(16)) != 0xFFFF) bits.refuse("a stored block has two sizes");
  const ByteView bytes = bits.take_bytes(size);
  block.end = block.start + size;
  output.reach(bits, block.end);
  output.put(block.start, bytes);
}

}  // namespace

bool BlockReader::read(Block& block, Bytes* data) {
  if (finished_) return false;
  BitCursor bits(input_, bits_read_);
  const DataOutput output(data, max_size_);
  block.start = position_;
  block.matches.clear();
  try {
    block.final = bits.take(1) != 0;
    const int type = bits.take(2);
    if (type > static_cast<int>(BlockType::dynamic)) bits.refuse("a block has no valid type");
    block.type = static_cast<BlockType>(type);
    if (block.type == BlockType::fixed) block.lengths = kFixedLengths;
    if (block.type == BlockType::dynamic) read_header(bits, block.header, block.lengths);
    if (block.type == BlockType::stored) {
      read_stored(bits, output, block);
    } else {
      bits = read_tokens(bits, output, block);
    }
    bits.check_end();
  } catch (const InputEnded&) {
    return false;
  }
  bits_read_ = bits.offset();
  position_ = block.end;
  finished_ = block.final;
  return true;
}

int BlockReader::spare_bits() const {
  return bits_read_ % 8 == 0 ? 0 : input_[bits_read_ / 8] >> bits_read_ % 8;
}

}  // namespace qcodec::deflate
