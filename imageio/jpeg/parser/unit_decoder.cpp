#include "imageio/jpeg/parser/unit_decoder.h"

#include <algorithm>
#include <bit>
#include <span>
#include <utility>

#include "imageio/streams/jpeg/bands.h"

namespace qcodec::jpeg {

namespace {

constexpr int kMaxDcSize = 11;
constexpr int kMaxAcSize = 10;

// The next bit of each coefficient in `known`.
void take_corrections(BitCursor& cursor, Block& block, Mask known, int shift) {
  for (; known != 0; known &= known - 1) {
    std::int16_t& value = block[kNaturalOrder[std::countr_zero(known)]];
    cursor.refill();
    const int step = static_cast<int>(cursor.take(1)) << shift;
    value += value < 0 ? -step : step;
  }
}

std::uint32_t take_run(BitCursor& cursor, int size) { return (1U << size) + cursor.take(size); }

}  // namespace

UnitDecoder::UnitDecoder(const Scan& scan) : scan_(scan) {
  for (const ScanComponent& component : scan.components) {
    if (scan.uses_dc_tables()) dc_tables_.emplace_back(component.dc_table);
    if (scan.uses_ac_tables()) ac_tables_.emplace_back(component.ac_table);
  }
}

void UnitDecoder::start(const Stretch& stretch, Slab& slab, ScanPass& pass) {
  stretch_ = &stretch;
  slab_ = &slab;
  pass_ = &pass;
  pass.last_dc = last_dc_;
  pass.blocks_left_of_run = run_;
  needless_zeros_ = 0;
}

void UnitDecoder::restart() {
  last_dc_ = {};
  run_ = 0;
}

void UnitDecoder::finish() {
  ScanPass& pass = *pass_;
  for (const Run& run : pass.odd_runs) pass.longest_run = std::max(pass.longest_run, run.length);
  const BlockPlane& plane = slab_->planes[stretch_->blocks[0].plane];
  std::erase_if(pass.odd_runs, [&](const Run& run) {
    const std::uint32_t enough = std::min(pass.longest_run, run.length + 1);
    return usual_run(*stretch_, plane, run.block, enough) == run.length;
  });
}

// `written` runs of zeros followed the block's last value, and there was room for `possible`.
void UnitDecoder::note_zero_runs(std::uint32_t number, int written, int possible) {
  if (written == std::min(needless_zeros_, possible)) return;
  needless_zeros_ = written == possible ? NeedlessZeros::kAll : written;
  pass_->needless_zeros.push_back({number, needless_zeros_});
}

inline bool UnitDecoder::take_dc(BitCursor& cursor, int slot, int shift, std::int16_t& dc) {
  cursor.refill();
  const int size = dc_tables_[slot].take_symbol(cursor);
  if (size > kMaxDcSize) return false;
  last_dc_[slot] += cursor.take_value(size);
  const int value = last_dc_[slot] * (1 << shift);
  if (value < -kMaxDc || value > kMaxDc) return false;
  dc = static_cast<std::int16_t>(value);
  return true;
}

inline bool UnitDecoder::take_ac(BitCursor& cursor, const HuffmanDecoder& table, BlockPlane& plane,
                                 std::uint32_t place, std::uint32_t number) {
  cursor.refill();
  int symbol = table.take_symbol(cursor);
  if (symbol == kEndOfBlock && needless_zeros_ == 0) return true;

  plane.place[place] = plane.busy.size();
  Block& block = plane.busy.emplace_back();
  int k = 1;
  int after_values = 1;
  while (symbol != kEndOfBlock) {
    const int size = symbol & 15;
    k += symbol >> 4;
    if (k > 63) return false;
    if (size != 0 && size <= kMaxAcSize) [[likely]] {
      block[kNaturalOrder[k]] = static_cast<std::int16_t>(cursor.take_value(size));
      after_values = k + 1;
    } else if (symbol != kZeroRun) {
      return false;
    }
    if (++k > 63) break;
    cursor.refill();
    symbol = table.take_symbol(cursor);
  }
  if (k == after_values && needless_zeros_ == 0) return true;

  note_zero_runs(number, (k - after_values) / 16, (64 - after_values) / 16);
  if (after_values == 1) {
    plane.busy.pop_back();
    plane.place[place] = BlockPlane::kFlat;
  }
  return true;
}

bool UnitDecoder::take_first_values(BitCursor& cursor, Block& block, std::uint32_t number) {
  int k = scan_.band_first;
  int after_values = k;
  for (; k <= scan_.band_last; ++k) {
    cursor.refill();
    const int symbol = ac_tables_[0].take_symbol(cursor);
    const int size = symbol & 15;
    if (size == 0 && symbol != kZeroRun) {
      run_ = take_run(cursor, symbol >> 4);
      break;
    }
    k += symbol >> 4;
    if (k > scan_.band_last || size + scan_.shift > kMaxAcSize) return false;
    if (size == 0) continue;
    block[kNaturalOrder[k]] =
        static_cast<std::int16_t>(cursor.take_value(size) * (1 << scan_.shift));
    after_values = k + 1;
  }
  note_zero_runs(number, (k - after_values) / 16, (scan_.band_last + 1 - after_values) / 16);
  return true;
}

bool UnitDecoder::take_refinement(BitCursor& cursor, Block& block, std::uint32_t number) {
  const Mask band = places(scan_.band_first, scan_.band_last);
  Mask known = reaching(block, 0) & band;
  Mask unknown = band & ~known;
  Mask after_values = unknown;
  int zero_runs = 0;
  const bool has_symbols = run_ == 0;
  while (run_ == 0 && (known | unknown) != 0) {
    cursor.refill();
    const int symbol = ac_tables_[0].take_symbol(cursor);
    const int size = symbol & 15;
    if (size == 0 && symbol != kZeroRun) {
      run_ = take_run(cursor, symbol >> 4);
      break;
    }
    for (int zeros = symbol >> 4; zeros > 0; --zeros) unknown &= unknown - 1;
    if (size > 1 || unknown == 0) return false;
    const int place = std::countr_zero(unknown);
    const Mask later = places_from(place + 1);
    block[kNaturalOrder[place]] =
        static_cast<std::int16_t>(cursor.take_value(size) * (1 << scan_.shift));
    take_corrections(cursor, block, known & ~later, scan_.shift);
    known &= later;
    unknown &= later;
    zero_runs = size == 0 ? zero_runs + 1 : 0;
    if (size != 0) after_values = unknown;
  }
  if (has_symbols) note_zero_runs(number, zero_runs, std::popcount(after_values) / 16);
  take_corrections(cursor, block, known, scan_.shift);
  return true;
}

// Works on a copy, since the block must not change unless its code is sound.
bool UnitDecoder::take_band(BitCursor& cursor, BlockPlane& plane, std::uint32_t place,
                            std::uint32_t number) {
  std::uint32_t& busy = plane.place[place];
  Block block = busy == BlockPlane::kFlat ? Block{} : plane.busy[busy];
  const bool starts_afresh = run_ == 0;
  const bool sound = scan_.kind == ScanKind::refine_ac ? take_refinement(cursor, block, number)
                                                       : take_first_values(cursor, block, number);
  if (!sound || cursor.has_run_out()) return false;
  if (busy != BlockPlane::kFlat) {
    plane.busy[busy] = block;
  } else if (block != Block{}) {
    busy = plane.busy.size();
    plane.busy.push_back(block);
  }
  if (run_ == 0) return true;
  if (starts_afresh) pass_->odd_runs.push_back({number, run_});
  --run_;
  return true;
}

template <ScanKind kKind>
bool UnitDecoder::take_block(BitCursor& cursor, const UnitBlock& member, std::uint32_t place,
                             std::uint32_t number) {
  BlockPlane& plane = slab_->planes[member.plane];
  if constexpr (kKind == ScanKind::sequential) {
    return take_dc(cursor, member.slot, 0, plane.dc[place]) &&
           take_ac(cursor, ac_tables_[member.slot], plane, place, number);
  } else if constexpr (kKind == ScanKind::first_dc) {
    return take_dc(cursor, member.slot, scan_.shift, plane.dc[place]);
  } else if constexpr (kKind == ScanKind::refine_dc) {
    cursor.refill();
    plane.dc[place] = static_cast<std::int16_t>(plane.dc[place] | cursor.take(1) << scan_.shift);
    return true;
  } else {
    if (run_ == 0 || (kKind == ScanKind::refine_ac && plane.place[place] != BlockPlane::kFlat))
      return take_band(cursor, plane, place, number);
    --run_;
    return true;
  }
}

// A DC may stay, since any value will do for a unit that has no code.
void UnitDecoder::undo(std::uint32_t unit) {
  std::vector<NeedlessZeros>& changes = pass_->needless_zeros;
  while (!changes.empty() && changes.back().block >= unit * stretch_->blocks.size())
    changes.pop_back();
  needless_zeros_ = changes.empty() ? 0 : changes.back().most;
  if (scan_.kind != ScanKind::sequential) return;
  for (const UnitBlock& member : stretch_->blocks) {
    BlockPlane& plane = slab_->planes[member.plane];
    std::uint32_t& busy =
        plane.place[member.place(unit / scan_.units_across, unit % scan_.units_across)];
    if (std::exchange(busy, BlockPlane::kFlat) != BlockPlane::kFlat) plane.busy.pop_back();
  }
}

template <ScanKind kKind>
bool UnitDecoder::decode_as(BitCursor& cursor, std::uint32_t& unit, std::uint32_t end,
                            const std::uint8_t* limit) {
  const std::uint32_t across = scan_.units_across;
  const std::span<const UnitBlock> members = stretch_->blocks;
  std::uint32_t row = unit / across;
  std::uint32_t column = unit % across;
  std::uint32_t number = unit * members.size();
  for (BitCursor ahead = cursor; unit < end && ahead.next <= limit; ++unit) {
    for (const UnitBlock& member : members) {
      if (take_block<kKind>(ahead, member, member.place(row, column), number++) &&
          !ahead.has_run_out()) [[likely]] {
        continue;
      }
      fault_ = BitCursor(ahead).first_untouched();
      undo(unit);
      return false;
    }
    cursor = ahead;
    if (++column == across) column = 0, ++row;
  }
  return true;
}

bool UnitDecoder::decode(BitCursor& cursor, std::uint32_t& unit, std::uint32_t end,
                         const std::uint8_t* limit) {
  switch (scan_.kind) {
    case ScanKind::sequential:
      return decode_as<ScanKind::sequential>(cursor, unit, end, limit);
    case ScanKind::first_dc:
      return decode_as<ScanKind::first_dc>(cursor, unit, end, limit);
    case ScanKind::refine_dc:
      return decode_as<ScanKind::refine_dc>(cursor, unit, end, limit);
    case ScanKind::first_ac:
      return decode_as<ScanKind::first_ac>(cursor, unit, end, limit);
    case ScanKind::refine_ac:
      return decode_as<ScanKind::refine_ac>(cursor, unit, end, limit);
  }
  return false;
}

}  // namespace qcodec::jpeg
