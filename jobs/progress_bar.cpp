#include "jobs/progress_bar.h"

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace qcodec {

namespace {

// Time goes with a file's size, but opening and syncing even an empty one takes some.
std::uint64_t work_of(const Task& task) { return task.size + 8192; }

std::string clock_text(double duration) {
  const long seconds = std::lround(std::ceil(duration));
  char text[48];
  if (seconds < 3600) {
    std::snprintf(text, sizeof text, "%ld:%02ld", seconds / 60, seconds % 60);
  } else {
    std::snprintf(text, sizeof text, "%ld:%02ld:%02ld", seconds / 3600, seconds / 60 % 60,
                  seconds % 60);
  }
  return text;
}

std::string bar_text(std::uint64_t work_done, std::uint64_t work, const std::string& count,
                     double seconds, std::size_t columns) {
  const double done = work_done == 0 ? 0 : static_cast<double>(work_done) / work;
  std::string figures = std::to_string(static_cast<int>(100 * done)) + "%  " + count;
  if (done > 0) figures += "  " + clock_text(seconds * (1 - done) / done) + " left";

  constexpr std::size_t kWidth = 30;
  std::string bar(static_cast<std::size_t>(done * kWidth), '=');
  bar.resize(kWidth, ' ');
  const std::string whole = "[" + bar + "] " + figures;
  // A line that wraps could not be erased.
  return whole.size() < columns ? whole : figures.substr(0, columns - 1);
}

}  // namespace

ProgressBar::ProgressBar(const Plan& plan) : files_(plan.tasks.size()) {
  for (const Task& task : plan.tasks) work_ += work_of(task);
}

void ProgressBar::advance(const Task& finished) {
  ++files_done_;
  work_done_ += work_of(finished);
}

std::string ProgressBar::text(double seconds, std::size_t columns) const {
  return bar_text(work_done_, work_,
                  std::to_string(files_done_) + "/" + std::to_string(files_) + " files", seconds,
                  columns);
}

void PageBar::advance(Pass pass, std::size_t page, std::size_t page_count, double seconds) {
  if (pass != pass_ || page_count != done_.size()) {
    pass_ = pass;
    pass_start_ = latest_;
    done_.assign(page_count, false);
    done_count_ = 0;
  }
  latest_ = seconds;
  if (!done_[page]) ++done_count_;
  done_[page] = true;
}

std::string PageBar::text(double seconds, std::size_t columns) const {
  const char* const activity = pass_ == Pass::encoding     ? "encoding, "
                               : action_ == Action::decode ? "decoding, "
                                                           : "checking, ";
  return bar_text(
      done_count_, done_.size(),
      activity + std::to_string(done_count_) + "/" + std::to_string(done_.size()) + " pages",
      seconds - pass_start_, columns);
}

}  // namespace qcodec
