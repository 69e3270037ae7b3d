#include "models/jpeg/batch.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "codec/bytes.h"
#include "codec/compiler.h"
#include "models/jpeg/kernels.h"

namespace qcodec::jpeg {
namespace {

// The active blocks by seat, as an encoder reads them.
class BlockSource {
 public:
  BlockSource(const BlockPlane& plane, const Canvas& canvas) : entries_(new Entry[canvas.seats()]) {
    static constexpr Block kZeros{};
    for (const std::uint32_t index : canvas.active()) {
      const std::uint32_t place = plane.place[index];
      const Block& block = place == BlockPlane::kFlat ? kZeros : plane.busy[place];
      entries_[canvas.seat_of(index)] = {&block, plane.dc[index], last_rank(block)};
    }
  }

  void begin_batch(std::uint32_t /*end*/) {}

  // Returns the lanes that have only zeros left.
  LaneSet read(const Step& step, const Group& group, int lanes, View& view) const {
    LaneSet ends = 0;
    std::array<const Block*, kGroupSize> blocks;
    for (int lane = 0; lane < lanes; ++lane) {
      const Entry& entry = entries_[group.seat[lane]];
      blocks[lane] = entry.block;
      ends |= LaneSet{entry.last_rank < step.first} << lane;
      if (step.first != 0) continue;
      view.coefficients[0].value[lane] = entry.dc;
      for (const int i : {0, 32, 63}) prefetch(&(*entry.block)[i]);
    }
    for (int i = 0; step.first != 0 && i < step.count; ++i) {
      const int index = kScan[step.first + i];
      Row& values = view.coefficients[i].value;
      for (int lane = 0; lane < lanes; ++lane) values[lane] = (*blocks[lane])[index];
    }
    return ends;
  }

  void write(const Step& /*step*/, const Group& /*group*/, int /*lanes*/, const View& /*view*/) {}

 private:
  struct Entry {
    const Block* block;
    std::int16_t dc;
    std::int16_t last_rank;  // Of a coefficient that is not 0.
  };

  // In a form that compilers vectorise.
  static std::int16_t last_rank(const Block& block) {
    static constexpr Block kWideRanks = [] {
      Block ranks{};
      for (int i = 0; i < 64; ++i) ranks[i] = kRanks[i];
      return ranks;
    }();
    std::int16_t last = 0;
    for (int i = 0; i < 64; ++i) {
      const std::int16_t rank = kWideRanks[i] & -(block[i] != 0);
      last = last > rank ? last : rank;
    }
    return last;
  }

  std::unique_ptr<Entry[]> entries_;
};

// The same, as a decoder writes them.
struct BlockSink {
  void begin_batch(std::uint32_t end) { blocks.resize(end); }

  static LaneSet read(const Step& /*step*/, const Group& /*group*/, int /*lanes*/, View& /*view*/) {
    return 0;
  }

  void write(const Step& step, const Group& group, int lanes, const View& view) {
    for (int i = 0; i < step.count; ++i) {
      const int index = kScan[step.first + i];
      const Row& values = view.coefficients[i].value;
      for (int lane = 0; lane < lanes; ++lane) blocks[group.seat[lane]][index] = values[lane];
    }
  }

  std::vector<Block> blocks;
};

// The live blocks of a batch keep to its first slots, so that the vectors stay full.
template <typename Blocks>
class Batch {
 public:
  Batch(Blocks& blocks, Canvas& canvas, const Design& design, ValueCoder& coder,
        VectorTarget target)
      : blocks_(blocks),
        canvas_(canvas),
        design_(design),
        coder_(coder),
        kernels_(Kernels::of(target)),
        groups_(divide_up<std::size_t>(std::min<std::size_t>(canvas.seats(), kBatchSize),
                                       kGroupSize)) {}

  void code_waves() {
    std::uint32_t seat = 0;
    for (const std::uint32_t end : canvas_.wave_ends()) {
      while (seat < end) {
        const int size = static_cast<int>(std::min<std::uint32_t>(end - seat, kBatchSize));
        blocks_.begin_batch(seat + size);
        code_batch(seat, size);
        seat += size;
      }
    }
  }

