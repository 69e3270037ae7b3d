#include "imageio/streams/deflate/stream_model.h"

#include <algorithm>

namespace qcodec::deflate {

namespace {

void code_zlib_header(DecisionCoder& coder, std::array<std::uint8_t, 2>& header) {
  constexpr int kDeflate = 8;
  const unsigned window = coder.bits(3, header[0] >> 4);
  const unsigned effort = coder.bits(2, header[1] >> 6);
  // The low five bits make the header a multiple of 31. With these fields they are never 0.
  const unsigned fields = window << 12 | kDeflate << 8 | effort << 6;
  const unsigned check = 31 - fields % 31;
  header = {static_cast<std::uint8_t>(fields >> 8), static_cast<std::uint8_t>(fields | check)};
}

}  // namespace

void code_start(DecisionCoder& coder, StreamStart& start) {
  code_zlib_header(coder, start.zlib_header);
  Settings& settings = start.settings;
  const auto code_field = [&](int& field, int bits, int min, int max) {
    field = min + static_cast<int>(coder.bits(bits, field - min));
    DecisionCoder::require(field <= max);
  };
  int method = static_cast<int>(settings.method);
  code_field(method, 3, 0, static_cast<int>(kLastMethod));
  settings.method = static_cast<Method>(method);
  const bool zlib_ng = settings.method == Method::zlib_ng;
  code_field(settings.level, 4, 1, zlib_ng ? Settings::kMaxZlibNgLevel : Settings::kMaxLevel);
  code_field(settings.window_bits, 3, Settings::kMinWindowBits, Settings::kMaxWindowBits);
  code_field(settings.memory_level, 4, 1, Settings::kMaxMemoryLevel);
  for (bool* flag : {&settings.filtered, &settings.far_triples, &settings.full_flush}) {
    *flag = coder.bits(1, *flag ? 1 : 0) != 0;
  }
  if (NumberOdds odds; zlib_ng) settings.piece_size = coder.number(odds, settings.piece_size);
}

StreamModel::StreamModel(DecisionCoder& coder, const Settings& settings, ByteView data)
    : coder_(coder),
      settings_(settings),
      data_(data),
      tokens_(coder, settings, data),
      codes_(coder,
             settings.method == Method::libdeflate ? TreeBuilder::queues : TreeBuilder::heap) {}

bool StreamModel::code_more(bool more) {
  if (finished_) return false;
  return position_ < data_.size() || !coder_.flag(stops_, !more);
}

void StreamModel::code_block(Block& block, Trial& trial) {
  if (coder_.decoding()) block.matches.clear();
  block.start = position_;
  const bool empty =
      position_ == data_.size() || coder_.flag(empty_[last_kind_], block.size() == 0);
  const bool stored =
      coder_.flag(stored_[empty ? 1 : 0][last_kind_], block.type == BlockType::stored);
  if (empty) block.end = block.start;
  const bool full = !empty && code_extent(block, stored);

  if (stored) {
    block.type = BlockType::stored;
    block.padding = code_spare_bits(block.padding);
    if (empty && settings_.full_flush) tokens_.forget_before(position_);
  } else {
    code_contents(block, full, trial);
  }

  position_ = block.end;
  last_kind_ = stored ? kStored : kCoded;
  if (empty) last_kind_ = stored ? kEmptyStored : kEmptyCoded;
  finished_ = block.final = position_ == data_.size() && coder_.flag(final_, block.final);
}

void StreamModel::code_contents(Block& block, bool full, Trial& trial) {
  const bool codes_first = settings_.method == Method::cheapest;
  if (codes_first) codes_.code_before_tokens(block);
  if (full) {
    tokens_.code(block, data_.size(), settings_.full_block(), trial);
  } else if (block.size() > 0) {
    tokens_.code(block, block.end, UINT32_MAX, trial);
  }
  if (!codes_first && !trial.over()) codes_.code_after_tokens(block, data_);
}

// Returns true if the block is full, in which case its tokens will show where it ends.
bool StreamModel::code_extent(Block& block, bool stored) {
  const auto rest = static_cast<Position>(data_.size() - position_);
  const Position max_size = stored ? std::min<Position>(rest, kMaxStoredSize) : rest;
  if (rest == max_size && coder_.flag(takes_rest_, block.size() == rest)) {
    block.end = position_ + rest;
    return false;
  }
  if (!stored && settings_.method != Method::cheapest &&
      coder_.flag(full_, !coder_.decoding() && block.token_count() == settings_.full_block())) {
    return true;
  }
  Position& size = last_size_[stored ? 1 : 0];
  size = coder_.near(size_[stored ? 1 : 0], size, block.size(), 1, max_size);
  block.end = position_ + size;
  return false;
}

int StreamModel::code_spare_bits(int bits) {
  return coder_.flag(has_spare_bits_, bits != 0) ? static_cast<int>(coder_.bits(7, bits)) : 0;
}

void StreamModel::code_end(StreamEnd& end) {
  end.spare_bits = code_spare_bits(end.spare_bits);
  if (!finished_) {
    end.ending = Ending::no_final_block;
  } else {
    const bool complete = coder_.bits(1, end.ending == Ending::complete ? 1 : 0) != 0;
    end.ending = complete ? Ending::complete : Ending::no_checksum;
  }
}

}  // namespace qcodec::deflate
