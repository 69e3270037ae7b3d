#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "tools/benchmark/contender.h"

namespace qcodec {

// One contender's totals over the pages of one kind.
struct Result {
  std::string codec;
  double bytes = 0;
  double pels = 0;
  double encode_seconds = 0;
  double decode_seconds = 0;  // 0 without a decoder.
};

// Times the contenders on one kind of the pages of a file or folder. They take turns
// on each file, so that a slow spell of the machine hits all alike, and each keeps its best of
// `repeats`. Throws if one does not give its pages back. Returns nothing if there are no such
// pages.
std::vector<Result> race(const std::vector<Contender>& contenders,
                         const std::filesystem::path& images, PageKind kind, int repeats);

}  // namespace qcodec