 private:
  void code_batch(std::uint32_t seat, int size) {
    const Quantisers& quantisers = canvas_.quantisers();
    int live = size;
    for (const Step& step : design_.steps) {
      int ends = 0;
      for (int slot = 0; slot < live; slot += kGroupSize) {
        Group& group = groups_[slot / kGroupSize];
        const int lanes = std::min(live - slot, kGroupSize);
        if (step.number == 0) {
          canvas_.open(seat + slot, lanes, group, opening_);
          kernels_.show_opening(lanes, design_, quantisers, opening_, group, view_);
        } else {
          kernels_.show(lanes, design_, step, quantisers, group, view_);
        }
        ends += std::popcount(ended_[slot / kGroupSize] = code_step(step, lanes, group));
      }
      if (ends != 0) close_gaps(live, live - ends, step.first);
      live -= ends;
    }
    for (int slot = 0; slot < live; ++slot) {
      canvas_.summarise(groups_[slot / kGroupSize], slot % kGroupSize, std::ssize(design_.steps));
    }
    for (int slot = 0; slot < size; slot += kGroupSize) {
      const int lanes = std::min(size - slot, kGroupSize);
      kernels_.paint(lanes, groups_[slot / kGroupSize], canvas_.guides_others(), painting_);
      canvas_.close(lanes, groups_[slot / kGroupSize], painting_);
    }
  }

  // Returns the lanes that have ended.
  LaneSet code_step(const Step& step, int lanes, Group& group) {
    LaneSet ends = blocks_.read(step, group, lanes, view_);
    if (!design_.weights.empty()) {
      kernels_.predict(lanes, design_, step, canvas_.quantisers(), group, view_);
    }
    ends =
        step.may_end ? coder_.code_ends(design_, step, group, view_, first_lanes(lanes), ends) : 0;
    for_each_lane(ends, [&](int lane) {
      group.end[lane] = step.first;
      canvas_.summarise(group, lane, step.number);
    });
    if (ends == first_lanes(lanes)) return ends;
    coder_.code_values(design_, step, group, view_, first_lanes(lanes) & ~ends);
    kernels_.absorb(lanes, step, canvas_.quantisers(), view_, group);
    blocks_.write(step, group, lanes, view_);
    return ends;
  }

  // The first gap takes the first live block beyond the slots that are left, and so on.
  void close_gaps(int before, int after, int known) {
    std::array<Exchange, kBatchSize> exchanges;
    std::size_t gaps = 0;
    std::size_t filled = 0;
    for (int slot = 0; slot < before; slot += kGroupSize) {
      const LaneSet ended = ended_[slot / kGroupSize];
      const LaneSet kept = first_lanes(std::clamp(after - slot, 0, kGroupSize));
      const LaneSet used = first_lanes(std::min(before - slot, kGroupSize));
      for_each_lane(ended & kept, [&](int lane) { exchanges[gaps++].ended = slot + lane; });
      for_each_lane(used & ~ended & ~kept,
                    [&](int lane) { exchanges[filled++].live = slot + lane; });
    }
    kernels_.exchange(std::span(exchanges).first(gaps), design_, known, groups_);
  }

  Blocks& blocks_;
  Canvas& canvas_;
  const Design& design_;
  ValueCoder& coder_;
  const Kernels& kernels_;
  std::vector<Group> groups_;
  std::array<LaneSet, kBatchSize / kGroupSize> ended_{};
  Opening opening_{};
  View view_{};
  Painting painting_{};
};

}  // namespace

void encode_blocks(const BlockPlane& plane, Canvas& canvas, const Design& design, ValueCoder& coder,
                   VectorTarget target) {
  BlockSource source(plane, canvas);
  std::make_unique<Batch<BlockSource>>(source, canvas, design, coder, target)->code_waves();
}

std::vector<Block> decode_blocks(Canvas& canvas, const Design& design, ValueCoder& coder,
                                 VectorTarget target) {
  BlockSink sink;
  sink.blocks.reserve(canvas.seats());
  std::make_unique<Batch<BlockSink>>(sink, canvas, design, coder, target)->code_waves();
  return std::move(sink.blocks);
}

}  // namespace qcodec::jpeg
