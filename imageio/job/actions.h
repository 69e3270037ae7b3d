#pragma once

// What each action does to one file.

#include <functional>

#include "imageio/job/job.h"
#include "imageio/os/file.h"

namespace qcodec {

// One run of a task, with its input open.
class Attempt {
 public:
  Attempt(const Task& its_task, const JobOptions& its_options, Workers& its_workers);

  const Limits& limits() const { return options.encoding.limits; }
  Path output_path() const { return located(task.output); }

  // Throws unless the existing output is what this attempt would make.
  using Check = std::function<void(const ByteSource& existing)>;

  // Has `write` fill the output, and puts it in place. A folder job keeps an output that is there
  // already if it passes `check` or, without one, if it equals what `write` gives.
  void deliver(Outcome outcome, const std::function<void(ByteStore&)>& write,
               const Check& check = {});

  const Task& task;
  const JobOptions& options;
  Workers& workers;
  const FileSource input;
  Report report;

 private:
  Path located(const Path& name) const { return options.working_folder / name; }
  [[noreturn]] void refuse_existing(const std::string& detail) const;
  void keep_existing(const Check& check);
};

void run_encode(Attempt& attempt);
void run_encode_raw(Attempt& attempt);
void run_decode(Attempt& attempt);
void run_decode_raw(Attempt& attempt);
void run_salvage(Attempt& attempt);
void run_verify(Attempt& attempt);
void run_info(Attempt& attempt);
void run_heatmap(Attempt& attempt);

}  // namespace qcodec
