// T.81's Huffman encoder (F.1.2 and G.1.2). Where it leaves an encoder a choice, the pass decides.

#include "imageio/streams/jpeg/scan_writer.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <optional>

#include "codec/compiler.h"
#include "imageio/streams/jpeg/bands.h"
#include "imageio/streams/jpeg/code_writer.h"

namespace qcodec::jpeg {

namespace {

// Writes the values at the `fresh` places, the first of which is `k` or later. Returns the place
// after the last.
template <bool kShifted>
int put_values(BitPen& pen, const HuffmanCodes& codes, const Block& block, Mask fresh, int k,
               int shift) {
  for (; fresh != 0; fresh &= fresh - 1) {
    const int place = std::countr_zero(fresh);
    int zeros = place - k;
    for (; zeros >= 16; zeros -= 16) pen.put(codes[kZeroRun]);
    const int value = block[kNaturalOrder[place]];
    pen.put_value(codes, zeros, kShifted ? value / (1 << shift) : value);
    k = place + 1;
  }
  return k;
}

// Writes up to `most` runs of zeros from place `k`, and returns the place after them.
int put_needless_zeros(BitPen& pen, const HuffmanCodes& codes, int most, int k, int last) {
  for (; most > 0 && k + 15 <= last; --most, k += 16) pen.put(codes[kZeroRun]);
  return k;
}

// A model leaves the busy blocks in an order of its own. Waiting for them took half the time.
QCODEC_ALWAYS_INLINE inline void fetch_ahead(const BlockPlane& plane, std::uint32_t place) {
  constexpr std::uint32_t kBlocksAhead = 24;
  if (place + kBlocksAhead >= plane.place.size()) return;
  const std::uint32_t busy = plane.place[place + kBlocksAhead];
  if (busy == BlockPlane::kFlat) return;
  const Block& block = plane.busy[busy];
  prefetch(&block.front());
  prefetch(&block[block.size() / 2]);
  prefetch(&block.back());
}

// The part of a block that a refinement has still to write.
class Refinement {
 public:
  Refinement(BitPen& pen, const Block& block, Mask band, int shift)
      : pen_(pen),
        block_(block),
        shift_(shift),
        known_(reaching(block, shift + 1) & band),
        unknown_(band & ~known_) {}

  void put_values(const HuffmanCodes& codes, int needless_zeros) {
    for (Mask fresh = reaching(block_, shift_) & unknown_; fresh != 0; fresh &= fresh - 1) {
      const int place = std::countr_zero(fresh);
      int zeros = std::popcount(unknown_ & ~places_from(place));
      for (; zeros >= 16; zeros -= 16) put_zero_run(codes);
      pen_.put(codes[zeros << 4 | 1]);
      pen_.put(block_[kNaturalOrder[place]] > 0, 1);
      correct_through(place);
    }
    for (; needless_zeros > 0 && std::popcount(unknown_) >= 16; --needless_zeros)
      put_zero_run(codes);
  }

  bool is_done() const { return (known_ | unknown_) == 0; }

  // The next bit of each coefficient up to `last` that was not 0 before.
  void correct_through(int last) {
    const Mask later = places_from(last + 1);
    for (Mask left = known_ & ~later; left != 0; left &= left - 1)
      pen_.put(std::abs(block_[kNaturalOrder[std::countr_zero(left)]]) >> shift_ & 1, 1);
    known_ &= later;
    unknown_ &= later;
  }

 private:
  void put_zero_run(const HuffmanCodes& codes) {
    pen_.put(codes[kZeroRun]);
    for (int i = 0; i < 15; ++i) unknown_ &= unknown_ - 1;
    correct_through(std::countr_zero(unknown_));
  }

  BitPen& pen_;
  const Block& block_;
  int shift_;
  Mask known_;
  Mask unknown_;
};

class StretchWriter {
 public:
  StretchWriter(const Slab& slab, const Stretch& stretch, const ScanPass& pass)
      : slab_(slab),
        stretch_(stretch),
        scan_(*stretch.scan),
        pass_(pass),
        pen_{buffer_.data(), pass.begun, static_cast<int>(std::bit_width(pass.begun)) - 1},
        last_dc_(pass.last_dc),
        run_(pass.blocks_left_of_run) {
    for (std::size_t slot = 0; slot < scan_.components.size(); ++slot) {
      if (scan_.uses_dc_tables()) dc_codes_[slot] = HuffmanCodes(scan_.components[slot].dc_table);
      if (scan_.uses_ac_tables()) ac_codes_[slot] = HuffmanCodes(scan_.components[slot].ac_table);
    }
  }

