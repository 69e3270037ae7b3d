#include "models/bilevel/line_contexts.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "codec/bytes.h"
#include "codec/compiler.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/bilevel/line_contexts.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace qcodec::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using ByteLanes = hn::CappedTag<std::uint8_t, kPelBlock>;
using WordLanes = hn::CappedTag<std::uint16_t, kPelBlock / 2>;

// A stretch has one pel more than this at least. Shorter ones are quicker to code pel by pel.
constexpr int kUnchangedPels = 8;

// The results of `test(first lane)` over a block, with its first pel in the lowest bit.
template <typename Lanes, typename Test>
HWY_INLINE std::uint64_t block_mask(Lanes lanes, Test test) {
  std::uint64_t mask = 0;
  for (std::size_t i = 0; i < kPelBlock; i += hn::Lanes(lanes)) {
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(lanes, test(i), bits.data());
    mask |= load_little_endian<std::uint64_t>(bits.data()) << i;
  }
  return mask;
}

// A packed byte has its first pel on top, and a mask has it at the bottom. These load and store
// pels in the order of a packed row's bits.
#if HWY_TARGET == HWY_SCALAR
HWY_INLINE auto load_mirrored(const std::uint8_t* block, std::size_t i) {
  return hn::LoadU(ByteLanes(), block + (i ^ 7));
}
HWY_INLINE void store_mirrored(hn::Vec<ByteLanes> pels, std::uint8_t* block, std::size_t i) {
  hn::StoreU(pels, ByteLanes(), block + (i ^ 7));
}
#else
HWY_INLINE auto mirror(hn::Vec<ByteLanes> pels) {
  alignas(16) static constexpr std::uint8_t kOrder[] = {7,  6,  5,  4,  3,  2,  1, 0,
                                                        15, 14, 13, 12, 11, 10, 9, 8};
  return hn::TableLookupBytes(pels, hn::LoadDup128(ByteLanes(), kOrder));
}
HWY_INLINE auto load_mirrored(const std::uint8_t* block, std::size_t i) {
  return mirror(hn::LoadU(ByteLanes(), block + i));
}
HWY_INLINE void store_mirrored(hn::Vec<ByteLanes> pels, std::uint8_t* block, std::size_t i) {
  hn::StoreU(mirror(pels), ByteLanes(), block + i);
}
#endif

HWY_INLINE auto gather_byte(const std::uint8_t* const* taps, std::size_t x) {
  const ByteLanes lanes;
  auto byte = hn::LoadU(lanes, taps[7] + x);
  for (int bit = 6; bit >= 0; --bit) {
    byte = hn::Add(hn::Add(byte, byte), hn::LoadU(lanes, taps[bit] + x));
  }
  return byte;
}

void gather(const Taps& taps, BlockSet live, std::uint16_t* contexts) {
  const ByteLanes lanes;
  const auto sources = taps.pels;  // A copy, which the stores cannot alias.
  const auto gate_low = hn::Set(lanes, taps.gate & 0xFF);
  const auto gate_high = hn::Set(lanes, taps.gate >> 8);
  const auto gated_low = hn::Set(lanes, taps.gated & 0xFF);
  const auto gated_high = hn::Set(lanes, taps.gated >> 8);
  const auto gather_at = [&](std::size_t x) HWY_ATTR {
    const auto low = gather_byte(sources.data(), x);
    const auto high = gather_byte(sources.data() + 8, x);
    const auto gate_is_clear = [&](auto low_bits, auto high_bits) HWY_ATTR {
      const auto bits = hn::OrAnd(hn::And(low_bits, gate_low), high_bits, gate_high);
      return hn::VecFromMask(lanes, hn::Eq(bits, hn::Zero(lanes)));
    };
    const auto white = gate_is_clear(low, high);
    const auto black = gate_is_clear(hn::Not(low), hn::Not(high));
    const auto through_gate = [&](auto bits, auto gated) HWY_ATTR {
      return hn::AndNot(hn::And(white, gated), hn::OrAnd(bits, black, gated));
    };
    hn::StoreInterleaved2(through_gate(low, gated_low), through_gate(high, gated_high), lanes,
                          reinterpret_cast<std::uint8_t*>(contexts + x));
  };
  for (BlockSet after_gap = live & ~(live << 1); after_gap != 0; after_gap &= after_gap - 1) {
    contexts[kPelBlock * std::countr_zero(after_gap) - 1] = 0;
  }
  for (; live != 0; live &= live - 1) {
    const std::size_t first = kPelBlock * std::countr_zero(live);
    for (std::size_t i = 0; i < kPelBlock; i += hn::Lanes(lanes)) gather_at(first + i);
  }
}

// Which pels of a block differ from the one before.
template <typename Lanes, typename T>
HWY_INLINE std::uint64_t changes(Lanes lanes, const T* block) {
  return block_mask(lanes, [&](std::size_t i) HWY_ATTR {
    return hn::Ne(hn::LoadU(lanes, block + i), hn::LoadU(lanes, block + i - 1));
  });
}

