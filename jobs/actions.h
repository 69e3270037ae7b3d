#pragma once

// What each action does to one file.

#include <functional>

#include "imageio/convert/qci_file.h"
#include "imageio/os/file.h"
#include "jobs/job.h"

namespace qcodec {

// One run of a task, with its input open.
class Attempt {
 public:
  Attempt(const Task& its_task, const JobOptions& its_options, Workers& its_workers);

  const Limits& limits() const { return options.encoding.limits; }
  std::string output_path() const { return located(output); }
  std::string located(const std::string& name) const;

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
  std::string output;  // The task's, unless only the contents tell what name suits them.
  Report report;

 private:
  [[noreturn]] void refuse_existing(const std::string& detail) const;
  void keep_existing(const Check& check);
};

// The format that the user asks for by the output's extension. Null if there is no extension.
const Target* chosen_target(const Task& task);

void convert(Attempt& attempt, const PageSource& pages, const Target& target, Outcome outcome);
void convert_pdf(Attempt& attempt, const PdfDocument& document, const Target& target);

// Throws unless they are among the `count` that `owner`, such as "the file", has.
PageList pages_in(const std::vector<PageRange>& ranges, std::size_t count, const std::string& owner,
                  const Limits& limits);

// Restores the source, or converts if the output's name asks for that.
void decode(Attempt& attempt, const QciFile& qci);

void note_contents(Report& report, const Description& description);
void note_contents(Report& report, const Content& content);

// Encodes a source that goes into an archive. A record that replaces another is only staged.
Report archive_source(const Task& task, const JobOptions& asked, Workers& workers);

// These throw if a record holds something other than its entry says, or than its original has.
void check_is_as_listed(Attempt& attempt);
void check_is_as_listed(const Content& found, const Entry& listed);
void compare_with_original(Attempt& attempt);

void run_encode(Attempt& attempt);
void run_encode_raw(Attempt& attempt);
void run_decode(Attempt& attempt);
void run_decode_raw(Attempt& attempt);
void run_salvage(Attempt& attempt);
void run_verify(Attempt& attempt);
void run_repair(Attempt& attempt);
void run_info(Attempt& attempt);
void run_heatmap(Attempt& attempt);

}  // namespace qcodec
