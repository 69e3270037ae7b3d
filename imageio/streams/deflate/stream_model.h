#pragma once

// The corrections of one stream, in both directions: its start, each block, and its end.

#include <array>
#include <cstdint>

#include "imageio/streams/deflate/code_model.h"
#include "imageio/streams/deflate/exact.h"
#include "imageio/streams/deflate/token_model.h"

namespace qcodec::deflate {

struct StreamStart {
  std::array<std::uint8_t, 2> zlib_header{};
  Settings settings;
};

struct StreamEnd {
  Ending ending = Ending::complete;
  int spare_bits = 0;
};

void code_start(DecisionCoder& coder, StreamStart& start);

class StreamModel {
 public:
  StreamModel(DecisionCoder& coder, const Settings& settings, ByteView data);

  // Comes before each block, and after the last one. Returns `more`.
  bool code_more(bool more);

  void code_block(Block& block, Trial& trial);
  void code_end(StreamEnd& end);

 private:
  // Flushes come in patterns, which the kind of the block before predicts.
  enum Kind { kCoded, kStored, kEmptyCoded, kEmptyStored, kKinds };

  bool code_extent(Block& block, bool stored);
  void code_contents(Block& block, bool full, Trial& trial);
  int code_spare_bits(int bits);

  DecisionCoder& coder_;
  Settings settings_;
  ByteView data_;
  TokenModel tokens_;
  CodeModel codes_;
  Position position_ = 0;
  bool finished_ = false;
  Kind last_kind_ = kCoded;
  std::array<Position, 2> last_size_{};

  Odds stops_;
  std::array<Odds, kKinds> empty_;
  std::array<std::array<Odds, kKinds>, 2> stored_;
  Odds takes_rest_;
  Odds full_;
  std::array<DifferenceOdds, 2> size_;
  Odds final_;
  Odds has_spare_bits_;
};

}  // namespace qcodec::deflate
