#include "jobs/plan/archivist.h"

#include "imageio/os/folders.h"
#include "imageio/os/names.h"
#include "jobs/manifest/layout.h"

namespace qcodec {

Archivist::Archivist(PlanBuilder& builder, WaitObserver on_wait)
    : builder_(&builder), options_(builder.job.options), on_wait_(std::move(on_wait)) {}

std::optional<Archivist::Shelf> Archivist::open(const std::string& folder) {
  if (layout::is_archive(folder)) return Shelf{hold(folder), ""};
  PlaceInArchive place = find_archive(folder, Archive::Spare::ignore);
  if (place.archive) {
    const std::string root = place.archive->root;
    place.archive.reset();
    return Shelf{hold(root), place.path};
  }
  if (!options_.encoding.all && !options_.update) return std::nullopt;
  return Shelf{hold(folder), ""};
}

std::uint32_t Archivist::hold(const std::string& root) {
  for (std::uint32_t i = 0; i < ledgers_.size(); ++i) {
    if (ledgers_[i].root() == root) return i;
  }
  std::vector<Identity> sources;
  sources.reserve(builder_->job.inputs.size());
  for (const std::string& input : builder_->job.inputs)
    sources.push_back(status_of(input).identity);
  try {
    Ledger& ledger = ledgers_.emplace_back(root, on_wait_, sources);
    for (Report& remark : reports_of(ledger.remarks())) {
      builder_->plan.asides.push_back(std::move(remark));
    }
    ledger.record(choose_coding(ledger));
  } catch (const Error& error) {
    throw error.within(root);
  }
  return ledgers_.size() - 1;
}

// What is asked for becomes the archive's way. Only `force` drops what is merely not asked for.
ArchiveCoding Archivist::choose_coding(const Ledger& ledger) {
  const ArchiveCoding had = ledger.manifest().coding;
  const CodingOptions& asked = options_.encoding.coding;
  const bool starts_afresh = options_.force && !options_.update;
  ArchiveCoding coding = starts_afresh ? ArchiveCoding() : had;
  if (asked.best) {
    coding.best = true;
    coding.matching &= asked.matching;
    if (asked.group != CodingOptions().group) coding.group = asked.group;
  } else if (options_.update && !options_.keep_best) {
    coding = {.protect = coding.protect};
  }
  if (options_.encoding.protect > 0 || (options_.update && !options_.keep_protection)) {
    coding.protect = options_.encoding.protect;
  }
  if (starts_afresh && had.protect > 0 && coding.protect == 0) {
    builder_->warn(ledger.root(), "`force` without `protect` drops the archive's parity of " +
                                      std::to_string(had.protect) + "%; `update` would keep it");
  }
  return coding;
}

void Archivist::enter_folder(const Shelf& shelf, const std::string& source, bool is_archive) {
  Ledger& ledger = ledgers_[shelf.archive];
  Report aside = aside_about(source);
  const Metadata metadata = folder_metadata(source, aside.warnings);
  const EntryPtr listed = ledger.manifest().find(shelf.path);
  if (listed && listed->metadata && !listed->metadata->has_access_of(metadata)) {
    restrict_access(joined(ledger.root(), layout::folder_path(shelf.path)), access_of(source));
  }
  ledger.enter({Entry::Kind::folder, shelf.path, is_archive, 1, std::nullopt, metadata},
               Ledger::Record::in_place, {aside.notices, aside.warnings});
  if (!aside.warnings.empty()) builder_->plan.asides.push_back(std::move(aside));
}

void Archivist::add_top(const Shelf& shelf, const std::string& source) {
  enter_folder(shelf, source, false);
}

void Archivist::make_way_for_folder(const Shelf& above, const std::string& name,
                                    const std::string& source) {
  const Shelf shelf{above.archive, joined(above.path, name)};
  const EntryPtr listed = ledgers_[shelf.archive].manifest().find(shelf.path);
  if (listed && !listed->is_folder()) retire_within(shelf, source);
}

Archivist::Shelf Archivist::add_folder(const Shelf& above, const std::string& name,
                                       const std::string& source, const std::string& mirror) {
  Shelf shelf{above.archive, joined(above.path, name)};
  const bool is_archive = layout::is_archive(mirror);
  enter_folder(shelf, source, is_archive);
  if (!is_archive) return shelf;
  shelf = {hold(mirror), ""};
  add_top(shelf, source);
  return shelf;
}

// One tree cannot have both a file and a folder of one name.
void Archivist::retire_within(const Shelf& shelf, const std::string& source) {
  if (!options_.update && !options_.force) {
    throw Error(ErrorKind::io, "the archive has something of another kind under this name",
                "`update` keeps that as an earlier version");
  }
  Ledger& ledger = ledgers_[shelf.archive];
  Report aside = aside_about(source);
  const std::vector<EntryPtr> entries = ledger.manifest().current_within(shelf.path);
  for (std::size_t i = entries.size(); i-- > 0;) {
    ledger.retire(*entries[i], {aside.notices, aside.warnings});
  }
  builder_->plan.asides.push_back(std::move(aside));
}

void Archivist::add_source(const Shelf& shelf, const FolderEntry& source, Task& task) {
  const Ledger& ledger = ledgers_[shelf.archive];
  std::string path = joined(shelf.path, source.name);
  EntryPtr listed = ledger.manifest().find(path);
  const bool has_bytes = task.verdict == Task::Verdict::run;
  if (listed && !has_bytes && listed->content && listed->target == read_link(task.input)) {
    return;  // What it led to has gone, and that removes nothing.
  }
  if (listed && (listed->is_folder() || (listed->content && !has_bytes))) {
    retire_within({shelf.archive, path}, task.input);
    listed = nullptr;
  }
  if (has_bytes) {
    task.coding = ledger.manifest().coding;
    if (ledger.follows_a_crash()) remove_file(layout::staging_path(task.output));
  }

  const std::size_t index = builder_->plan.tasks.size() - 1;
  if (source.status.name_count > 1 && !source.is_link) {
    hard_links_[index] = &first_names_.try_emplace(source.status.identity, path).first->second;
  }
  task.archive = shelf.archive;
  task.listed = listed;
  slots_.resize(index);
  slots_.push_back(
      {source.is_link ? Slot::Kind::link : Slot::Kind::file, listed ? "" : std::move(path)});
}

void Archivist::settle(std::size_t index, const Task& task, Report& report) {
  if (index >= slots_.size() || slots_[index].kind == Slot::Kind::unused || report.failure) return;
  try {
    enter(index, task, report);
  } catch (const Error&) {
    if (report.is_staged) remove_file(layout::staging_path(task.output));
    throw;
  }
}

void Archivist::enter(std::size_t index, const Task& task, Report& report) {
  Slot& slot = slots_[index];
  if (task.listed) slot.path = task.listed->path;
  Entry entry{.path = std::move(slot.path),
              .content = report.content,
              .metadata = std::move(report.metadata)};
  if (slot.kind == Slot::Kind::link) {
    entry.kind = Entry::Kind::link;
    entry.target = read_link(task.input);
    entry.metadata = link_metadata(task.input);
    if (!entry.content) report.notices.emplace_back("the link itself is in the manifest");
  }
  if (const auto shared = hard_links_.find(index); shared != hard_links_.end()) {
    entry.hard_link = *shared->second;
  }
  ledgers_[task.archive].enter(std::move(entry),
                               report.is_staged ? Ledger::Record::staged : Ledger::Record::in_place,
                               {report.notices, report.warnings});
}

std::vector<Report> Archivist::finish(Totals& /*totals*/) {
  std::vector<Report> reports;
  for (Ledger& ledger : ledgers_) {
    try {
      ledger.close();
    } catch (const Error& error) {
      reports.push_back(failure_of(joined(ledger.root(), layout::kManifest), error));
    }
  }
  return reports;
}

}  // namespace qcodec
