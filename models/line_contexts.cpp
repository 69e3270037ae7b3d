#include "models/line_contexts.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "codec/bytes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/line_contexts.cpp"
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

HWY_INLINE std::uint64_t reverse_bits_of_each_byte(std::uint64_t word) {
  word = (word & 0x0F0F0F0F0F0F0F0F) << 4 | (word >> 4 & 0x0F0F0F0F0F0F0F0F);
  word = (word & 0x3333333333333333) << 2 | (word >> 2 & 0x3333333333333333);
  return (word & 0x5555555555555555) << 1 | (word >> 1 & 0x5555555555555555);
}

HWY_INLINE auto gather_byte(const std::uint8_t* const* taps, std::size_t x) {
  const ByteLanes lanes;
  auto byte = hn::LoadU(lanes, taps[7] + x);
  for (int bit = 6; bit >= 0; --bit) {
    byte = hn::Add(hn::Add(byte, byte), hn::LoadU(lanes, taps[bit] + x));
  }
  return byte;
}

void gather(const Taps& sources, int begin, int end, std::uint16_t* above) {
  const ByteLanes lanes;
  const Taps taps = sources;  // A copy, which the stores cannot alias.
  for (std::size_t x = begin; x < static_cast<std::size_t>(end); x += hn::Lanes(lanes)) {
    hn::StoreInterleaved2(gather_byte(taps.data(), x), gather_byte(taps.data() + 8, x), lanes,
                          reinterpret_cast<std::uint8_t*>(above + x));
  }
}

// Which pels of a block differ from the one before.
template <typename Lanes, typename T>
HWY_INLINE std::uint64_t changes(Lanes lanes, const T* block) {
  return block_mask(lanes, [&](std::size_t i) HWY_ATTR {
    return hn::Ne(hn::LoadU(lanes, block + i), hn::LoadU(lanes, block + i - 1));
  });
}

// Smears each change over kUnchangedPels to the right, and lists where the smears begin and end.
int find_edges(const std::uint16_t* above, const std::uint8_t* pels, int begin, int end,
               int* edges) {
  int count = 0;
  std::array<std::uint64_t, 4> before{};  // The previous block, at each stage.
  for (int x = begin; x < end; x += kPelBlock) {
    std::uint64_t smear = changes(WordLanes(), above + x);
    if (pels != nullptr) smear |= changes(ByteLanes(), pels + x);
    for (int stage = 0, step = 1; step < kUnchangedPels; ++stage, step *= 2) {
      smear |= smear << step | std::exchange(before[stage], smear) >> (64 - step);
    }
    std::uint64_t found = smear ^ (smear << 1 | std::exchange(before[3], smear) >> 63);

    // Writing more edges than there are costs less than a loop whose length cannot be predicted.
    int* next = edges + count;
    count += std::popcount(found);
    do {
      for (int i = 0; i < 6; ++i, found &= found - 1) *next++ = x + std::countr_zero(found);
    } while (found != 0);
  }
  return count;
}

void unpack(const std::uint8_t* packed, int width, std::uint8_t* pels) {
  const ByteLanes lanes;
  const auto unpack_block = [&](std::uint64_t word, int x) HWY_ATTR {
    const std::uint64_t mask = reverse_bits_of_each_byte(word);
    for (std::size_t i = 0; i < kPelBlock; i += hn::Lanes(lanes)) {
      std::array<std::uint8_t, 8> bits{};
      store_little_endian(bits.data(), mask >> i);
      const auto ink = hn::LoadMaskBits(lanes, bits.data());
      hn::StoreU(hn::IfThenElseZero(ink, hn::Set(lanes, 1)), lanes, pels + x + i);
    }
  };
  int x = 0;
  for (; x + kPelBlock <= width; x += kPelBlock) {
    unpack_block(load_little_endian<std::uint64_t>(packed + x / 8), x);
  }
  if (x == width) return;
  std::uint64_t last = 0;
  std::memcpy(&last, packed + x / 8, (width - x + 7) / 8);
  unpack_block(last, x);
}

void pack(const std::uint8_t* pels, int width, std::uint8_t* packed) {
  const ByteLanes lanes;
  const auto block_at = [&](int x) HWY_ATTR {
    return block_mask(lanes, [&](std::size_t i) HWY_ATTR {
      return hn::Ne(hn::LoadU(lanes, pels + x + i), hn::Zero(lanes));
    });
  };
  int x = 0;
  for (; x + kPelBlock <= width; x += kPelBlock) {
    store_little_endian(packed + x / 8, reverse_bits_of_each_byte(block_at(x)));
  }
  if (x == width) return;
  const std::uint64_t last =
      reverse_bits_of_each_byte(block_at(x) & ((std::uint64_t{1} << (width - x)) - 1));
  std::memcpy(packed + x / 8, &last, (width - x + 7) / 8);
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
    : kernels_(QCODEC_VECTOR_VERSION(target, line_kernels)()),
      above_(kMaxLinePels + 2 * kPelBlock),
      edges_(kMaxLinePels / 4 + kPelBlock),
      stretches_(edges_.size() / 2) {}

void LineContexts::prepare(const Taps& taps, const std::uint8_t* pels, int begin, int end,
                           int length) {
  std::uint16_t* const above = above_.data() + kPelBlock;
  above[0] = 0;
  int count = 0;
  if (begin < end) {
    begin -= begin % kPelBlock;
    end = std::min(divide_up(end + kUnchangedPels + 1, kPelBlock) * kPelBlock, length);
    Taps sources;
    std::ranges::replace_copy(taps, sources.begin(), nullptr, kNoInk.data());
    above[begin - 1] = 0;
    kernels_.gather(sources, begin, end, above);
    count = kernels_.find_edges(above, pels, begin, end, edges_.data());
  }

  // A smear's start ends a stretch, and its last change begins the next. Only the end of the line
  // can cut a smear short.
  if (count % 2 != 0) edges_[count++] = length + kUnchangedPels;
  edges_[count] = length;
  Stretch* stretch = stretches_.data();
  *stretch = {0, std::min(edges_[0], length)};
  for (int i = 1; i < count; i += 2) {
    *++stretch = {std::min(edges_[i] - kUnchangedPels, length), std::min(edges_[i + 1], length)};
  }
}

}  // namespace qcodec
#endif