  Bytes write() {
    std::optional<Joint> last;
    for (const Joint& joint : pass_.joints) {
      write_until(joint.unit, last);
      join(last.emplace(joint));
    }
    write_until(stretch_.count, last);
    flush();
    return std::move(output_);
  }

 private:
  static constexpr std::size_t kFlushSize = 1 << 13;

  // With the joints that follow from the `last`.
  void write_until(std::uint32_t end, std::optional<Joint>& last) {
    while (last && scan_.interval > 0 && unit_ + scan_.interval < end) {
      last->advance(scan_.interval);
      write_units(last->unit);
      join(*last);
    }
    write_units(end);
  }

  void join(const Joint& joint) {
    const int missing = -pen_.held & 7;
    pen_.put(joint.padding & ((1 << missing) - 1), missing);
    flush();
    append(output_, joint.bytes);
    unit_ += joint.skipped;
    last_dc_ = {};
    run_ = 0;
  }

  void flush() {
    append_stuffed(output_, ByteView(buffer_).first(pen_.next - buffer_.data()));
    pen_.next = buffer_.data();
    if (output_.size() > scan_.size - pass_.offset) throw_damaged("a JPEG scan is too long");
  }

  void write_units(std::uint32_t end) {
    switch (scan_.kind) {
      case ScanKind::sequential:
        return write_units<ScanKind::sequential>(end);
      case ScanKind::first_dc:
        return write_units<ScanKind::first_dc>(end);
      case ScanKind::refine_dc:
        return write_units<ScanKind::refine_dc>(end);
      case ScanKind::first_ac:
        return write_units<ScanKind::first_ac>(end);
      case ScanKind::refine_ac:
        return write_units<ScanKind::refine_ac>(end);
    }
  }

  template <ScanKind kKind>
  void write_units(std::uint32_t end) {
    const std::uint32_t across = scan_.units_across;
    const std::span<const UnitBlock> members = stretch_.blocks;
    std::uint32_t row = unit_ / across;
    std::uint32_t column = unit_ % across;
    std::uint32_t block = unit_ * members.size();
    BitPen pen = pen_;
    for (std::uint32_t unit = unit_; unit < end; ++unit) {
      if (kKind == ScanKind::sequential && members.size() == 1 && next_change_ == UINT32_MAX) {
        const std::uint32_t most = std::min(end - unit, across - column) - 1;
        const std::uint32_t count = put_repeats(pen, members[0], row, column, most);
        unit += count;
        block += count;
        column += count;
      }
      for (const UnitBlock& member : members) {
        if (block >= next_change_) change_needless_zeros(block);
        const BlockPlane& plane = slab_.planes[member.plane];
        const std::uint32_t place = member.place(row, column);
        if constexpr (kKind == ScanKind::sequential) {
          fetch_ahead(plane, place);
          put_dc(pen, member.slot, plane.dc[place]);
          put_ac(pen, ac_codes_[member.slot], plane, plane.place[place]);
        } else if constexpr (kKind == ScanKind::first_dc) {
          put_dc(pen, member.slot, plane.dc[place] >> scan_.shift);
        } else if constexpr (kKind == ScanKind::refine_dc) {
          pen.put(plane.dc[place] >> scan_.shift & 1, 1);
        } else if (run_ > 0 && plane.place[place] == BlockPlane::kFlat) {
          --run_;
        } else {
          pen = put_band(pen, plane, plane.place[place], block);
        }
        ++block;
      }
      if (++column == across) column = 0, ++row;
      if (pen.next >= &buffer_[kFlushSize]) {
        pen_ = pen;
        flush();
        pen = pen_;
      }
    }
    pen_ = pen;
    unit_ = end;
  }

