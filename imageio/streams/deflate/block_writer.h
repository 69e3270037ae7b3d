#pragma once

#include <cstddef>
#include <cstdint>

#include "codec/bytes.h"
#include "imageio/streams/deflate/block.h"

namespace qcodec::deflate {

// Writes blocks exactly as they are described.
class BlockWriter {
 public:
  // The blocks follow `prefix`.
  BlockWriter(ByteView data, Bytes prefix);

  // Throws if the block's code lengths are those of no code.
  void write(const Block& block);

  std::size_t size() const { return size_; }

  // Fills up the last byte with `spare_bits`.
  Bytes finish(int spare_bits);

 private:
  ByteView data_;
  Bytes bytes_;  // Longer than `size_`.
  std::size_t size_;
  std::uint64_t pending_ = 0;  // Less than a byte.
  unsigned pending_count_ = 0;
};

}  // namespace qcodec::deflate
