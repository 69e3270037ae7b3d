// The vector steps of `lanes`. Highway compiles this header once for each target.
//
// A step's kLanes lanes are coded in groups of one vector, lowest first. Words enter and leave the
// stream in the order of their lanes, so the code string does not depend on the vectors' width.

#if defined(QCODEC_LANE_CODER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef QCODEC_LANE_CODER_INL_H
#undef QCODEC_LANE_CODER_INL_H
#else
#define QCODEC_LANE_CODER_INL_H
#endif

#include <hwy/highway.h>

#include "codec/compiler.h"
#include "codec/lane_stream.h"

// Marks a large stage of a vector loop. Inlining those is what makes the loop fast, but with
// sanitizers or emulated vectors every copy takes minutes to compile.
#undef QCODEC_STAGE
#if HWY_IS_DEBUG_BUILD || defined(__SANITIZE_ADDRESS__) || HWY_TARGET == HWY_EMU128 || \
    HWY_TARGET == HWY_SCALAR
#define QCODEC_STAGE inline HWY_NOINLINE
#else
#define QCODEC_STAGE HWY_INLINE
#endif

HWY_BEFORE_NAMESPACE();
namespace qcodec::lanes::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using IntTag = hn::CappedTag<std::int32_t, 16>;
using Vector = hn::Vec<IntTag>;
using Mask = hn::Mask<IntTag>;
inline constexpr IntTag kInts;
inline constexpr hn::RebindToUnsigned<IntTag> kUnsigned;
inline constexpr hn::RebindToFloat<IntTag> kFloats;
inline constexpr hn::Rebind<std::uint16_t, IntTag> kWords;
inline constexpr int kGroupLanes = static_cast<int>(hn::MaxLanes(kInts));
inline constexpr int kGroups = kLanes / kGroupLanes;

HWY_INLINE Vector all(std::int32_t value) { return hn::Set(kInts, value); }

// The same, for a constant in a long loop. With AVX-512, GCC would broadcast it from a scalar
// register at every use, unless it cannot see the value.
HWY_INLINE Vector hoisted(std::int32_t value) {
  Vector vector = all(value);
#if HWY_ARCH_X86 && HWY_COMPILER_GCC_ACTUAL && HWY_TARGET <= HWY_AVX3
  QCODEC_HIDE_VECTOR_CONSTANT(vector.raw, value);
#endif
  return vector;
}

HWY_INLINE Vector load(const Values& values, int group) {
  return hn::Load(kInts, &values[group * kGroupLanes]);
}

HWY_INLINE void store(Vector vector, Values& values, int group) {
  hn::Store(vector, kInts, &values[group * kGroupLanes]);
}

HWY_INLINE Vector load_words(const void* words) {
#if HWY_TARGET == HWY_SCALAR
  return all(load_little_endian<std::uint16_t>(static_cast<const std::uint8_t*>(words)));
#else
  const hn::Repartition<std::uint8_t, decltype(kWords)> bytes;  // These need no alignment.
  const auto loaded = hn::LoadU(bytes, static_cast<const std::uint8_t*>(words));
  return hn::PromoteTo(kInts, hn::BitCast(kWords, loaded));
#endif
}

// Of each lane, the low half.
HWY_INLINE void store_words(Vector vector, std::uint16_t* words) {
  hn::StoreU(hn::TruncateTo(kWords, hn::BitCast(kUnsigned, vector)), kWords, words);
}

// Fills with zeros.
template <int Bits>
HWY_INLINE Vector shift_down(Vector vector) {
  return hn::BitCast(kInts, hn::ShiftRight<Bits>(hn::BitCast(kUnsigned, vector)));
}

HWY_INLINE Vector shift_down(Vector vector, Vector bits) {
  return hn::BitCast(kInts, hn::BitCast(kUnsigned, vector) >> hn::BitCast(kUnsigned, bits));
}

template <int Shift, int Bits>
HWY_INLINE Vector field(Vector vector) {
  return shift_down<Shift>(vector) & hoisted((1 << Bits) - 1);
}

HWY_INLINE unsigned mask_bits(Mask mask) {
  std::array<std::uint8_t, 8> bytes;
  hn::StoreMaskBits(kInts, mask, bytes.data());
  return kGroupLanes > 8 ? load_little_endian<std::uint16_t>(bytes.data()) : bytes[0];
}

