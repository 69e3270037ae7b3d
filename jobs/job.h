#pragma once

// A job does one thing to files and folders. It is planned as a task for each file. Tasks depend on
// nothing but the disk, so they may run in any order, on any machine, and more than once.

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "codec/error.h"
#include "container/workers.h"
#include "imageio/archive/encode.h"
#include "imageio/os/file.h"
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
  Path working_folder;          // Where a task's relative names start, if not in the process's own.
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
  };

  std::string input;
  std::string output;
  bool output_chosen = false;  // By the user, so that its extension names a format.
  std::uint64_t size = 0;
  Verdict verdict = Verdict::run;
  std::string reason;  // For not running.
  std::string remedy{};

  void settle(Verdict instead, std::string why, std::string what_to_do = "") {
    verdict = instead;
    reason = std::move(why);
    remedy = std::move(what_to_do);
  }
};

struct Plan {
  struct Mirror {
    std::string folder;
    Timestamp modified;
  };

  std::vector<Task> tasks;
  std::vector<Mirror> mirrors;
  // Files in folders that need no task: another file's output, or the source of a .qci beside it.
  std::uint64_t passed_over = 0;
};

// Throws UsageError if the job's options cannot work together.
void check_job(const Job& job);

// Lists the tasks in order of name, and makes the folders for their outputs. Throws UsageError.
Plan plan_job(const Job& job);

// Whatever goes wrong with the file is in the report. Throws only UsageError.
Report run_task(Action action, const Task& task, const JobOptions& options, Workers& workers);

// Gives mirrored folders the times of their originals, once nothing more is written to them.
void finish_plan(const Plan& plan);

// Called one at a time, from any thread.
struct JobObserver {
  std::function<void(const Report&)> on_report;  // In the plan's order.
  std::function<void(const Task&)> on_progress;  // As tasks end. Optional.
};

// Runs the tasks in parallel and finishes the plan.
Totals run_plan(const Job& job, const Plan& plan, Workers& workers, const JobObserver& observer);

}  // namespace qcodec
