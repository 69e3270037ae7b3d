#pragma once

// A job does one thing to files and folders. It is planned as a task for each file. Tasks depend on
// nothing but the disk, so they may run in any order, on any machine, and more than once.

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "codec/error.h"
#include "container/workers.h"
#include "imageio/archive/encode.h"
#include "imageio/os/file.h"
#include "jobs/manifest/journal.h"
#include "jobs/report.h"
#include "jobs/spelling.h"

namespace qcodec {

inline constexpr unsigned kMostThreads = 4096;

enum class Action { encode, decode, verify, info, heatmap, repair };

inline bool has_output(Action action) { return action != Action::verify && action != Action::info; }

struct PageRange {
  std::size_t first = 0;  // From 0.
  std::size_t count = 0;
};

struct JobOptions {
  EncodeOptions encoding;  // Its limits hold for every action.
  bool recursive = false;  // Walk folders, and skip what an earlier run has done.
  bool force = false;      // Replace existing outputs.
  bool salvage = false;
  std::vector<PageRange> pages;  // In the order to be written. None stands for all.
  std::optional<std::vector<PageRange>> pdf_pages;  // Likewise, but a PDF's own.
  int dpi = 0;                     // For those that have to be drawn. 0: that of their scans.
  const Target* format = nullptr;  // To convert to, whatever the output is called.
  bool raw = false;
  std::optional<RasterShape> raw_shape;

  // For archives.
  bool update = false;          // Code new and changed sources only, and keep what is replaced.
  bool keep_best = true;        // An update has the archive's `best`, if that is not asked for,
  bool keep_protection = true;  // and its parity.
  std::string against;          // The folder of sources that `verify` compares.
  Privileges privileges = Privileges::withhold;

  std::string working_folder;   // Where a task's relative names start, if not in the process's own.
  Spelling spelling = nullptr;  // For the reports.
};

struct Job {
  Action action = Action::encode;
  std::vector<std::string> inputs;
  std::string output;  // A file, a folder, or empty for beside each input.
  JobOptions options;
};

// The job itself is at fault, not one of its files.
class UsageError : public Error {
 public:
  explicit UsageError(const std::string& cause, const std::string& remedy = "")
      : Error(ErrorKind::invalid_argument, cause, remedy) {}
};

inline void require(bool condition, const char* complaint) {
  if (!condition) throw UsageError(complaint);
}

struct Task {
  enum class Verdict {
    run,
    pass_over,  // The file is not for this action.
    leave_out,  // It would be, but cannot be read as a file, so the result is incomplete.
    refuse,
    done,  // An earlier run has made its output, which is a link.
  };

  std::string input;
  std::string output;
  bool output_chosen = false;  // By the user, so that its extension names a format.
  std::uint64_t size = 0;
  Verdict verdict = Verdict::run;
  std::string reason;  // For not running.
  std::string remedy{};
  ErrorKind fault = ErrorKind::io;  // If it is refused.

  // In an archive.
  EntryPtr listed{};
  bool is_unlisted = false;               // It is a record that the manifest lacks.
  std::optional<ArchiveCoding> coding{};  // It is a source that goes into one.
  std::uint32_t archive = 0;              // Which of the job's.
  std::string original{};                 // The source to compare a record with.

  void settle(Verdict instead, std::string why, std::string what_to_do = "") {
    verdict = instead;
    reason = std::move(why);
    remedy = std::move(what_to_do);
  }

  void refuse(const Error& error) {
    settle(Verdict::refuse, error.cause(), error.remedy());
    fault = error.kind();
  }
};

// Does the part of a job that no task can, in the process that has planned it.
class Steward {
 public:
  virtual ~Steward() = default;

  // One task at a time. If this throws, the task has failed.
  virtual void settle(std::size_t /*index*/, const Task& /*task*/, Report& /*report*/) {}

  virtual std::vector<Report> finish(Totals& totals) = 0;
};

struct Plan {
  struct Mirror {
    std::string folder;
    Timestamp modified;
  };

  std::deque<Task> tasks;
  std::vector<Mirror> mirrors;
  // Files in folders that need no task: another file's output, or the source of a .qci beside it.
  std::uint64_t passed_over = 0;
  std::uint64_t without_manifest = 0;  // Records whose loss no audit would notice.
  std::vector<Report> asides;          // What planning has found, to be reported first.
  std::unique_ptr<Steward> steward;
  Spelling spelling = nullptr;
};

// Throws UsageError if the job's options cannot work together.
void check_job(const Job& job);

// Lists the tasks in order of name, and makes the folders for their outputs. An archive that
// the job changes is its own until the plan is finished or destroyed. Throws UsageError, and Error
// if the output folder cannot be had.
Plan plan_job(const Job& job, const WaitObserver& on_wait = {});

// The totals of a job, before any report is added.
Totals start_totals(const Plan& plan);

// Whatever goes wrong with the file is in the report. Throws only UsageError.
Report run_task(Action action, const Task& task, const JobOptions& options, Workers& workers);

// Every task's report must pass through this, once and one at a time, in any order.
void settle_task(Plan& plan, std::size_t index, Report& report);

// Does what must wait for the last task. `totals` has all reports so far, but not those returned.
std::vector<Report> finish_plan(Plan& plan, Totals& totals);

// What opening an archive has found.
std::vector<Report> reports_of(const std::vector<Journal::Remark>& remarks);

// Called one at a time, from any thread.
struct JobObserver {
  std::function<void(const Report&)> on_report;  // In the plan's order.
  std::function<void(const Task&)> on_progress;  // As tasks end. Optional.
};

// Runs the tasks in parallel and finishes the plan.
Totals run_plan(const Job& job, Plan& plan, Workers& workers, const JobObserver& observer);

}  // namespace qcodec
