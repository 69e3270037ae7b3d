#include "jobs/removal.h"

#include <algorithm>

#include "imageio/os/names.h"
#include "jobs/manifest/layout.h"
#include "jobs/manifest/ledger.h"

namespace qcodec {

namespace {

class Remover {
 public:
  Remover(const Removal& removal, Ledger& ledger, std::string start,
          std::function<void(Report)> give)
      : removal_(removal), ledger_(ledger), start_(std::move(start)), give_(std::move(give)) {}

  void remove(std::string name) {
    name.erase(name.find_last_not_of('/') + 1);
    if (const EntryPtr version = version_kept_at(name)) {
      if (!removal_.purge) refuse("it is an earlier version already", "`purge` deletes it");
      return purge_earlier(*version);
    }
    if (!layout::is_plain_path(name))
      refuse("it is no path within the archive", "list it to see the paths");
    const std::string path = joined(start_, name);
    const std::vector<EntryPtr> current = ledger_.manifest().current_within(path);
    std::vector<EntryPtr> earlier = ledger_.manifest().earlier_within(path);
    if (!removal_.purge) earlier.clear();
    if (current.empty() && earlier.empty())
      refuse("the manifest has no such record", "list it to see the paths");
    const auto is_below = [&](const EntryPtr& entry) {
      return entry->is_folder() || entry->path != path;
    };
    if (!removal_.recursive &&
        (std::ranges::any_of(current, is_below) || std::ranges::any_of(earlier, is_below))) {
      refuse("it is a folder, or once was", "use `recursive`");
    }
    if (std::ranges::any_of(current, [](const EntryPtr& entry) { return entry->is_archive; })) {
      refuse("it holds an archive of its own", "remove that one's records from it");
    }
    for (const EntryPtr& entry : earlier) purge_earlier(*entry);
    for (std::size_t i = current.size(); i-- > 0;) remove_current(*current[i]);
  }

 private:
  [[noreturn]] static void refuse(const std::string& cause, const std::string& remedy) {
    throw Error(ErrorKind::invalid_argument, cause, remedy);
  }

  EntryPtr version_kept_at(const std::string& name) const {
    if (name.find(layout::kVersions) == std::string::npos) return nullptr;
    for (const EntryPtr& entry : ledger_.manifest().earlier_within(start_)) {
      const std::string stored = layout::earlier_path(*entry);
      if (name == stored || name == joined(ledger_.root(), stored)) return entry;
    }
    return nullptr;
  }

  static Report report_on(const Entry& entry) {
    Report report;
    report.input = entry.path;
    report.outcome = Outcome::removed;
    report.content = entry.content;
    return report;
  }

  void purge_earlier(const Entry& entry) {
    ledger_.purge_earlier(entry);
    Report report = report_on(entry);
    report.notices.push_back("version " + std::to_string(entry.version) + " is deleted for good");
    give_(std::move(report));
  }

  void remove_current(const Entry& entry) {
    Report report = report_on(entry);
    if (removal_.purge) {
      ledger_.purge_current(entry);
      report.notices.push_back("version " + std::to_string(entry.version) + " is deleted for good");
    } else {
      ledger_.retire(entry, {report.notices, report.warnings});
    }
    if (!entry.is_folder()) give_(std::move(report));
  }

  const Removal& removal_;
  Ledger& ledger_;
  const std::string start_;
  const std::function<void(Report)> give_;
};

}  // namespace

Totals remove_records(const Removal& removal, const WaitObserver& on_wait,
                      const std::function<void(const Report&)>& on_report) {
  PlaceInArchive place = find_archive(removal.archive, Archive::Spare::ignore);
  if (!place.archive) {
    throw Error(ErrorKind::io, removal.archive + ": it has no manifest",
                "check the path, or delete the .qci like any other file");
  }
  const std::string root = place.archive->root;
  place.archive.reset();
  Ledger ledger(root, on_wait);

  Totals totals;
  const auto give = [&](Report report) {
    respell(report, removal.spelling);
    totals.add(report);
    on_report(report);
  };
  for (Report& remark : reports_of(ledger.remarks())) give(std::move(remark));
  Remover remover(removal, ledger, place.path, give);
  for (const std::string& path : removal.paths) {
    try {
      remover.remove(path);
    } catch (const Error& error) {
      give(failure_of(path, error));
    }
  }
  try {
    ledger.close();
  } catch (const Error& error) {
    give(failure_of(joined(root, layout::kManifest), error));
  }
  return totals;
}

}  // namespace qcodec
