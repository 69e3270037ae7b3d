#include "imageio/streams/deflate/exact.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "codec/compiler.h"
#include "container/checksum.h"
#include "imageio/base/uncodable.h"
#include "imageio/streams/deflate/block_reader.h"
#include "imageio/streams/deflate/block_writer.h"
#include "imageio/streams/deflate/evidence.h"
#include "imageio/streams/deflate/stream_model.h"

namespace qcodec::deflate {

namespace {

constexpr std::size_t kZlibHeaderSize = 2;

std::array<std::uint8_t, 4> checksum_of(ByteView data) {
  std::array<std::uint8_t, 4> bytes;
  const std::uint32_t adler = adler32(data);
  store_little_endian(bytes.data(), byte_swap(adler));
  return bytes;
}

BlockReader open_stream(ByteView input, std::size_t max_size) {
  constexpr int kPresetDictionary = 0x20;
  if (input.size() < kZlibHeaderSize || (input[0] & 0x8F) != 8 ||
      (input[0] << 8 | input[1]) % 31 != 0 || (input[1] & kPresetDictionary) != 0) {
    throw_bad_data("Deflate: there is no zlib header");
  }
  return {input.subspan(kZlibHeaderSize),
          static_cast<Position>(std::min<std::size_t>(max_size, kMaxDataSize))};
}

// Calls `visit(Block)` for each block.
template <typename Visit>
Inflated read_stream(ByteView input, std::size_t max_size, BlockReader& reader, Visit visit) {
  Inflated result;
  // Memory that is only reserved costs nothing, and most data then never has to move.
  result.data.reserve(std::min(max_size, 32 * input.size()) + 64);
  for (Block block; reader.read(block, &result.data);) visit(block);
  result.data.resize(reader.data_size());
  result.stream_size = kZlibHeaderSize + reader.bytes_read();
  result.ending = reader.finished() ? Ending::no_checksum : Ending::no_final_block;
  const ByteView after = input.subspan(result.stream_size);
  if (reader.finished() && after.size() >= 4) {
    const bool right = std::ranges::equal(after.first(4), checksum_of(result.data));
    result.stream_size += right ? 4 : 0;
    result.ending = right ? Ending::complete : Ending::wrong_checksum;
  }
  return result;
}

// Finds the settings that predict a stream best, and its corrections under them.
class Tracer {
 public:
  Tracer(ByteView input, std::size_t max_size)
      : input_(input), after_head_(open_stream(input, max_size)) {
    BlockReader reader = after_head_;
    static_cast<Inflated&>(result_) = read_stream(input, max_size, reader, [&](const Block& block) {
      evidence_.add(block);
      if (head_.size() < kMaxHeadBlocks && block.start < kHeadSize) {
        head_.push_back(block);
        after_head_ = reader;
      }
    });
    end_ = {result_.ending, reader.spare_bits()};
    if (result_.stream_size > max_stream_size(result_.data.size())) {
      throw_bad_data("Deflate: the stream is mostly empty blocks");
    }
  }

  Traced trace(Position row_size) && {
    std::vector<Candidate> failed;
    // Settings that are nearly right fail late, so only a few of those can be afforded.
    std::uint64_t budget = 4 * std::uint64_t{result_.data.size()} + kHeadSize;
    for (const Settings& settings : evidence_.candidates(input_, row_size)) {
      Trial trial{.max_misses = 0};
      result_.corrections = encode(settings, trial);
      if (trial.misses == 0) return std::move(result_);
      failed.push_back({settings, trial.reached});
      if (trial.reached >= budget) break;
      budget -= trial.reached;
    }
    Trial whole;
    result_.corrections = encode(closest(std::move(failed)), whole);
    return std::move(result_);
  }

 private:
  // The first blocks are kept, as every trial reads them.
  static constexpr Position kHeadSize = 1 << 18;
  static constexpr std::size_t kMaxHeadBlocks = 64;

  struct Candidate {
    Settings settings;
    Position first_miss;
  };

  // For a stream that no settings predict exactly.
  Settings closest(std::vector<Candidate> candidates) {
    constexpr Position kMinSample = 1 << 14;
    std::ranges::stable_sort(candidates, std::greater(), &Candidate::first_miss);
    const Position sample = std::clamp<std::size_t>(result_.data.size() / 8, kMinSample, kHeadSize);
    Trial bounds{.stop = candidates[0].first_miss + sample};

    Settings best;
    std::size_t best_size = SIZE_MAX;
    const auto attempt = [&](const Settings& settings) {
      Trial trial = bounds;
      const std::size_t size = encode(settings, trial).size();
      if (trial.misses > trial.max_misses || size >= best_size) return;
      best = settings;
      best_size = size;
      bounds.max_misses = trial.misses;
    };
    for (const Candidate& candidate : candidates) attempt(candidate.settings);
    bounds.max_misses *= 2;  // The last resort has better contexts, so its misses cost less.
    attempt(Evidence::last_resort());
    return best;
  }

  Bytes encode(const Settings& settings, Trial& trial) {
    DecisionCoder coder;
    StreamStart start{{input_[0], input_[1]}, settings};
    code_start(coder, start);
    StreamModel model(coder, settings, result_.data);
    BlockReader reader = after_head_;
    Block later;
    for (std::size_t number = 0; !trial.over(); ++number) {
      const bool in_head = number < head_.size();
      if (!model.code_more(in_head || reader.read(later))) break;
      model.code_block(in_head ? head_[number] : later, trial);
    }
    StreamEnd end = end_;
    model.code_end(end);
    return coder.finish_encoding();
  }

  ByteView input_;
  std::vector<Block> head_;
  BlockReader after_head_;
  Evidence evidence_;
  StreamEnd end_;
  Traced result_;
};

}  // namespace

Inflated inflate(ByteView input, std::size_t max_size) {
  BlockReader reader = open_stream(input, max_size);
  return read_stream(input, max_size, reader, [](const Block&) {});
}

Traced trace(ByteView input, std::size_t max_size, std::size_t row_size) {
  return Tracer(input, max_size).trace(row_size);
}

Bytes rebuild(ByteView data, ByteView corrections) {
  DecisionCoder::require(data.size() <= kMaxDataSize);
  DecisionCoder coder(corrections);
  StreamStart start;
  code_start(coder, start);
  StreamModel model(coder, start.settings, data);
  BlockWriter writer(data, {start.zlib_header.begin(), start.zlib_header.end()});
  Trial whole;
  for (Block block; model.code_more(true);) {
    model.code_block(block, whole);
    writer.write(block);
    DecisionCoder::require(writer.size() <= max_stream_size(data.size()));
  }
  StreamEnd end;
  model.code_end(end);
  coder.finish_decoding();
  Bytes stream = writer.finish(end.spare_bits);
  if (end.ending == Ending::complete) append(stream, checksum_of(data));
  return stream;
}

}  // namespace qcodec::deflate
