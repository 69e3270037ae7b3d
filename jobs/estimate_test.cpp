#include "jobs/estimate.h"

#include <gmock/gmock.h>

#include <random>

#include "imageio/os/test_folder.h"

namespace qcodec {
namespace {

// Large files shrink and small ones do not, so a plain mean of a sample's ratios would be far off.
TEST(Estimate, ASampleComesNearTheWhole) {
  const TestFolder folder;
  std::mt19937 random(1);
  for (int number = 0; number < 120; ++number) {
    const bool is_large = number % 4 == 0;
    std::string bytes(is_large ? 70'000 + random() % 100'000 : 100 + random() % 1500, 'a');
    const std::size_t noise = is_large ? bytes.size() / (3 + random() % 3) : bytes.size();
    for (std::size_t i = 0; i < noise; ++i) bytes[i] = static_cast<char>(random());
    folder.write(std::to_string(number), bytes);
  }
  Workers workers;
  const Estimate whole = estimate_archive({folder.path()}, {}, workers);
  ASSERT_EQ(whole.sampled_files, 120);
  EXPECT_EQ(whole.output_bytes.low, whole.output_bytes.high);

  const Estimate sampled = estimate_archive({folder.path()}, {}, workers, 1'500'000);
  EXPECT_EQ(sampled.input_bytes, whole.input_bytes);
  EXPECT_LT(sampled.sampled_bytes, whole.input_bytes / 2);
  EXPECT_NEAR(sampled.output_bytes.likely / whole.output_bytes.likely, 1, 0.12);
  EXPECT_LT(sampled.output_bytes.low, whole.output_bytes.likely);
  EXPECT_GT(sampled.output_bytes.high, whole.output_bytes.likely);
}

}  // namespace
}  // namespace qcodec
