#pragma once

// What archiving a tree would give and take, from coding a sample of it. Nothing is written.

#include <cstdint>
#include <string>
#include <vector>

#include "jobs/job.h"

namespace qcodec {

struct Estimate {
  struct Range {
    double likely = 0;
    double low = 0;
    double high = 0;
  };

  std::uint64_t files = 0;
  std::uint64_t input_bytes = 0;
  std::uint64_t sampled_files = 0;
  std::uint64_t sampled_bytes = 0;
  Range output_bytes;  // With the manifest.
  Range seconds;
  unsigned threads = 1;
  std::vector<Report> failures;  // What could not be read, and so is not counted.
};

// The sample is 3% of the tree, but has about this much if the tree does.
inline constexpr std::uint64_t kLeastSampleBytes = 64 << 20;

// As for `encode` with `recursive` and `all`. Throws UsageError.
Estimate estimate_archive(const std::vector<std::string>& sources, const JobOptions& options,
                          Workers& workers, std::uint64_t least_sample_bytes = kLeastSampleBytes);

// Whole lines.
std::string estimate_text(const Estimate& estimate);

// One line of ASCII, without its end.
std::string to_json(const Estimate& estimate);

}  // namespace qcodec
