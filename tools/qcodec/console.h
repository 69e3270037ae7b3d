#pragma once

#include <chrono>
#include <mutex>
#include <optional>
#include <string>

#include "imageio/os/terminal.h"
#include "jobs/job.h"
#include "jobs/progress_bar.h"
#include "tools/qcodec/arguments.h"

namespace qcodec::cli {

// Prints a job's progress and reports. Results go to standard output, unless a file does.
class Console {
 public:
  explicit Console(const Command& command) : command_(command) {}
  Console(const Command& command, const Plan& plan);
  ~Console();

  void print(const Report& report);
  void advance(const Task& finished);
  void advance(Pass pass, std::size_t page, std::size_t page_count);  // From any thread.
  void print_summary(const Totals& totals);

  // Throws if any result could not be printed.
  void check_results() const;

 private:
  using Clock = std::chrono::steady_clock;

  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  void put(StandardStream stream, const std::string& text);
  void draw_bar();
  void draw_bar_if_due();
  void erase_bar();

  const Command& command_;
  StandardStream results_ = StandardStream::output;
  bool lost_results_ = false;
  bool has_many_files_ = true;
  Clock::time_point start_ = Clock::now();
  std::optional<ProgressBar> bar_;
  std::optional<PageBar> page_bar_;  // Instead, for a single file.
  std::mutex page_mutex_;
  std::optional<Clock::time_point> drawn_;  // While the bar is on the screen.
};

bool shows_progress(const Command& command);

// A line on standard error.
void complain(const std::string& message);

// To standard output. Throws if it fails.
void print_result(const std::string& text);

}  // namespace qcodec::cli
