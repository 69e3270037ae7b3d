#include "tools/qcodec/console.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>

namespace qcodec::cli {

namespace {

constexpr std::chrono::milliseconds kRedrawInterval(100);

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

bool writes_standard_output(const Plan& plan) {
  return plan.tasks.size() == 1 && is_standard_output(plan.tasks.front().output);
}

}  // namespace

Console::Console(const Command& command, const Plan& plan)
    : command_(command),
      results_(writes_standard_output(plan) ? stderr : stdout),
      has_many_files_(command.job.options.recursive || plan.tasks.size() > 1) {
  if (results_ == stderr && isatty(STDOUT_FILENO) && !command.job.options.force) {
    throw UsageError("the output would go to a terminal; redirect it, or give -o or --force");
  }
  if (has_many_files_ && !command.quiet && isatty(STDERR_FILENO)) {
    bar_.emplace(plan);
    draw_bar();
  }
}

Console::~Console() { erase_bar(); }

void Console::print(const Report& report) {
  if (command_.json) {
    put(results_, to_json(report) + "\n");
  } else if (!command_.quiet || report.description) {
    put(results_, result_text(report));
    put(stderr, notice_text(report));
  }
  put(stderr, failure_text(report));
}

void Console::advance(const Task& finished) {
  if (!bar_) return;
  bar_->advance(finished);
  if (!drawn_ || Clock::now() - *drawn_ >= kRedrawInterval) draw_bar();
}

void Console::print_summary(const Totals& totals) {
  if (!has_many_files_ || command_.quiet) return;
  put(command_.json ? stderr : results_, summary_text(totals, seconds()));
}

// Flushed at once, so that the log of a job that is killed lists what it has done.
void Console::put(std::FILE* stream, const std::string& text) {
  if (text.empty()) return;
  if (drawn_ && isatty(fileno(stream))) erase_bar();
  std::fputs(text.c_str(), stream);
  std::fflush(stream);
}

void Console::draw_bar() {
  std::fputs((kEraseLine + bar_->text(seconds(), terminal_columns())).c_str(), stderr);
  drawn_ = Clock::now();
}

void Console::erase_bar() {
  if (drawn_) std::fputs(kEraseLine, stderr);
  drawn_.reset();
}

}  // namespace qcodec::cli
