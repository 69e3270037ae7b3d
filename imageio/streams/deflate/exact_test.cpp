#include "imageio/streams/deflate/exact.h"

#include <gmock/gmock.h>
#include <zlib.h>

#include <algorithm>
#include <random>
#include <string>
#include <utility>

#include "imageio/base/uncodable.h"
#include "imageio/os/file.h"
#include "imageio/streams/deflate/block_writer.h"
#include "imageio/streams/deflate/test_streams.h"

namespace qcodec::deflate {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

// Checks that the whole stream returns, and gives the size of its corrections.
std::size_t cost(const Bytes& stream, const Bytes& data, Ending ending = Ending::complete) {
  const Traced traced = trace(stream, data.size());
  EXPECT_TRUE(traced.data == data);
  EXPECT_EQ(traced.stream_size, stream.size());
  EXPECT_EQ(traced.ending, ending);
  EXPECT_TRUE(rebuild(data, traced.corrections) == stream);
  return traced.corrections.size();
}

std::size_t zlib_cost(const Bytes& data, const ZlibOptions& options) {
  return cost(zlib_stream(data, options), data);
}

Bytes noise(std::size_t size, int values) {
  std::mt19937 random(2);
  Bytes data(size);
  for (std::uint8_t& byte : data) byte = random() % values;
  return data;
}

TEST(ExactDeflate, ZlibCostsAFewBytesAtEveryLevelAndStrategy) {
  const Bytes data = varied_data(90'000);
  for (int level = 0; level <= 9; ++level) {
    for (const int strategy : {Z_DEFAULT_STRATEGY, Z_FILTERED, Z_HUFFMAN_ONLY, Z_RLE, Z_FIXED}) {
      EXPECT_LE(zlib_cost(data, {.level = level, .strategy = strategy}), level == 0 ? 12 : 8)
          << "level " << level << ", strategy " << strategy;
    }
  }
}

TEST(ExactDeflate, ZlibCostsAFewBytesWithEveryWindowAndMemoryLevel) {
  const Bytes data = varied_data(40'000);
  for (int window = 9; window <= 15; ++window) {
    for (int memory = 1; memory <= 9; ++memory) {
      // Small blocks of noise are stored, and their sizes cost a few bits each.
      EXPECT_LE(zlib_cost(data, {1 + (window + memory) % 9, window, memory}), memory < 5 ? 40 : 10)
          << "window " << window << ", memory level " << memory;
    }
  }
}

TEST(ExactDeflate, FlushesCostAFewBytes) {
  const Bytes data = varied_data(60'000);
  for (const int flush : {Z_PARTIAL_FLUSH, Z_SYNC_FLUSH, Z_FULL_FLUSH, Z_BLOCK}) {
    for (const int level : {1, 3, 6, 9}) {
      for (const std::size_t piece : {2500, 45'000}) {
        EXPECT_LE(zlib_cost(data, {.level = level, .flush = flush, .piece = piece}), 16)
            << "flush " << flush << ", level " << level << ", every " << piece;
      }
    }
  }
}

TEST(ExactDeflate, TinyStreamsReturn) {
  for (std::size_t size = 0; size < 12; ++size) {
    for (const Bytes& data : {Bytes(size, 0), varied_data(size)}) {
      EXPECT_LE(zlib_cost(data, {}), 5);
      zlib_cost(data, {.level = 1, .flush = Z_SYNC_FLUSH, .piece = 1});
      cost(libdeflate_stream(data, 7), data);
    }
  }
}

TEST(ExactDeflate, LongChainsAndOverlongWordsAreFollowed) {
  EXPECT_LE(zlib_cost(noise(20'000, 2), {.level = 9}), 6);
  EXPECT_LE(zlib_cost(Bytes(300'000, 7), {.level = 9}), 6);

  // Counts that grow faster than Fibonacci's numbers give the deepest tree.
  Bytes skewed;
  for (std::size_t value = 0, count = 1, next = 3; value < 19; ++value) {
    skewed.resize(skewed.size() + count, value);
    count = std::exchange(next, count + next + 1);
  }
  EXPECT_LE(zlib_cost(skewed, {.memory_level = 9, .strategy = Z_HUFFMAN_ONLY}), 6);
}

TEST(ExactDeflate, OtherEncodersCostLittle) {
  const Bytes data = varied_data(90'000);
  for (int level = 1; level <= 12; ++level) {
    const Bytes stream = libdeflate_stream(data, level);
    // Where libdeflate ends its blocks is not predicted.
    const bool imitated = level >= 2 && level <= 9;
    EXPECT_LE(cost(stream, data), imitated ? 40 : stream.size() / 10) << "level " << level;
  }
}

TEST(ExactDeflate, ZlibNgCostsAFewBytes) {
  for (const char* level : {"1", "2", "4", "6"}) {
    const FileSource file(std::string(QCODEC_SOURCE_DIR "/testdata/zlib-ng/level") + level +
                          ".zlib");
    const Bytes stream = file.read(0, file.size());
    const Traced traced = trace(stream, SIZE_MAX, 601);
    EXPECT_LE(traced.corrections.size(), 20U) << "level " << level;
    EXPECT_TRUE(rebuild(traced.data, traced.corrections) == stream);
  }
}

TEST(ExactDeflate, SaysWhereAndHowAStreamEnds) {
  const Bytes data = varied_data(5000);
  Bytes stream = zlib_stream(data);
  const std::size_t size = stream.size();
  stream.resize(size + 9, '\n');
  EXPECT_EQ(inflate(stream, data.size()).stream_size, size);
  stream[size - 1] ^= 1;
  EXPECT_EQ(inflate(stream, data.size()).ending, Ending::wrong_checksum);
  stream.resize(size - 4);
  cost(stream, data, Ending::no_checksum);
  for (const int flush : {Z_PARTIAL_FLUSH, Z_SYNC_FLUSH}) {
    const Bytes open = zlib_stream(data, {.flush = flush, .finish = false});
    const Traced traced = trace(open, data.size());
    EXPECT_EQ(traced.ending, Ending::no_final_block);
    EXPECT_GE(traced.stream_size, open.size() - 1);
    EXPECT_EQ(rebuild(data, traced.corrections),
              Bytes(open.begin(), open.begin() + traced.stream_size));
  }
}

TEST(ExactDeflate, KeepsChoicesThatNoCommonEncoderMakes) {
  const Bytes data(40'000, 'x');
  BlockWriter writer(data, {0x78, 0x01});
  Block block;
  block.end = 33'000;
  block.padding = 0b10110;
  writer.write(block);
  block.type = BlockType::fixed;
  block.final = true;
  block.start = block.end;
  block.end = data.size();
  block.lengths = kFixedLengths;
  block.matches = {{33'001, {kMaxLength, kMaxDistance}}, {34'000, {kMaxLength, 1}}};
  block.matches[1].long_form = 1;
  writer.write(block);
  cost(writer.finish(1), data, Ending::no_checksum);
}

TEST(ExactDeflate, RefusesWhatIsNoStreamOrTooLarge) {
  const Bytes data = varied_data(5000);
  EXPECT_THAT([&] { trace(zlib_stream(data), data.size() - 1); },
              ThrowsMessage<Uncodable>(HasSubstr("more data than expected")));
  EXPECT_THAT([&] { trace(data, SIZE_MAX); }, ThrowsMessage<Uncodable>(HasSubstr("zlib header")));
  Bytes flood = {0x78, 0x01};
  for (int i = 0; i < 20'000; ++i) append(flood, Bytes{0, 0, 0, 0xFF, 0xFF});
  EXPECT_THAT([&] { trace(flood, 0); }, ThrowsMessage<Uncodable>(HasSubstr("empty blocks")));
}

// A changed header bit often leaves a valid stream with a most unusual code.
TEST(ExactDeflate, DamagedStreamsAreRefusedOrReturnExactly) {
  const Bytes sound = zlib_stream(varied_data(400));
  int returned = 0;
  for (std::size_t bit = 0; bit < 600; bit += 3) {
    Bytes stream = sound;
    stream[bit / 8] ^= 1 << bit % 8;
    try {
      const Traced traced = trace(stream, 5000);
      stream.resize(traced.stream_size);
      ASSERT_EQ(rebuild(traced.data, traced.corrections), stream) << "bit " << bit;
      ++returned;
    } catch (const Uncodable&) {
      continue;
    }
  }
  EXPECT_GT(returned, 30);
  EXPECT_LT(returned, 200);
}

TEST(ExactDeflate, ForgedCorrectionsAreReportedAsDamage) {
  const Bytes data = varied_data(2000);
  std::mt19937 random(3);
  int refused = 0;
  for (int round = 0; round < 200; ++round) {
    Bytes corrections(random() % 60);
    for (std::uint8_t& byte : corrections) byte = random();
    try {
      rebuild(data, corrections);
    } catch (const Error& error) {
      EXPECT_EQ(error.kind(), ErrorKind::damaged);
      ++refused;
    }
  }
  EXPECT_GT(refused, 180);
}

}  // namespace
}  // namespace qcodec::deflate
