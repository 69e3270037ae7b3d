#include "imageio/base/sha256.h"
#include "jobs/actions.h"

namespace qcodec {

Attempt::Attempt(const Task& its_task, const JobOptions& its_options, Workers& its_workers)
    : task(its_task),
      options(its_options),
      workers(its_workers),
      input(located(task.input)),
      output(task.output) {
  report.input = task.input;
  report.input_bytes = input.size();
}

void Attempt::deliver(Outcome outcome, const std::function<void(ByteStore&)>& write,
                      const Check& check) {
  if (output.empty()) {
    throw Error(ErrorKind::invalid_argument, "the name does not end in .qci", "give `output`");
  }
  report.output = output;
  const Path path = output_path();
  if (!options.force && is_taken(path) && !is_output_stream(path)) {
    if (!options.recursive) refuse_existing("");
    if (check) return keep_existing(check);
  }

  OutputFile file(path, input.traits());
  try {
    write(file);
  } catch (const Error&) {
    // Whatever else seems wrong, such as the check after encoding, may come from that.
    input.check_unchanged();
    throw;
  }
  input.check_unchanged();
  if (file.commit(options.force)) {
    report.outcome = outcome;
    report.output_bytes = file.size();
    return;
  }

  if (!options.recursive) refuse_existing("");
  keep_existing(check ? check : [&](const ByteSource& existing) {
    if (sha256(existing) != sha256(file)) throw_damaged("it holds something else");
  });
}

void Attempt::refuse_existing(const std::string& detail) const {
  throw Error(ErrorKind::io, output + " exists" + detail, "use `force` to replace it");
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
