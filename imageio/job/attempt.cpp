#include "imageio/base/sha256.h"
#include "imageio/job/actions.h"

namespace qcodec {

Attempt::Attempt(const Task& its_task, const JobOptions& its_options, Workers& its_workers)
    : task(its_task), options(its_options), workers(its_workers), input(located(task.input)) {
  report.input = task.input;
  report.input_bytes = input.size();
}

void Attempt::deliver(Outcome outcome, const std::function<void(ByteStore&)>& write,
                      const Check& check) {
  if (task.output.empty()) {
    throw Error(ErrorKind::invalid_argument, "the name does not end in .qci", "give `output`");
  }
  report.output = task.output;
  const Path path = output_path();
  if (!options.force && is_taken(path) && !is_output_stream(path)) {
    if (!options.recursive) refuse_existing("");
    if (check) return keep_existing(check);
  }

  OutputFile output(path, input.traits());
  write(output);
  input.check_unchanged();
  if (output.commit(options.force)) {
    report.outcome = outcome;
    report.output_bytes = output.size();
    return;
  }

  if (!options.recursive) refuse_existing("");
  keep_existing(check ? check : [&](const ByteSource& existing) {
    if (sha256(existing) != sha256(output)) throw_damaged("it holds something else");
  });
}

void Attempt::refuse_existing(const std::string& detail) const {
  throw Error(ErrorKind::io, task.output + " exists" + detail, "use `force` to replace it");
}

void Attempt::keep_existing(const Check& check) {
  try {
    const FileSource existing(output_path());
    check(existing);
    report.outcome = Outcome::skipped;
    report.output_bytes = existing.size();
  } catch (const Error& error) {
    refuse_existing(", but " + error.cause());
  }
}

}  // namespace qcodec
