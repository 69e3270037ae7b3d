#pragma once

// Data and zlib streams for tests.

#include <cstddef>

#include "codec/bytes.h"

namespace qcodec::deflate {

struct ZlibOptions {
  int level = 6;
  int window_bits = 15;
  int memory_level = 8;
  int strategy = 0;
  int flush = 0;  // After each piece.
  std::size_t piece = 1000;
  bool finish = true;
};

Bytes zlib_stream(ByteView data, const ZlibOptions& options = {});
Bytes libdeflate_stream(ByteView data, int level);

// By turns like a filtered photograph, blank paper, text and noise.
Bytes varied_data(std::size_t size);

}  // namespace qcodec::deflate
