#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "imageio/job/job.h"

namespace qcodec {

// Returns to the start of a terminal's line and empties it.
inline constexpr char kEraseLine[] = "\r\033[K";

// How far a plan has come.
class ProgressBar {
 public:
  explicit ProgressBar(const Plan& plan);

  void advance(const Task& finished);

  // For instance "[=====     ]  50%  12/40 files  1:05 left", within `columns`.
  std::string text(double seconds, std::size_t columns) const;

 private:
  std::size_t files_;
  std::size_t files_done_ = 0;
  std::uint64_t work_ = 0;
  std::uint64_t work_done_ = 0;
};

}  // namespace qcodec
