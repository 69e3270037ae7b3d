#include "tools/qcodec/commands.h"

#include <utility>

#include "imageio/base/printable.h"
#include "imageio/os/file.h"
#include "imageio/os/heap.h"
#include "imageio/os/signals.h"
#include "jobs/catalogue.h"
#include "jobs/estimate.h"
#include "jobs/mount/mount.h"
#include "jobs/removal.h"
#include "tools/qcodec/console.h"
#include "tools/qcodec/viewer_page.h"

namespace qcodec::cli {

namespace {

// A model or coder that cannot work for the one file given is a mistake in the command.
bool is_wrong_usage(const Job& job, const Report& report) {
  return job.action == Action::encode && job.inputs.size() == 1 && !job.options.recursive &&
         report.failure && report.failure->kind == ErrorKind::invalid_argument;
}

WaitObserver tell_of_waiting(const Command& command) {
  if (command.quiet) return {};
  return [](const std::string& archive) { complain(archive + ": waiting for another run to end"); };
}

ExitStatus run_job(const Command& command) {
  Workers workers(command.threads);
  share_heap_if_few(workers.threads());
  handle_signals(shows_progress(command) ? kEraseLine : "");
  Plan plan = plan_job(command.job, tell_of_waiting(command));
  Console console(command, plan);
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

ExitStatus run_list(const Command& command) {
  require(command.job.inputs.size() == 1, "give one ARCHIVE");
  constexpr std::size_t kBatchSize = 1 << 16;
  ExitStatus status = kDone;
  std::string batch;
  const auto on_line = [&](const CatalogueLine& line) {
    batch += command.json ? to_json(line) + "\n" : catalogue_text(line);
    if (batch.size() >= kBatchSize) print_result(std::exchange(batch, ""));
  };
  const auto on_trouble = [&](Report report) {
    respell(report, command.job.options.spelling);
    print_result(std::exchange(batch, ""));
    write_text(StandardStream::error, failure_text(report));
    if (report.failure) status = kFailed;
  };
  list_archive(command.job.inputs.front(), {on_line, on_trouble});
  print_result(batch);
  return status;
}

ExitStatus run_remove(const Command& command) {
  const Job& job = command.job;
  require(job.inputs.size() > 1, "give the ARCHIVE, and the path of each record in it");
  const Removal removal{job.inputs.front(),
                        {job.inputs.begin() + 1, job.inputs.end()},
                        job.options.recursive,
                        command.purge,
                        job.options.spelling};
  handle_signals("");
  Console console(command);
  const Totals totals = remove_records(removal, tell_of_waiting(command),
                                       [&](const Report& report) { console.print(report); });
  console.print_summary(totals);
  console.check_results();
  return totals.failures > 0 ? kFailed : kDone;
}

ExitStatus run_estimate(const Command& command) {
  Workers workers(command.threads);
  share_heap_if_few(workers.threads());
  const Estimate estimate = estimate_archive(command.job.inputs, command.job.options, workers);
  for (const Report& failure : estimate.failures) {
    write_text(StandardStream::error, failure_text(failure));
  }
  if (estimate.files > 0 || estimate.failures.empty()) {
    print_result(command.json ? to_json(estimate) + "\n" : estimate_text(estimate));
  }
  return estimate.failures.empty() ? kDone : kFailed;
}

ExitStatus run_mount(const Command& command) {
  const Job& job = command.job;
  require(job.inputs.size() == 2, "give the ARCHIVE, and the FOLDER to show it in");
  MountOptions options = command.mount;
  options.archive = job.inputs[0];
  options.folder = job.inputs[1];
  options.threads = command.threads;
  options.limits = job.options.encoding.limits;
  const auto on_mounted = [&] {
    if (command.quiet) return;
    write_text(StandardStream::output,
               printable(options.archive + " is shown in " + options.folder +
                         " until that is unmounted, or Ctrl-C is pressed") +
                   "\n");
  };
  const auto on_fault = [&](const std::string& path, const Error& error) {
    complain(path + ": " + message_of(error, job.options.spelling));
  };
  mount_archive(options, {on_mounted, on_fault});
  return kDone;
}

ExitStatus run_viewer(const Command& command) {
  const std::string output = command.job.output.empty() ? kViewerName : command.job.output;
  write_viewer(output, command.job.options.force);
  if (!command.quiet && !command.json && !is_standard_output(output))
    print_result(printable(output) + ": written; open it in a browser\n");
  return kDone;
}

}  // namespace

ExitStatus run_command(const Command& command) {
  switch (command.kind) {
    case Command::Kind::list:
      return run_list(command);
    case Command::Kind::remove:
      return run_remove(command);
    case Command::Kind::estimate:
      return run_estimate(command);
    case Command::Kind::mount:
      return run_mount(command);
    case Command::Kind::viewer:
      return run_viewer(command);
    case Command::Kind::job:
      break;
  }
  return run_job(command);
}

}  // namespace qcodec::cli
