#include "jobs/mount/restored_cache.h"

#include <gmock/gmock.h>

#include <atomic>

#include "container/workers.h"

namespace qcodec {
namespace {

TEST(RestoredCache, ThreadsShareOneRestorationUntilItMakesWay) {
  RestoredCache cache(250);
  std::atomic<int> restorations = 0;
  const auto read = [&](RestoredCache::Key key) {
    cache.open(key, [&](ByteStore& output) {
      ++restorations;
      output.write(Bytes(100, key));
    });
    EXPECT_EQ(cache.contents(key).read(0, 100), Bytes(100, key));
    cache.close(key);
  };
  Workers(4).for_each(40, [&](std::size_t i) { read(i % 2); });
  EXPECT_EQ(restorations, 2);
  for (const int key : {0, 1, 2, 1}) read(key);
  EXPECT_EQ(restorations, 3);
  read(0);
  EXPECT_EQ(restorations, 4);
}

TEST(RestoredCache, KeepsNothingOfAFailure) {
  RestoredCache cache(250);
  const auto fail = [](ByteStore& output) {
    output.write(Bytes(9));
    throw_damaged("it is wrong");
  };
  EXPECT_THROW(cache.open(1, fail), Error);
  EXPECT_EQ(cache.open(1, [](ByteStore& output) { output.write(Bytes(5)); }), 5);
}

}  // namespace
}  // namespace qcodec
