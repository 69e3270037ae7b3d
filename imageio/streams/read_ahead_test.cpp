#include "imageio/streams/read_ahead.h"

#include <gtest/gtest.h>

#include <random>

namespace qcodec {
namespace {

class CountedSource final : public ByteSource {
 public:
  std::uint64_t size() const override { return 1'000'000; }

  mutable int reads = 0;

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override {
    ++reads;
    for (std::uint8_t& byte : destination) byte = offset++ % 251;
  }
};

TEST(ReadAhead, JoinsReadsThatFollowOneAnother) {
  const CountedSource source;
  const ReadAhead ahead(source);
  for (std::uint64_t offset = 0; offset < source.size(); offset += 1000) {
    ASSERT_EQ(ahead.read(offset + 1, 999), CountedSource().read(offset + 1, 999));
  }
  EXPECT_EQ(source.reads, 8);
}

TEST(ReadAhead, GivesTheSourcesBytesInAnyOrder) {
  const CountedSource source;
  const ReadAhead ahead(source);
  std::mt19937 random(1);
  for (std::uint64_t turn = 0, offset = 0; turn < 200; ++turn) {
    if (random() % 3 == 0) offset = random() % source.size();
    const std::uint64_t count = std::min<std::uint64_t>(random() % 50'000, source.size() - offset);
    ASSERT_EQ(ahead.read(offset, count), source.read(offset, count));
    offset += count;
  }
  EXPECT_THROW(ahead.read(source.size(), 1), Error);
}

}  // namespace
}  // namespace qcodec
