#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "jobs/job.h"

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

// How far one file has come, in the pass that it is now in.
class PageBar {
 public:
  explicit PageBar(Action action) : action_(action) {}

  void advance(Pass pass, std::size_t page, std::size_t page_count, double seconds);

  // For instance "[=====     ]  50%  checking, 20/40 pages  0:05 left", within `columns`.
  std::string text(double seconds, std::size_t columns) const;

 private:
  Action action_;
  std::optional<Pass> pass_;
  double pass_start_ = 0;
  double latest_ = 0;
  std::vector<bool> done_;
  std::size_t done_count_ = 0;
};

}  // namespace qcodec
