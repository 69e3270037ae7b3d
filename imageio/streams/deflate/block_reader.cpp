#include "imageio/streams/deflate/block_reader.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <string>

#include "imageio/base/uncodable.h"
#include "imageio/streams/deflate/huffman.h"

namespace qcodec::deflate {

namespace {

struct InputEnded {};

// Bits go lowest first. Beyond the input there are zeros.
class BitCursor {
 public:
  BitCursor(ByteView input, std::uint64_t offset) : input_(input), offset_(offset) {}

  std::uint64_t offset() const { return offset_; }

  // At least 57 bits, which is more than any token has.
  std::uint64_t peek() const {
    const std::size_t byte = offset_ / 8;
    if (byte + 8 <= input_.size()) [[likely]] {
      return load_little_endian<std::uint64_t>(&input_[byte]) >> offset_ % 8;
    }
    check_end();
    std::uint64_t bits = 0;
    std::memcpy(&bits, input_.data() + byte, input_.size() - byte);
    return bits >> offset_ % 8;
  }

  void skip(std::uint64_t count) { offset_ += count; }

  int take(int count) {
    const auto value = static_cast<int>(peek() & ((1U << count) - 1));
    skip(count);
    return value;
  }

  ByteView take_bytes(std::size_t count) {
    skip(8 * count);
    check_end();
    return input_.subspan(offset_ / 8 - count, count);
  }

  void check_end() const {
    if (offset_ > 8 * input_.size()) throw InputEnded{};
  }

  [[noreturn]] void refuse(const char* fault) const {
    check_end();  // The zeros that we supplied are no fault of the stream's.
    throw_bad_data(std::string("Deflate: ") + fault);
  }

 private:
  ByteView input_;
  std::uint64_t offset_;
};

// Finds short words in a table, and the rare long ones by counting through the canonical code.
class WordTable {
 public:
  struct Word {
    std::uint16_t symbol = kLiteralSymbols;  // None.
    std::uint16_t length = 0;
  };

  WordTable(ByteView lengths, const BitCursor& bits) {
    std::array<std::uint16_t, kLiteralSymbols> words;
    if (!assign_words(lengths, words)) bits.refuse("a code has too many words");
    for (const int length : lengths) ++counts_[length];
    std::array<int, kMaxCodeLength + 1> next{};
    for (int length = 1; length < kMaxCodeLength; ++length) {
      next[length + 1] = next[length] + counts_[length];
    }
    for (std::size_t symbol = 0; symbol < lengths.size(); ++symbol) {
      const std::uint16_t length = lengths[symbol];
      if (length == 0) continue;
      sorted_[next[length]++] = symbol;
      if (length > kTableBits) continue;
      for (std::size_t i = words[symbol]; i < table_.size(); i += 1U << length) {
        table_[i] = {static_cast<std::uint16_t>(symbol), length};
      }
    }
  }

  Word find(std::uint64_t bits) const {
    const Word word = table_[bits % table_.size()];
    return word.length > 0 ? word : find_long(bits);
  }

 private:
  static constexpr int kTableBits = 10;

  Word find_long(std::uint64_t bits) const {
    int rank = 0;  // Among the words of this length.
    int shorter = 0;
    for (std::uint16_t length = 1; length <= kMaxCodeLength; ++length, bits >>= 1) {
      rank = 2 * rank + static_cast<int>(bits & 1);
      if (rank < counts_[length]) return {sorted_[shorter + rank], length};
      rank -= counts_[length];
      shorter += counts_[length];
    }
    return {};
  }

  std::array<Word, 1 << kTableBits> table_;
  std::array<int, kMaxCodeLength + 1> counts_{};
  std::array<std::uint16_t, kLiteralSymbols> sorted_{};
};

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