// Replaces each chosen lane by `change` of it, lowest first.
template <typename Change>
HWY_INLINE Vector change_lanes(Vector vector, Mask chosen, Change change) {
  if (HWY_LIKELY(hn::AllFalse(kInts, chosen))) return vector;
  Values values;
  store(vector, values, 0);
  for (unsigned bits = mask_bits(chosen); bits != 0; bits &= bits - 1) {
    std::int32_t& value = values[std::countr_zero(bits)];
    value = change(value);
  }
  return load(values, 0);
}

// `compress` moves the chosen lanes to the front, and `expand` moves them back.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3

HWY_INLINE Vector compress(Vector vector, Mask chosen) { return hn::Compress(vector, chosen); }

HWY_INLINE Vector expand(Vector vector, Mask chosen) {
  return Vector{_mm512_maskz_expand_epi32(chosen.raw, vector.raw)};
}

#elif HWY_TARGET == HWY_SCALAR

HWY_INLINE Vector compress(Vector vector, Mask /*chosen*/) { return vector; }
HWY_INLINE Vector expand(Vector vector, Mask /*chosen*/) { return vector; }

#else

template <bool Expanding>
HWY_INLINE Vector permute(Vector vector, Mask chosen) {
  alignas(64) static constexpr auto kSources = [] {
    std::array<std::array<std::int32_t, kGroupLanes>, 1 << kGroupLanes> sources{};
    for (int bits = 0; bits < 1 << kGroupLanes; ++bits) {
      for (int lane = 0, rank = 0; lane < kGroupLanes; rank += bits >> lane++ & 1) {
        sources[bits][Expanding ? lane : rank] = Expanding ? rank : lane;
      }
    }
    return sources;
  }();
  return hn::TableLookupLanes(vector, hn::SetTableIndices(kInts, &kSources[mask_bits(chosen)][0]));
}

HWY_INLINE Vector compress(Vector vector, Mask chosen) { return permute<false>(vector, chosen); }
HWY_INLINE Vector expand(Vector vector, Mask chosen) { return permute<true>(vector, chosen); }

#endif

// Records a known count of steps.
class Encoder {
 public:
  static constexpr bool kDecoding = false;

  Encoder(Recording& recording, int steps)
      : recording_(recording), next_(recording.extend(steps)) {}

  static HWY_INLINE Vector prepare(int /*group*/, Vector context) { return context; }

  QCODEC_STAGE Vector code(int /*group*/, Vector context, Vector number) {
    const Vector symbol =
        change_lanes(number, number > hoisted(kMinLarge - 1),
                     [&recording = recording_](int n) { return recording.spill(n); });
    static_assert(Recording::kContextSymbols == 256 + 32);
    store_words(hn::ShiftLeft<8>(context) + hn::ShiftLeft<5>(context) + symbol, next_);
    next_ += kGroupLanes;
    return number;
  }

  void finish() {}

 private:
  Recording& recording_;
  std::uint16_t* next_;
};

// Decodes at most as many steps as the playback allows at a time.
class Decoder {
 public:
  static constexpr bool kDecoding = true;

  Decoder(Playback& playback, int /*steps*/)
      : playback_(playback),
        entries_(playback.entries()),
        first_(playback.words()),
        next_(first_) {}

  struct Prepared {
    Vector entries;
  };

  // Fetching the table entries is slow, and need not wait for the groups before.
  QCODEC_STAGE Prepared prepare(int group, Vector context) const {
    const Vector slot = field<0, kPrecision>(load(playback_.states(), group));
    const Vector index = hn::ShiftLeft<kPrecision>(context) | slot;
    return {hn::BitCast(kInts, hn::GatherIndex(kUnsigned, entries_, index))};
  }

  HWY_INLINE Vector code(int group, Vector context, Vector ignored) {
    return code(group, prepare(group, context), ignored);
  }

  QCODEC_STAGE Vector code(int group, const Prepared& prepared, Vector /*ignored*/) {
    const Vector entry = prepared.entries;
    Vector state = load(playback_.states(), group);
    const Vector bits = field<kPlainShift, 3>(entry);
    const Vector payload = field<kPayloadShift, 8>(entry);
    state = shift_down<kPrecision>(state);
    const Vector number = (payload << bits) | hn::AndNot(hoisted(-1) << bits, state);
    state = shift_down(state, bits) * shift_down<kFrequencyShift>(entry);
    store(refill(state + field<0, kOffsetBits>(entry)), playback_.states(), group);
    return change_lanes(number, payload > hoisted(kDirectTokens - 1),
                        [&playback = playback_](int token) { return playback.unspill(token); });
  }

