#pragma once

// T.81's Huffman decoder (F.2.2 and G.2). It accepts only what scan_writer.cpp can write again, and
// notes in the pass what choices the encoder made.

#include <cstdint>
#include <vector>

#include "imageio/jpeg/parser/code_reader.h"
#include "imageio/streams/jpeg/pass.h"

namespace qcodec::jpeg {

class UnitDecoder {
 public:
  explicit UnitDecoder(const Scan& scan);

  // Starts a stretch, and records in `pass` what carries over into it. All three must last until
  // it is finished.
  void start(const Stretch& stretch, Slab& slab, ScanPass& pass);

  // Decodes from `unit` to `end`, or until the cursor has passed `limit`. Returns false at a unit
  // that is not sound, leaving `unit`, the cursor and the slab as they were before it.
  bool decode(BitCursor& cursor, std::uint32_t& unit, std::uint32_t end, const std::uint8_t* limit);

  // Where the cursor was when a unit proved not to be sound.
  const std::uint8_t* fault() const { return fault_; }

  void restart();

  // Drops from the pass the runs that a writer can foresee.
  void finish();

 private:
  template <ScanKind kKind>
  bool decode_as(BitCursor& cursor, std::uint32_t& unit, std::uint32_t end,
                 const std::uint8_t* limit);
  template <ScanKind kKind>
  bool take_block(BitCursor& cursor, const UnitBlock& member, std::uint32_t place,
                  std::uint32_t number);
  bool take_dc(BitCursor& cursor, int slot, int shift, std::int16_t& dc);
  bool take_ac(BitCursor& cursor, const HuffmanDecoder& table, BlockPlane& plane,
               std::uint32_t place, std::uint32_t number);
  bool take_band(BitCursor& cursor, BlockPlane& plane, std::uint32_t place, std::uint32_t number);
  bool take_first_values(BitCursor& cursor, Block& block, std::uint32_t number);
  bool take_refinement(BitCursor& cursor, Block& block, std::uint32_t number);
  void note_zero_runs(std::uint32_t number, int written, int possible);
  void undo(std::uint32_t unit);

  const Scan& scan_;
  std::vector<HuffmanDecoder> dc_tables_;
  std::vector<HuffmanDecoder> ac_tables_;
  const Stretch* stretch_ = nullptr;
  Slab* slab_ = nullptr;
  ScanPass* pass_ = nullptr;

  std::array<int, kMaxComponents> last_dc_{};
  std::uint32_t run_ = 0;  // Blocks that the last end-of-band code still covers.
  int needless_zeros_ = 0;
  const std::uint8_t* fault_ = nullptr;
};

}  // namespace qcodec::jpeg
