#include "tools/qcodec/console.h"

#include <algorithm>

#include "imageio/base/printable.h"

namespace qcodec::cli {

namespace {

constexpr std::chrono::milliseconds kRedrawInterval(100);

bool writes_standard_output(const Plan& plan) {
  return plan.tasks.size() == 1 && is_standard_output(plan.tasks.front().output);
}

[[noreturn]] void throw_lost_results() {
  throw Error(ErrorKind::io, "cannot write to standard output", "check where it leads");
}

}  // namespace

bool shows_progress(const Command& command) {
  return !command.quiet && is_terminal(StandardStream::error);
}

void complain(const std::string& message) {
  write_text(StandardStream::error, "qcodec: " + printable(message) + "\n");
}

void print_result(const std::string& text) {
  if (!write_text(StandardStream::output, text)) throw_lost_results();
}

Console::Console(const Command& command, const Plan& plan)
    : command_(command),
      results_(writes_standard_output(plan) ? StandardStream::error : StandardStream::output),
      has_many_files_(command.job.options.recursive || plan.tasks.size() > 1) {
  if (results_ == StandardStream::error && is_terminal(StandardStream::output) &&
      !command.job.options.force) {
    throw UsageError("the output would go to a terminal; redirect it, or give -o or --force");
  }
  if (!shows_progress(command)) return;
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
    if (!report.is_aside) put(results_, to_json(report) + "\n");
  } else if (!command_.quiet || report.description) {
    put(results_, result_text(report));
    put(StandardStream::error, notice_text(report));
  }
  put(StandardStream::error, failure_text(report));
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
  const bool wants_json = command_.json || command_.json_summary;
  const StandardStream words = wants_json ? StandardStream::error : results_;
  if (has_many_files_ && !command_.quiet) {
    put(words, summary_text(totals, seconds(), command_.job.options.spelling));
  }
  put(words, conclusion_text(totals));
  if (command_.json_summary) put(results_, summary_json(totals, seconds()) + "\n");
}

void Console::check_results() const {
  if (lost_results_) throw_lost_results();
}

// Unbuffered, so that the log of a job that is killed lists what it has done.
void Console::put(StandardStream stream, const std::string& text) {
  if (text.empty()) return;
  if (drawn_ && is_terminal(stream)) erase_bar();
  if (!write_text(stream, text) && stream == StandardStream::output) lost_results_ = true;
}

void Console::draw_bar() {
  const std::size_t columns = terminal_columns(StandardStream::error);
  write_text(StandardStream::error, kEraseLine + (bar_ ? bar_->text(seconds(), columns)
                                                       : page_bar_->text(seconds(), columns)));
  drawn_ = Clock::now();
}

void Console::draw_bar_if_due() {
  if (!drawn_ || Clock::now() - *drawn_ >= kRedrawInterval) draw_bar();
}

void Console::erase_bar() {
  if (drawn_) write_text(StandardStream::error, kEraseLine);
  drawn_.reset();
}

}  // namespace qcodec::cli