  void finish() { playback_.consume(next_ - first_); }

 private:
  HWY_INLINE Vector refill(Vector state) {
    const Mask low = state < hoisted(kMinState);
    const Vector words = expand(load_words(next_), low);
    next_ += 2 * hn::CountTrue(kInts, low);
    return hn::IfThenElse(low, hn::ShiftLeft<16>(state) | words, state);
  }

  Playback& playback_;
  const std::uint32_t* entries_;
  const std::uint8_t* first_;
  const std::uint8_t* next_;
};

// The inverse of Decoder::code, on a vector whose lanes are reversed. Words go before `words`.
QCODEC_STAGE Vector push(Vector state, Vector entry, std::uint16_t*& words) {
  const Vector frequency = shift_down<kFrequencyShift>(entry);
  const Vector bits = field<kPlainShift, 3>(entry);
  const Mask high = state > (frequency << (all(31 - kPrecision) - bits)) - all(1);
  store_words(hn::Reverse(kInts, compress(state, high)), words - kGroupLanes);
  words -= hn::CountTrue(kInts, high);
  state = hn::IfThenElse(high, shift_down<16>(state), state);

  // The quotient is below 2^21, so floating point finds it to within a half, however it rounds.
  // Aim low and correct in integers. The next step waits for the state, but not for the division.
  const auto reciprocal = hn::Set(kFloats, 1.0F) / hn::ConvertTo(kFloats, frequency);
  const Vector quotient = hn::ConvertTo(
      kInts, hn::MulSub(hn::ConvertTo(kFloats, state), reciprocal, hn::Set(kFloats, 0.5F)));
  const Mask short_by_one = quotient * frequency < state - (frequency - all(1));

  // Each unit of the quotient leaves the remainder, and goes above the slot and the plain bits.
  const Vector unit = (all(kTotal) << bits) - frequency;
  const Vector low =
      hn::ShiftLeft<kPrecision>(field<kPayloadShift, 8>(entry)) | field<0, kOffsetBits>(entry);
  const Vector sum = quotient * unit + (state + low);
  return hn::IfThenElse(short_by_one, sum + unit, sum);
}

// The table entries of a step's symbols, last lane first. These loads run beside the vector work on
// earlier steps, which a gather would hold up.
HWY_INLINE void look_up(const std::uint32_t* table, const std::uint16_t* symbols, Values& entries) {
  QCODEC_UNROLL(32)
  for (int lane = 0; lane < kLanes; ++lane) {
    // Or the compiler assembles vectors, which takes longer.
    entries[lane] = static_cast<std::int32_t>(computed_here(table[symbols[kLanes - 1 - lane]]));
  }
}

// Codes what was recorded, last symbol first. No symbol gives more than a word, so the words can
// take the symbols' place.
inline void encode(Recording& recording, FieldWriter& fields) {
  std::vector<Table> tables = recording.fit_tables();
  const std::uint32_t* const table = recording.entries();
  const std::span<std::uint16_t> symbols = recording.symbols();
  std::uint16_t* const end = symbols.data() + symbols.size();
  std::uint16_t* words = end;
  Vector states[kGroups];
  for (Vector& state : states) state = all(kMinState);
  // A vector cannot load what scalar stores have yet to finish, so they run two steps ahead.
  constexpr std::ptrdiff_t kAhead = 2;
  std::array<Values, 2 * kAhead> entries;
  const auto entries_of = [&](std::size_t step) -> Values& {
    return entries[step % entries.size()];
  };
  const std::ptrdiff_t steps = std::ssize(symbols) / kLanes;
  for (std::ptrdiff_t step = steps - 1 + kAhead; step >= 0; --step) {
    if (step >= kAhead)
      look_up(table, &symbols[(step - kAhead) * kLanes], entries_of(step - kAhead));
    if (step >= steps) continue;
    QCODEC_UNROLL(4)
    for (int group = 0; group < kGroups; ++group) {
      states[group] = push(states[group], load(entries_of(step), group), words);
    }
  }
  Values last_states;
  for (int group = 0; group < kGroups; ++group) store(states[group], last_states, group);
  std::ranges::reverse(last_states);
  const ByteView word_bytes(reinterpret_cast<std::uint8_t*>(words), 2 * (end - words));
  recording.write(tables, last_states, word_bytes, fields);
}

}  // namespace qcodec::lanes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