// Dilates the changes by kUnchangedPels to the right, and lists where the result begins and ends.
int find_edges(const std::uint16_t* contexts, const std::uint8_t* pels, BlockSet live, int* edges) {
  int count = 0;
  std::array<std::uint64_t, 4> before{};  // The previous block, at each stage.
  for (; live != 0; live &= live - 1) {
    const int x = kPelBlock * std::countr_zero(live);
    std::uint64_t dilated = changes(WordLanes(), contexts + x);
    if (pels != nullptr) dilated |= changes(ByteLanes(), pels + x);
    for (int stage = 0, step = 1; step < kUnchangedPels; ++stage, step *= 2) {
      dilated |= dilated << step | std::exchange(before[stage], dilated) >> (64 - step);
    }
    std::uint64_t found = dilated ^ (dilated << 1 | std::exchange(before.back(), dilated) >> 63);

    // Writing more edges than there are costs less than a loop whose length cannot be predicted.
    int* next = edges + count;
    count += std::popcount(found);
    do {
      for (int i = 0; i < 6; ++i, found &= found - 1) {
        *next++ = computed_first(x + trailing_zeros(found | BlockSet{1} << 63));
      }
    } while (found != 0);
  }
  return count;
}

BlockSet unpack(const std::uint8_t* packed, int length, std::uint8_t* pels) {
  const ByteLanes lanes;
  BlockSet ink = 0;
  const auto unpack_block = [&](std::uint64_t word, std::size_t block) HWY_ATTR {
    ink |= BlockSet{word != 0} << block;
    for (std::size_t i = 0; i < kPelBlock; i += hn::Lanes(lanes)) {
      std::array<std::uint8_t, 8> bits{};
      store_little_endian(bits.data(), word >> i);
      const auto set = hn::LoadMaskBits(lanes, bits.data());
      store_mirrored(hn::IfThenElseZero(set, hn::Set(lanes, 1)), pels + block * kPelBlock, i);
    }
  };
  const std::size_t whole = length / kPelBlock;
  for (std::size_t block = 0; block < whole; ++block) {
    unpack_block(load_little_endian<std::uint64_t>(packed + 8 * block), block);
  }
  if (length % kPelBlock != 0) {
    std::uint64_t last = 0;
    std::memcpy(&last, packed + 8 * whole, divide_up(length % kPelBlock, 8));
    unpack_block(last, whole);
  }
  return ink;
}

BlockSet pack(const std::uint8_t* pels, int length, std::uint8_t* packed) {
  const ByteLanes lanes;
  BlockSet ink = 0;
  const auto pack_block = [&](std::size_t block) HWY_ATTR {
    const std::uint64_t word = block_mask(lanes, [&](std::size_t i) HWY_ATTR {
      return hn::Ne(load_mirrored(pels + block * kPelBlock, i), hn::Zero(lanes));
    });
    ink |= BlockSet{word != 0} << block;
    return word;
  };
  const std::size_t whole = length / kPelBlock;
  for (std::size_t block = 0; block < whole; ++block) {
    store_little_endian(packed + 8 * block, pack_block(block));
  }
  if (length % kPelBlock != 0) {
    const std::uint64_t last = pack_block(whole);
    std::memcpy(packed + 8 * whole, &last, divide_up(length % kPelBlock, 8));
  }
  return ink;
}

LineContexts::Kernels line_kernels() { return {gather, find_edges, unpack, pack}; }

}  // namespace
}  // namespace qcodec::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec {

namespace {

using HWY_NAMESPACE::kUnchangedPels;

alignas(kPelBlock) constexpr std::array<std::uint8_t, kMaxLinePels> kNoInk{};

}  // namespace

LineContexts::LineContexts(VectorTarget target)
    : target_(target), kernels_(QCODEC_VECTOR_VERSION(target, line_kernels)()) {}

void LineContexts::prepare(const Taps& taps, const std::uint8_t* pels, BlockSet live, int length) {
  std::uint16_t* const contexts = storage_->contexts.data() + kPelBlock;
  int* const edges = storage_->edges.data();
  int count = 0;
  contexts[0] = 0;
  live &= ~BlockSet{0} >> (64 - divide_up(length, kPelBlock));
  if (live != 0) {
    Taps sources = taps;
    std::ranges::replace(sources.pels, static_cast<const std::uint8_t*>(nullptr), kNoInk.data());
    kernels_.gather(sources, live, contexts);
    count = kernels_.find_edges(contexts, pels, live, edges);
  }

  // A group of changes ends a stretch, and its last begins the next. Only the end of the line can
  // cut a dilation short.
  if (count % 2 != 0) edges[count++] = length + kUnchangedPels;
  edges[count] = length;
  Stretch* stretch = storage_->stretches.data();
  *stretch = {0, std::min(edges[0], length)};
  for (int i = 1; i < count; i += 2) {
    *++stretch = {std::min(edges[i] - kUnchangedPels, length), std::min(edges[i + 1], length)};
  }
}

}  // namespace qcodec
#endif
