#include <exception>

#include "bindings/flag_spelling.h"
#include "imageio/base/printable.h"
#include "imageio/opencv/plugin.h"
#include "imageio/os/heap.h"
#include "imageio/os/signals.h"
#include "jobs/job.h"
#include "tools/qcodec/arguments.h"
#include "tools/qcodec/console.h"

namespace qcodec::cli {

namespace {

enum ExitStatus { kDone = 0, kFailed = 1, kUsage = 2 };

// A model or coder that cannot work for the one file given is a mistake in the command.
bool is_wrong_usage(const Job& job, const Report& report) {
  return job.action == Action::encode && job.inputs.size() == 1 && !job.options.recursive &&
         report.failure && report.failure->kind == ErrorKind::invalid_argument;
}

ExitStatus run(const Command& command) {
  plugin::silence_when_loaded();
  Workers workers(command.threads);
  share_heap_if_few(workers.threads());
  const Plan plan = plan_job(command.job);
  Console console(command, plan);
  handle_signals(console.shows_progress() ? kEraseLine : "");
  workers.observe_pages([&](Pass pass, std::size_t page, std::size_t page_count) {
    console.advance(pass, page, page_count);
  });

  ExitStatus status = kDone;
  const auto on_report = [&](const Report& report) {
    console.print(report);
    if (report.failure) status = is_wrong_usage(command.job, report) ? kUsage : kFailed;
  };
  const auto on_progress = [&](const Task& task) { console.advance(task); };
  console.print_summary(run_plan(command.job, plan, workers, {on_report, on_progress}));
  console.check_results();
  return status;
}

void complain(const std::string& message) {
  write_text(StandardStream::error, "qcodec: " + printable(message) + "\n");
}

ExitStatus run(int count, const char* const* arguments) {
  try {
    const std::optional<Command> command = parse_arguments(count, arguments);
    return command ? run(*command) : kDone;
  } catch (const UsageError& error) {
    complain(message_of(error, spell_as_flag) + " (see qcodec --help)");
    return kUsage;
  } catch (const std::exception& error) {
    complain(error.what());
    return kFailed;
  }
}

}  // namespace

}  // namespace qcodec::cli

int main(int argc, char** argv) {
  qcodec::keep_freed_memory();
  return qcodec::cli::run(argc, argv);
}
