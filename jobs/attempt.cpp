#include "imageio/base/sha256.h"
#include "imageio/os/names.h"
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

std::string Attempt::located(const std::string& name) const {
  return is_absolute(name) ? name : joined(options.working_folder, name);
}

void Attempt::deliver(Outcome outcome, const std::function<void(ByteStore&)>& write,
                      const Check& check) {
  if (output.empty()) {
    throw Error(ErrorKind::invalid_argument, "the name does not end in .qci", "give `output`");
  }
  report.output = output;
  const std::string path = output_path();
  const bool is_listed_file = task.listed && task.listed->kind == Entry::Kind::file;
  const Metadata* const metadata =
      outcome == Outcome::restored && is_listed_file && task.listed->metadata
          ? &*task.listed->metadata
          : nullptr;
  if (!options.force && is_taken(path) && !is_output_stream(path)) {
    if (!options.recursive) refuse_existing("");
    if (check) {
      keep_existing(check);
      if (metadata && !metadata->has_mode_and_owners_of(status_of(path))) {
        report.warnings.push_back(output + " was there already, and keeps its own mode and owner");
      }
      return;
    }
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
  if (metadata) {
    for (std::string& shortfall : file.set_metadata(*metadata, options.privileges)) {
      report.warnings.push_back(std::move(shortfall));
    }
  }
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
  throw Error(ErrorKind::io, output + " exists" + detail,
              task.coding ? "use `update` to code what has changed and keep the earlier version"
                          : "use `force` to replace it");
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
