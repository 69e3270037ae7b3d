#include "imageio/streams/deflate/evidence.h"

#include <algorithm>
#include <array>

namespace qcodec::deflate {

namespace {

struct Encoder {
  Method method;
  int level;
  int effort;  // What it writes into the zlib header.
};

// The commoner first.
constexpr std::array<Encoder, 23> kEncoders = {
    {{Method::zlib, 6, 2},       {Method::zlib, 9, 3},       {Method::libdeflate, 7, 2},
     {Method::libdeflate, 6, 2}, {Method::zlib_ng, 6, 2},    {Method::zlib, 1, 0},
     {Method::zlib_ng, 1, 0},    {Method::zlib, 7, 3},       {Method::zlib, 8, 3},
     {Method::zlib, 5, 1},       {Method::zlib, 4, 1},       {Method::zlib, 3, 1},
     {Method::zlib, 2, 1},       {Method::libdeflate, 9, 3}, {Method::libdeflate, 8, 3},
     {Method::libdeflate, 5, 1}, {Method::libdeflate, 4, 1}, {Method::libdeflate, 3, 1},
     {Method::libdeflate, 2, 1}, {Method::zlib_ng, 5, 1},    {Method::zlib_ng, 4, 1},
     {Method::zlib_ng, 3, 1},    {Method::zlib_ng, 2, 1}}};

// Adds the ways in which the encoder could have been run, given the stream's shortest match.
void add_variants(Settings settings, int min_length, Position row_size,
                  std::vector<Settings>& list) {
  constexpr int kShortestFiltered = 6;
  if (settings.method == Method::libdeflate) {
    list.push_back({settings.method, settings.level});
  } else if (settings.method == Method::zlib) {
    for (const bool filtered : {true, false}) {
      settings.filtered = filtered;
      if (!filtered || min_length >= kShortestFiltered) list.push_back(settings);
    }
  } else if (min_length > kMinLength) {
    list.push_back(settings);
    settings.piece_size = row_size;
    if (row_size > 0) list.insert(list.end() - 1, settings);
  }
}

}  // namespace

void Evidence::add(const Block& block) {
  if (block.type == BlockType::stored) {
    if (block.size() == 0) last_flush_ = block.start;
    return;
  }
  max_tokens_ = std::max(max_tokens_, block.token_count());
  for (const Match& match : block.matches) {
    min_length_ = std::min<int>(min_length_, match.length);
    max_distance_ = std::max<int>(max_distance_, match.distance);
    far_triples_ |= match.length == kMinLength && match.distance > Settings::kNearTriple;
    match_crosses_flush_ |= match.position - match.distance < last_flush_;
  }
}

Settings Evidence::common_settings(ByteView zlib_header) const {
  Settings settings;
  // libpng lowers the header's figure for a small image after the fact.
  settings.window_bits = std::max(8 + (zlib_header[0] >> 4), Settings::kMinWindowBits);
  if (max_distance_ > settings.max_distance()) settings.window_bits = Settings::kMaxWindowBits;
  settings.far_triples = far_triples_;
  settings.full_flush = last_flush_ > 0 && !match_crosses_flush_;
  return settings;
}

// A full block gives the level away. Without one, it only sets the size of the hash table.
std::vector<int> Evidence::memory_levels() const {
  std::vector<int> levels;
  for (const int level : {8, 9, 7, 6, 5, 4, 3, 2, 1}) {
    const Position full = Settings{.memory_level = level}.full_block();
    if (max_tokens_ == full) return {level};
    if (max_tokens_ < full) levels.push_back(level);
  }
  if (levels.empty()) levels.push_back(Settings::kMaxMemoryLevel);
  return levels;
}

std::vector<Settings> Evidence::candidates(ByteView zlib_header, Position row_size) const {
  const std::vector<int> memories = memory_levels();
  Settings common = common_settings(zlib_header);
  common.memory_level = memories[0];
  std::vector<Settings> list;
  if (max_distance_ <= 1) {
    list.push_back(common);
    list.back().method = max_distance_ == 0 ? Method::literals : Method::runs;
  }

  const auto add_encoder = [&](const Encoder& encoder, int memory_level) {
    // Only zlib's choice of tokens depends on the memory level.
    if (encoder.method != Method::zlib && memory_level != memories[0]) return;
    Settings settings = common;
    settings.method = encoder.method;
    settings.level = encoder.level;
    settings.memory_level = memory_level;
    add_variants(settings, min_length_, row_size, list);
  };
  const int effort = zlib_header[1] >> 6;
  for (const int memory_level : memories) {
    for (const Encoder& encoder : kEncoders) {
      if (encoder.effort == effort) add_encoder(encoder, memory_level);
    }
  }
  // Z_FIXED claims the least effort at any level, and some programs write the header themselves.
  for (const Encoder& encoder : kEncoders) {
    if (encoder.effort != effort) add_encoder(encoder, memories[0]);
  }
  return list;
}

}  // namespace qcodec::deflate
