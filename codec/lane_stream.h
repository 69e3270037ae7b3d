#pragma once

// What the encoder and decoder of `lanes` hold, apart from their vector steps in lane_coder-inl.h.
//
// Each of kLanes lanes has an rANS state, and all share one stream of 16-bit words. A step codes
// one number in every lane. A state takes a token together with up to five plain bits, so that it
// never needs more than one word. Large numbers have more, and spill theirs into a separate bit
// string.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "codec/bytes.h"
#include "codec/compiler.h"
#include "codec/error.h"
#include "codec/fields.h"
#include "codec/lane_tables.h"
#include "codec/range_coder.h"

namespace qcodec::lanes {

inline constexpr int kLanes = 32;

// One value for each lane.
struct alignas(64) Values : std::array<std::int32_t, kLanes> {};

// States lie in [kMinState, kMinState << 16), so they suit signed comparisons.
inline constexpr int kMinState = 1 << 15;
inline constexpr int kMinLarge = 256;
inline constexpr int kFirstLargeToken = token_of(kMinLarge);
static_assert(kTotal << plain_bits(kFirstLargeToken - 1) <= kMinState);

// The fields of a 32-bit table entry, from the lowest bit.
inline constexpr int kOffsetBits =
    kPrecision;  // Encoder: the token's start. Decoder: slot - start.
inline constexpr int kPlainShift = kOffsetBits;  // How many plain bits the state holds, in 3 bits.
inline constexpr int kPayloadShift = kPlainShift + 3;      // 8 bits, described where they are set.
inline constexpr int kFrequencyShift = kPayloadShift + 8;  // 11 bits.

constexpr int bits_in_state(int token) { return token < kFirstLargeToken ? plain_bits(token) : 0; }

inline std::uint32_t table_entry(const Table& table, int token, int offset, int payload) {
  return static_cast<std::uint32_t>(table.frequency(token)) << kFrequencyShift |
         payload << kPayloadShift | bits_in_state(token) << kPlainShift | offset;
}

// The parts of a code string.
struct Parts {
  Values states;
  ByteView tables;
  ByteView spill;
  ByteView words;

  template <typename Fields>
  void transfer(Fields& fields) {
    fields.sized(tables, "the lane tables");
    fields.sized(spill, "the lanes' plain bits");
    for (std::int32_t& state : states) {
      std::int32_t excess = state - kMinState;
      fields.number(excess, 0, INT32_MAX - kMinState, "a lane's state");
      state = excess + kMinState;
    }
    fields.sized(words, "the lanes' code");
  }
};

// rANS decodes in the reverse order of encoding, and the tables must come first. So an encoder
// records everything, as symbols that index its counts and then its table.
class Recording {
 public:
  // A context's symbols are the small numbers, then the tokens of the large ones.
  static constexpr int kContextSymbols = kMinLarge + kTokens - kFirstLargeToken;

  // The number of contexts times kContextSymbols is at most 2^16. `room` has kLanes symbols for
  // each step to come.
  Recording(int contexts, std::uint16_t* room)
      : symbols_(room),
        end_(room),
        counted_(room),
        way_size_(static_cast<std::size_t>(contexts) * kContextSymbols),
        entries_(kWays * way_size_) {}

  std::span<std::uint16_t> symbols() { return {symbols_, end_}; }

  // Room for the symbols of `steps` more steps.
  std::uint16_t* extend(int steps) {
    count_new_symbols();  // While they are in the cache.
    end_ += steps * kLanes;
    return end_ - steps * kLanes;
  }

  // Puts out a large number's plain bits. Returns its symbol within the context.
  int spill(int number) {
    const int token = token_of(number);
    const int bits = plain_bits(token);
    const std::size_t byte = spilled_bits_ / 8;
    if (spill_.size() < byte + 4) spill_.resize(2 * byte + 4);
    const std::uint32_t plain = number & ((1 << bits) - 1);
    store_little_endian(&spill_[byte], spill_[byte] | plain << spilled_bits_ % 8);
    spilled_bits_ += bits;
    return kMinLarge + token - kFirstLargeToken;
  }

  // Ends the recording.
  std::vector<Table> fit_tables() {
    count_new_symbols();
    for (std::size_t way = 1; way < kWays; ++way) {
      const std::uint32_t* const counts = &entries_[way * way_size_];
      std::transform(counts, counts + way_size_, entries_.begin(), entries_.begin(), std::plus());
    }
    std::vector<Table> tables;
    for (std::size_t first = 0; first < way_size_; first += kContextSymbols) {
      const std::span<std::uint32_t> entries(&entries_[first], kContextSymbols);
      Counts counts{};
      for (int token = 0; token < kTokens; ++token) {
        for (const std::uint32_t count : symbols_of(token, entries)) counts[token] += count;
      }
      set_entries(tables.emplace_back(counts), entries);
    }
    return tables;
  }

  // After fit_tables, the table entry of each symbol.
  const std::uint32_t* entries() const { return entries_.data(); }

