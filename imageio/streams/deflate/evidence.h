#pragma once

#include <vector>

#include "imageio/streams/deflate/block.h"
#include "imageio/streams/deflate/settings.h"

namespace qcodec::deflate {

// What a stream's blocks reveal about its encoder. None of this is part of the format.
class Evidence {
 public:
  void add(const Block& block);

  // The settings that could have given those blocks, the likeliest first.
  std::vector<Settings> candidates(ByteView zlib_header, Position row_size) const;

  // For any stream at all.
  static Settings last_resort() { return {.method = Method::cheapest}; }

 private:
  Settings common_settings(ByteView zlib_header) const;
  std::vector<int> memory_levels() const;

  int min_length_ = kMaxLength;
  int max_distance_ = 0;
  bool far_triples_ = false;
  Position max_tokens_ = 0;  // In a block.
  Position last_flush_ = 0;
  bool match_crosses_flush_ = false;
};

}  // namespace qcodec::deflate
