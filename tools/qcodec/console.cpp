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

[[noreturn]] void throw_lost_results() {
  throw Error(ErrorKind::io, "cannot write to standard output", "check where it leads");
}

}  // namespace

bool print_text(int stream, const std::string& text) {
  try {
    write_text(stream, text);
    return true;
  } catch (const Error&) {
    return false;
  }
}

void print_result(const std::string& text) {
  if (!print_text(STDOUT_FILENO, text)) throw_lost_results();
}

Console::Console(const Command& command, const Plan& plan)
    : command_(command),
      results_(writes_standard_output(plan) ? STDERR_FILENO : STDOUT_FILENO),
      has_many_files_(command.job.options.recursive || plan.tasks.size() > 1) {
  if (results_ == STDERR_FILENO && isatty(STDOUT_FILENO) && !command.job.options.force) {
    throw UsageError("the output would go to a terminal; redirect it, or give -o or --force");
  }
  if (command.quiet || !isatty(STDERR_FILENO)) return;
  if (has_many_files_) {
    bar_.emplace(plan);
    draw_bar();
  } else {
    page_bar_.emplace(command.job.action);
  }
}

Console::~Console() { erase_bar(); }

void Console::print(const Report& report) {
  if (command_.json) {
    put(results_, to_json(report) + "\n");
  } else if (!command_.quiet || report.description) {
    put(results_, result_text(report));
    put(STDERR_FILENO, notice_text(report));
  }
  put(STDERR_FILENO, failure_text(report));
}

void Console::advance(const Task& finished) {
  if (!bar_) return;
  bar_->advance(finished);
  draw_bar_if_due();
}

void Console::advance(Pass pass, std::size_t page, std::size_t page_count) {
  if (!page_bar_ || page_count == 1) return;
  const std::scoped_lock lock(page_mutex_);
  page_bar_->advance(pass, page, page_count, seconds());
  draw_bar_if_due();
}

void Console::print_summary(const Totals& totals) {
  if (!has_many_files_ || command_.quiet) return;
  put(command_.json ? STDERR_FILENO : results_,
      summary_text(totals, seconds(), command_.job.options.spelling));
}

void Console::check_results() const {
  if (lost_results_) throw_lost_results();
}

// Unbuffered, so that the log of a job that is killed lists what it has done.
void Console::put(int stream, const std::string& text) {
  if (text.empty()) return;
  if (drawn_ && isatty(stream)) erase_bar();
  if (!print_text(stream, text) && stream == STDOUT_FILENO) lost_results_ = true;
}

void Console::draw_bar() {
  const std::size_t columns = terminal_columns();
  print_text(STDERR_FILENO, kEraseLine + (bar_ ? bar_->text(seconds(), columns)
                                               : page_bar_->text(seconds(), columns)));
  drawn_ = Clock::now();
}

void Console::draw_bar_if_due() {
  if (!drawn_ || Clock::now() - *drawn_ >= kRedrawInterval) draw_bar();
}

void Console::erase_bar() {
  if (drawn_) print_text(STDERR_FILENO, kEraseLine);
  drawn_.reset();
}

}  // namespace qcodec::cli
