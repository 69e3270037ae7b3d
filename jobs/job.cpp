#include "jobs/job.h"

#include <map>
#include <mutex>
#include <new>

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
  Attempt attempt(task, options, workers);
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
  for (std::string& notice : attempt.report.notices) notice = spelled(notice, options.spelling);
  for (std::string& line : attempt.report.warnings) line = spelled(line, options.spelling);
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
    return failed({ErrorKind::io, task.reason, task.remedy});
  }
  if (task.verdict != Task::Verdict::run) return ignored(action, task, options);
  try {
    return perform(action, task, options, workers);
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

// Reports wait for their turn here, where they are small, so that one slow file holds up no thread.
Totals run_plan(const Job& job, const Plan& plan, Workers& workers, const JobObserver& observer) {
  Totals totals;
  totals.passed_over = plan.passed_over;
  std::mutex mutex;
  std::map<std::size_t, Report> waiting;
  std::size_t turn = 0;
  workers.for_each(plan.tasks.size(), [&](std::size_t index) {
    Report report = run_task(job.action, plan.tasks[index], job.options, workers);
    const std::scoped_lock lock(mutex);
    waiting.emplace(index, std::move(report));
    for (; const auto next = waiting.extract(turn); ++turn) {
      totals.add(next.mapped());
      observer.on_report(next.mapped());
    }
    if (observer.on_progress) observer.on_progress(plan.tasks[index]);
  });
  finish_plan(plan);
  return totals;
}

}  // namespace qcodec