  void write(std::span<Table> tables, const Values& states, ByteView words,
             FieldWriter& fields) const {
    RangeEncoder encoder;
    Table::code(encoder, tables);
    const Bytes table_code = encoder.finish();
    const ByteView spill(spill_.data(), divide_up<std::size_t>(spilled_bits_, 8));
    Parts{states, table_code, spill, words}.transfer(fields);
  }

 private:
  // Lanes often share a symbol. With counters of their own they need not wait for each other.
  static constexpr std::size_t kWays = 4;

  static std::span<std::uint32_t> symbols_of(int token, std::span<std::uint32_t> context) {
    if (token >= kFirstLargeToken) return context.subspan(kMinLarge + token - kFirstLargeToken, 1);
    return context.subspan(leading_part(token) << plain_bits(token), 1 << plain_bits(token));
  }

  // The payload is the value of the plain bits.
  static void set_entries(const Table& table, std::span<std::uint32_t> context) {
    int start = 0;
    for (int token = 0; token < table.size(); ++token) {
      int plain = 0;
      for (std::uint32_t& entry : symbols_of(token, context)) {
        entry = table_entry(table, token, start, plain++);
      }
      start += table.frequency(token);
    }
  }

  void count_new_symbols() {
    std::array<std::uint32_t*, kWays> counts;
    for (std::size_t way = 0; way < kWays; ++way) counts[way] = &entries_[way * way_size_];
    for (; counted_ != end_; counted_ += kLanes) {
      QCODEC_UNROLL(32)
      for (int lane = 0; lane < kLanes; ++lane) ++counts[lane % kWays][counted_[lane]];
    }
  }

  std::uint16_t* symbols_;
  std::uint16_t* end_;
  const std::uint16_t* counted_;
  std::size_t way_size_;
  std::vector<std::uint32_t> entries_;  // Counts, until the tables are fitted.
  Bytes spill_;
  std::size_t spilled_bits_ = 0;
};

// A decoder's view of a code string. Whatever the string holds, a step reads only memory that
// exists, so damage needs to be looked for only now and then.
class Playback {
 public:
  // `max_steps` bounds the steps between two calls of `words`.
  Playback(FieldReader& fields, int contexts, int max_steps)
      : entries_(new std::uint32_t[static_cast<std::size_t>(contexts) * kTotal]),
        max_read_(std::size_t{2} * kLanes * max_steps) {
    parts_.states.fill(kMinState);
    parts_.transfer(fields);
    std::vector<Table> tables(contexts);
    RangeDecoder decoder(parts_.tables);
    Table::code(decoder, std::span(tables));
    decoder.finish();
    for (int context = 0; context < contexts; ++context) {
      set_entries(tables[context], &entries_[context * kTotal]);
    }
    spill_.assign(parts_.spill.begin(), parts_.spill.end());
    spill_.resize(spill_.size() + 4);
  }

  // kTotal slots for each context.
  const std::uint32_t* entries() const { return entries_.get(); }
  Values& states() { return parts_.states; }

  // The words that are left, and enough more that max_steps steps can read on unchecked.
  const std::uint8_t* words() {
    if (parts_.words.size() >= max_read_) return parts_.words.data();
    last_words_.assign(parts_.words.begin(), parts_.words.end());
    last_words_.resize(max_read_);
    return last_words_.data();
  }

  void consume(std::size_t bytes) {
    if (bytes > parts_.words.size()) throw_damaged("the lanes' code is cut short");
    parts_.words = parts_.words.subspan(bytes);
  }

  // The large number that has this token.
  int unspill(int token) {
    const int bits = plain_bits(token);
    const std::size_t byte = std::min(spilled_bits_ / 8, parts_.spill.size());
    const auto plain = load_little_endian<std::uint32_t>(&spill_[byte]) >> spilled_bits_ % 8;
    spilled_bits_ += bits;
    return leading_part(token) << bits | (plain & ((1 << bits) - 1));
  }

  // Every state must be back where the encoder's began, which is a strong check on the whole.
  void finish() const {
    if (!parts_.words.empty() || divide_up<std::size_t>(spilled_bits_, 8) != parts_.spill.size() ||
        std::ranges::count(parts_.states, kMinState) != kLanes) {
      throw_damaged("the lanes' code is inconsistent");
    }
  }

 private:
  // The payload is the leading part of a small number, or the token of a large one. A context
  // without a table zeroes any state that meets it.
  static void set_entries(const Table& table, std::uint32_t* slot) {
    std::uint32_t* const end = slot + kTotal;
    for (int token = 0; token < table.size(); ++token) {
      const int payload = token < kFirstLargeToken ? leading_part(token) : token;
      std::iota(slot, slot + table.frequency(token), table_entry(table, token, 0, payload));
      slot += table.frequency(token);
    }
    std::fill(slot, end, 0);
  }

  Parts parts_;
  std::unique_ptr<std::uint32_t[]> entries_;
  std::size_t max_read_;
  Bytes last_words_;
  Bytes spill_;
  std::size_t spilled_bits_ = 0;
};

}  // namespace qcodec::lanes