  // Most of a gray page is flat blocks like the one before, which all have one short code. Writes
  // as many as follow, up to `most`, and returns their count.
  std::uint32_t put_repeats(BitPen& pen, const UnitBlock& member, std::uint32_t row,
                            std::uint32_t column, std::uint32_t most) const {
    constexpr std::uint32_t kMostAtOnce = kMostBlockBytes / 4;  // Each has two codes of 16 bits.
    if (needless_zeros_ > 0 || member.across != 1) return 0;
    const BlockPlane& plane = slab_.planes[member.plane];
    const HuffmanCodes::Code same = dc_codes_[member.slot][0];
    const HuffmanCodes::Code ending = ac_codes_[member.slot][kEndOfBlock];
    const std::uint64_t bits = std::uint64_t{same.bits} << ending.length | ending.bits;
    const std::uint32_t first = member.place(row, column);
    const int dc = last_dc_[member.slot];
    std::uint32_t count = 0;
    for (most = std::min(most, kMostAtOnce); count < most; ++count) {
      if (plane.place[first + count] != BlockPlane::kFlat || plane.dc[first + count] != dc) break;
      fetch_ahead(plane, first + count);
      pen.put(bits, same.length + ending.length);
    }
    return count;
  }

  void change_needless_zeros(std::uint32_t block) {
    const std::vector<NeedlessZeros>& changes = pass_.needless_zeros;
    while (changes_made_ < changes.size() && changes[changes_made_].block <= block)
      needless_zeros_ = changes[changes_made_++].most;
    next_change_ = changes_made_ < changes.size() ? changes[changes_made_].block : UINT32_MAX;
  }

  void put_dc(BitPen& pen, int slot, int value) {
    pen.put_value(dc_codes_[slot], 0, value - last_dc_[slot]);
    last_dc_[slot] = value;
  }

  void put_ac(BitPen& pen, const HuffmanCodes& codes, const BlockPlane& plane,
              std::uint32_t place) const {
    int k = 1;
    if (place != BlockPlane::kFlat) {
      const Block& block = plane.busy[place];
      k = put_values<false>(pen, codes, block, reaching(block, 0) & places_from(1), k, 0);
    }
    if (put_needless_zeros(pen, codes, needless_zeros_, k, 63) <= 63) pen.put(codes[kEndOfBlock]);
  }

  BitPen put_band(BitPen pen, const BlockPlane& plane, std::uint32_t place, std::uint32_t unit) {
    static constexpr Block kZeros{};
    const Block& block = place == BlockPlane::kFlat ? kZeros : plane.busy[place];
    const Mask band = places(scan_.band_first, scan_.band_last);
    const HuffmanCodes& codes = ac_codes_[0];
    if (scan_.kind == ScanKind::refine_ac) {
      Refinement refinement(pen, block, band, scan_.shift);
      if (run_ == 0) {
        refinement.put_values(codes, needless_zeros_);
        if (!refinement.is_done()) start_run(pen, plane, unit);
      }
      refinement.correct_through(63);
    } else if (run_ == 0) {
      const int k = put_values<true>(pen, codes, block, reaching(block, scan_.shift) & band,
                                     scan_.band_first, scan_.shift);
      if (put_needless_zeros(pen, codes, needless_zeros_, k, scan_.band_last) <= scan_.band_last)
        start_run(pen, plane, unit);
    }
    if (run_ > 0) --run_;
    return pen;
  }

  void start_run(BitPen& pen, const BlockPlane& plane, std::uint32_t unit) {
    const bool is_odd =
        odd_runs_ < pass_.odd_runs.size() && pass_.odd_runs[odd_runs_].block == unit;
    run_ = is_odd ? pass_.odd_runs[odd_runs_++].length
                  : usual_run(stretch_, plane, unit, pass_.longest_run);
    const int size = static_cast<int>(std::bit_width(run_)) - 1;
    pen.put(ac_codes_[0][size << 4]);
    pen.put(run_ - (1U << size), size);
  }

  const Slab& slab_;
  const Stretch& stretch_;
  const Scan& scan_;
  const ScanPass& pass_;
  std::array<HuffmanCodes, kMaxComponents> dc_codes_;
  std::array<HuffmanCodes, kMaxComponents> ac_codes_;

  Bytes output_;
  std::array<std::uint8_t, kFlushSize + kMaxBlocksInMcu * kMostBlockBytes + 8> buffer_;
  BitPen pen_;

  std::uint32_t unit_ = 0;  // The next to be written.
  std::array<int, kMaxComponents> last_dc_;
  std::uint32_t run_;  // Blocks that the last end-of-band code still covers.
  int needless_zeros_ = 0;
  std::size_t changes_made_ = 0;
  std::uint32_t next_change_ = 0;
  std::size_t odd_runs_ = 0;  // How many have been written.
};

}  // namespace

Bytes write_stretch(const Slab& slab, const Stretch& stretch, const ScanPass& pass) {
  return StretchWriter(slab, stretch, pass).write();
}

}  // namespace qcodec::jpeg
