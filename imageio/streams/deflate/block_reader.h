#pragma once

#include <cstddef>
#include <cstdint>

#include "codec/bytes.h"
#include "imageio/streams/deflate/block.h"

namespace qcodec::deflate {

// Parses raw Deflate data a block at a time. A copy goes on from the same place.
class BlockReader {
 public:
  BlockReader(ByteView input, Position max_size) : input_(input), max_size_(max_size) {}

  // Returns false after the final block, or if the input ends before the next block does. Throws
  // Uncodable at bad data. If `data` is given, it must hold what earlier blocks stand for; it grows
  // to hold this block's bytes too, and perhaps beyond them.
  bool read(Block& block, Bytes* data = nullptr);

  // These describe the whole blocks read so far.
  bool finished() const { return finished_; }
  Position data_size() const { return position_; }
  std::size_t bytes_read() const { return divide_up<std::uint64_t>(bits_read_, 8); }
  int spare_bits() const;  // What the last of those bytes holds after them.

 private:
  ByteView input_;
  Position max_size_;
  std::uint64_t bits_read_ = 0;
  Position position_ = 0;
  bool finished_ = false;
};

}  // namespace qcodec::deflate
