#include "jobs/job.h"

#include <map>
#include <mutex>
#include <new>

#include "imageio/os/folders.h"
#include "imageio/os/names.h"
#include "imageio/os/shortcut.h"
#include "jobs/actions.h"

namespace qcodec {

namespace {

bool all_would_help(Action action, const JobOptions& options, ErrorKind kind) {
  return action == Action::encode && !options.encoding.all && !options.encoding.pels_only &&
         !options.raw && (kind == ErrorKind::damaged || kind == ErrorKind::unsupported);
}

// For errors that give only a cause.
std::string general_remedy(Action action, const JobOptions& options, ErrorKind kind) {
  if (all_would_help(action, options, kind)) return "`all` takes any file as it is";
  if (action == Action::encode) return "";
  if (kind != ErrorKind::damaged || action == Action::heatmap) return "";
  return options.salvage || options.raw
             ? "use another copy"
             : "try `repair`, or decode with `salvage` for what is intact";
}

Report not_done(const Task& task, Outcome outcome) {
  Report report;
  report.input = task.input;
  report.input_bytes = task.size;
  report.outcome = outcome;
  return report;
}

Report ignored(Action action, const Task& task, const JobOptions& options) {
  Report report = not_done(task, Outcome::ignored);
  report.notices.push_back(message_of({ErrorKind::io, task.reason, task.remedy}, options.spelling));
  report.left_out = task.verdict == Task::Verdict::leave_out || action == Action::encode;
  report.needs_all = task.verdict == Task::Verdict::pass_over && action == Action::encode;
  return report;
}

Report perform(Action action, const Task& task, const JobOptions& options, Workers& workers) {
  const Shortcut to_input(parent_of(task.input));
  const Shortcut to_output(parent_of(task.output));
  if (task.coding) return archive_source(task, options, workers);
  Attempt attempt(task, options, workers);
  check_is_as_listed(attempt);
  switch (action) {
    case Action::encode:
      (options.raw ? run_encode_raw : run_encode)(attempt);
      break;
    case Action::decode:
      if (options.raw) {
        run_decode_raw(attempt);
      } else {
        (options.salvage ? run_salvage : run_decode)(attempt);
      }
      break;
    case Action::verify:
      run_verify(attempt);
      if (!task.original.empty()) compare_with_original(attempt);
      break;
    case Action::info:
      run_info(attempt);
      break;
    case Action::repair:
      run_repair(attempt);
      break;
    case Action::heatmap:
      run_heatmap(attempt);
      break;
  }
  return std::move(attempt.report);
}

}  // namespace

Report run_task(Action action, const Task& task, const JobOptions& options, Workers& workers) {
  const auto failed = [&](const Error& error) {
    Report report = not_done(task, Outcome::failed);
    report.failure = {error.kind(), message_of(error, options.spelling)};
    report.needs_all = all_would_help(action, options, error.kind());
    return report;
  };
  if (task.verdict == Task::Verdict::refuse) {
    Report report = failed({task.fault, task.reason, task.remedy});
    report.needs_all = false;
    return report;
  }
  if (task.verdict == Task::Verdict::done) {
    Report report = not_done(task, Outcome::skipped);
    report.output = task.output;
    return report;
  }
  if (task.verdict != Task::Verdict::run) return ignored(action, task, options);
  try {
    Report report = perform(action, task, options, workers);
    if (report.content && !task.coding) {
      report.content->stamp.size =
          action == Action::encode ? report.output_bytes : report.input_bytes;
    }
    respell(report, options.spelling);
    return report;
  } catch (const UsageError&) {
    throw;
  } catch (const Error& error) {
    if (!error.remedy().empty()) return failed(error);
    return failed({error.kind(), error.cause(), general_remedy(action, options, error.kind())});
  } catch (const std::bad_alloc&) {
    return failed({ErrorKind::limit, "out of memory",
                   workers.threads() > 1 ? "try fewer `threads`" : "allow the process more"});
  } catch (const std::exception& error) {
    return failed({ErrorKind::unsupported, error.what()});
  }
}

Totals start_totals(const Plan& plan) {
  return {.passed_over = plan.passed_over, .without_manifest = plan.without_manifest};
}

void settle_task(Plan& plan, std::size_t index, Report& report) {
  if (!plan.steward) return;
  const Task& task = plan.tasks[index];
  try {
    plan.steward->settle(index, task, report);
  } catch (const Error& error) {
    report = not_done(task, Outcome::failed);
    report.failure = {error.kind(), message_of(error.within("it is not listed"), plan.spelling)};
  }
}

std::vector<Report> finish_plan(Plan& plan, Totals& totals) {
  std::vector<Report> reports;
  if (plan.steward) reports = plan.steward->finish(totals);
  plan.steward.reset();
  for (Report& report : reports) respell(report, plan.spelling);
  for (const auto& [folder, modified] : plan.mirrors) set_folder_modified(folder, modified);
  return reports;
}

std::vector<Report> reports_of(const std::vector<Journal::Remark>& remarks) {
  std::vector<Report> reports;
  reports.reserve(remarks.size());
  for (const auto& [subject, text, is_failure] : remarks) {
    reports.push_back(is_failure ? failure_of(subject, {ErrorKind::damaged, text})
                                 : warning_about(subject, text));
  }
  return reports;
}

// Reports wait for their turn here, where they are small, so that one slow file holds up no thread.
Totals run_plan(const Job& job, Plan& plan, Workers& workers, const JobObserver& observer) {
  Totals totals = start_totals(plan);
  const auto give = [&](const Report& report) {
    totals.add(report);
    observer.on_report(report);
  };
  for (const Report& aside : plan.asides) give(aside);

  std::mutex mutex;
  std::map<std::size_t, Report> waiting;
  std::size_t turn = 0;
  workers.for_each(plan.tasks.size(), [&](std::size_t index) {
    Report report = run_task(job.action, plan.tasks[index], job.options, workers);
    const std::scoped_lock lock(mutex);
    settle_task(plan, index, report);
    waiting.emplace(index, std::move(report));
    for (; const auto next = waiting.extract(turn); ++turn) give(next.mapped());
    if (observer.on_progress) observer.on_progress(plan.tasks[index]);
  });
  for (const Report& report : finish_plan(plan, totals)) give(report);
  return totals;
}

}  // namespace qcodec
