// What a manifest adds to the actions on one file.

#include <algorithm>

#include "imageio/base/printable.h"
#include "imageio/base/sha256.h"
#include "jobs/actions.h"
#include "jobs/manifest/layout.h"

namespace qcodec {

namespace {

// A record that was given more parity than its archive has passes that on.
int parity_of(const std::string& record) {
  try {
    const FileSource file(record);
    const Reader reader(file);
    return reader.protection() ? reader.protection()->percent : 0;
  } catch (const Error&) {
    return 0;
  }
}

void take_archives_coding(const ArchiveCoding& kept, EncodeOptions& options) {
  options.protect = kept.protect;
  if (options.coding.model || options.coding.coder) return;
  options.coding.best = kept.best;
  options.coding.matching = kept.matching;
  options.coding.group = kept.group;
}

// The source is always read. Its record is not, if it looks as it did when it was last checked.
bool is_up_to_date(Attempt& attempt, const FileStatus& record) {
  const Content source{
      sha256(attempt.input), attempt.input.size(), "",
      attempt.options.encoding.pels_only ? Promise::same_pels : Promise::same_file};
  const EntryPtr& listed = attempt.task.listed;
  if (listed && listed->content && listed->content->covers(source) &&
      listed->content->stamp == Content::Stamp::of(record)) {
    note_contents(attempt.report, *listed->content);
    return true;
  }
  const FileSource file(attempt.output_path());
  try {
    const QciFile qci(file, attempt.limits());
    if (!Content::of(qci.reader().source()).covers(source)) return false;
    qci.reader().check_sections();
    note_contents(attempt.report, qci.describe());
    return true;
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::io || error.kind() == ErrorKind::limit) throw;
    return false;
  }
}

void tighten_if_needed(const Attempt& attempt) {
  const EntryPtr& listed = attempt.task.listed;
  const std::optional<Metadata>& now = attempt.report.metadata;
  if (listed && listed->kind == Entry::Kind::file && listed->metadata && now &&
      !listed->metadata->has_access_of(*now)) {
    restrict_access(attempt.output_path(), attempt.input.traits().access);
  }
}

}  // namespace

Report archive_source(const Task& task, const JobOptions& asked, Workers& workers) {
  JobOptions options = asked;
  options.force = false;
  if (asked.update) take_archives_coding(*task.coding, options.encoding);
  Attempt attempt(task, options, workers);
  Report& report = attempt.report;
  if (attempt.input.traits().modified) report.metadata = attempt.input.metadata(report.warnings);

  FileStatus record = status_of(attempt.output_path());
  if (record.exists() && !record.is_file()) {
    throw Error(ErrorKind::io, task.output + " exists, and is no plain file", "remove it");
  }
  if (!record.exists() || !(asked.update || asked.force)) {
    run_encode(attempt);
    record = status_of(attempt.output_path());
  } else if (!asked.force && is_up_to_date(attempt, record)) {
    report.outcome = Outcome::skipped;
    report.output_bytes = record.size;
  } else {
    if (asked.update && asked.keep_protection && asked.encoding.protect == 0) {
      options.encoding.protect =
          std::max(options.encoding.protect, parity_of(attempt.output_path()));
    }
    options.force = true;
    attempt.output = layout::staging_path(task.output);
    run_encode(attempt);
    record = status_of(attempt.output_path());
    report.is_staged = true;
  }
  if (report.outcome == Outcome::skipped) {
    attempt.input.check_unchanged();
    tighten_if_needed(attempt);
  }
  report.output = task.output;
  report.content->stamp = Content::Stamp::of(record);
  return std::move(report);
}

void check_is_as_listed(Attempt& attempt) {
  if (attempt.task.is_unlisted) attempt.report.warnings.emplace_back("it is not in the manifest");
  const EntryPtr& listed = attempt.task.listed;
  if (!listed || attempt.options.salvage) return;
  const std::optional<Content> found = content_of(attempt.input);
  if (found) check_is_as_listed(*found, *listed);
}

void check_is_as_listed(const Content& found, const Entry& listed) {
  if (found.covers(*listed.content)) return;
  throw Error(ErrorKind::damaged,
              found.sha256 == listed.content->sha256
                  ? "it promises less than the manifest says"
                  : "it was swapped: it holds a source with the SHA-256 " + to_hex(found.sha256) +
                        ", but the manifest lists " + to_hex(listed.content->sha256),
              "put the right one back, or encode its source with `update`");
}

void compare_with_original(Attempt& attempt) {
  const std::string& name = attempt.task.original;
  const std::string path = attempt.located(name);
  const Content& held = *attempt.report.content;
  Shortfalls ignored;
  Metadata metadata;
  bool is_same = false;
  try {
    const FileSource source(path);
    is_same = source.size() == held.size && sha256(source) == held.sha256;
    source.check_unchanged();
    metadata = source.metadata(ignored);
  } catch (const Error& error) {
    throw error.within(name);
  }
  if (!is_same || held.promise != Promise::same_file) {
    throw Error(ErrorKind::damaged,
                is_same ? "it promises only the " + std::string(qcodec::name(held.promise)) +
                              ", not the bytes of " + name
                        : "its source " + name + " has other bytes today",
                "encode with `update`");
  }

  const EntryPtr& listed = attempt.task.listed;
  if (!listed || !listed->metadata) return;
  const bool is_link = own_status_of(path).kind == FileKind::link;
  if (is_link ? listed->target != read_link(path) : listed->metadata != metadata) {
    attempt.report.warnings.push_back("the bytes of " + name +
                                      " are archived, but its metadata has changed since; "
                                      "`update` records that");
  }
}

}  // namespace qcodec
