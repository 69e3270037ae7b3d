#include "jobs/manifest/ledger.h"

#include <algorithm>

#include "imageio/os/file.h"
#include "imageio/os/folders.h"
#include "imageio/os/names.h"
#include "jobs/manifest/layout.h"
#include "jobs/manifest/stored_folder.h"

namespace qcodec {

namespace {

// Whether nothing of `old` is lost, metadata apart, if `entry` takes its place.
bool stands_in_for(const Entry& entry, const Entry& old) {
  if (!old.content) return entry.kind == old.kind && entry.target == old.target;
  const bool is_same_kind = !old.metadata || (entry.kind == old.kind && entry.target == old.target);
  return is_same_kind && entry.content && entry.content->covers(*old.content);
}

bool holds(const std::string& record, const Content& content) {
  const std::optional<Content> found = content_of(record);
  return found && found->covers(content);
}

}  // namespace

Ledger::Ledger(std::string root, const WaitObserver& on_wait, const std::vector<Identity>& sources)
    : Journal(std::move(root), on_wait, sources) {
  for (const auto& [role, entry] : departed()) {
    const bool is_earlier = role == Role::purged;
    const EntryPtr successor = is_earlier ? manifest().find_earlier(entry->path, entry->version)
                                          : manifest().find(entry->path);
    if (!entry->content || (successor && successor->content)) continue;
    const std::string stored =
        is_earlier ? layout::earlier_path(*entry) : layout::record_path(entry->path);
    if (holds(located(stored), *entry->content)) delete_record(stored);
  }
}

std::string Ledger::located(const std::string& stored) const {
  for (std::string_view above = parent_of(stored); !above.empty(); above = parent_of(above)) {
    const std::string folder = joined(root(), above);
    if (own_status_of(folder).kind == FileKind::link) {
      throw Error(ErrorKind::io, folder + " is a link", "put a folder in its place");
    }
  }
  return joined(root(), stored);
}

void Ledger::enter(Entry entry, Record where, const Notes& notes) {
  const EntryPtr listed = manifest().find(entry.path);
  const std::string path = joined(root(), layout::record_path(entry.path));
  const std::string staged = where == Record::staged ? layout::staging_path(path) : "";
  if (listed && where == Record::in_place && entry.content && listed->content) {
    entry.version = listed->version;
    if (entry == *listed) return;
  }
  check_depth(std::ranges::count(entry.path, '/'));
  if (!entry.is_folder()) {
    make_way(entry, listed, where, notes);
    const EntryPtr latest = manifest().latest_earlier(entry.path);
    entry.version = std::max(listed ? listed->version : 1, latest ? latest->version + 1 : 1);
  }
  if (listed && entry == *listed && where == Record::in_place) return;

  const auto entered = std::make_shared<const Entry>(std::move(entry));
  if (where == Record::staged) {
    record({Role::coming, entered});
    sync();
    rename_file(staged, path);  // NOLINT(readability-suspicious-call-argument)
    try {
      sync_folder(std::string(parent_of(path)));
    } catch (const Error&) {
      record_arrival(entered);
      throw;
    }
  }
  record_arrival(entered);
}

// What is listed and what is on the disk may differ, and each may be the last of its kind.
void Ledger::make_way(const Entry& entry, const EntryPtr& listed, Record where,
                      const Notes& notes) {
  const bool supersedes = listed && !stands_in_for(entry, *listed);
  if (!supersedes && where == Record::in_place) return;
  const std::string path = joined(root(), layout::record_path(entry.path));
  const std::optional<Content> found = content_of(path);
  if (supersedes) {
    const bool is_there =
        listed->content && (found ? found->covers(*listed->content) : where == Record::staged);
    keep(*listed, is_there ? path : "", notes);
    if (is_there) return;
  }
  if (where == Record::in_place || (found && entry.content->covers(*found))) return;
  if (!found) return keep_unreadable(entry, path, notes);
  if (listed) notes.warnings.emplace_back("its record held something else, which is kept too");
  keep({.path = entry.path, .content = found}, path, notes);
}

// Without a `record` the version is listed all the same, so that audits go on telling of its loss.
// A run that was cut short may have done part of this, so what is there already is used again.
void Ledger::keep(Entry earlier, const std::string& path, const Notes& notes) {
  for (;; ++earlier.version) {
    const EntryPtr rival = manifest().find_earlier(earlier.path, earlier.version);
    const bool is_kept = rival && stands_in_for(*rival, earlier) && stands_in_for(earlier, *rival);
    if (rival && !is_kept) continue;
    if (!earlier.content) break;
    const std::string stored = layout::earlier_path(earlier);
    const std::string place = located(stored);
    if (is_taken(place)) {
      const bool is_it = path.empty() ? holds(place, *earlier.content)
                                      : status_of(place).identity == status_of(path).identity;
      if (!is_it) continue;
    } else if (path.empty()) {
      notes.warnings.push_back("the record of its version " + std::to_string(earlier.version) +
                               " was missing, and audits fail until " + stored +
                               " is put back or purged");
      break;
    } else {
      give_second_name(path, stored);
    }
    notes.notices.push_back("version " + std::to_string(earlier.version) + " is kept as " + place);
    break;
  }
  record({Role::earlier, std::make_shared<Entry>(std::move(earlier))});
}

void Ledger::keep_unreadable(const Entry& entry, const std::string& path,
                             const Notes& notes) const {
  if (!status_of(path).is_file()) return;
  for (int number = 1;; ++number) {
    const std::string stored = joined(joined(layout::kUnreadable, std::to_string(number)),
                                      layout::record_path(entry.path));
    if (is_taken(located(stored))) continue;
    give_second_name(path, stored);
    notes.warnings.push_back("its record could not be read, and is set aside as " +
                             joined(root(), stored));
    return;
  }
}

void Ledger::give_second_name(const std::string& path, const std::string& stored) const {
  const std::string place = joined(root(), stored);
  const std::string own = joined(root(), layout::kOwnFolder);
  for (std::size_t slash = own.size(); (slash = place.find('/', slash + 1)) != std::string::npos;) {
    make_folder_like(own, place.substr(0, slash));
  }
  if (own_status_of(path).is_file() && add_hard_link(path, place)) {
    return sync_folder(std::string(parent_of(place)));
  }
  const FileSource original(path);
  OutputFile copy(place, original.traits());
  original.copy(0, original.size(), copy);
  if (!copy.commit(false)) throw Error(ErrorKind::io, place + " exists", "run again");
}

void Ledger::retire(const Entry& entry, const Notes& notes) {
  if (!entry.is_folder()) {
    const std::string path = located(layout::record_path(entry.path));
    const bool is_there = entry.content && status_of(path).is_file();
    const std::optional<Content> found = is_there ? content_of(path) : std::nullopt;
    const bool is_swapped = found && !found->covers(*entry.content);
    keep(entry, is_there && !is_swapped ? path : "", notes);
    if (is_swapped) keep({.path = entry.path, .content = found}, path, notes);
  }
  purge_current(entry);
}

void Ledger::purge_current(const Entry& entry) {
  const std::string stored =
      entry.is_folder() ? layout::folder_path(entry.path) : layout::record_path(entry.path);
  const std::string path = located(stored);
  record({Role::removed, std::make_shared<Entry>(entry)});
  sync();
  if (entry.is_folder()) remove_empty_folder(path);
  if (entry.content) delete_record(stored);
  if (entry.content && !manifest().find_earlier(entry.path, entry.version) &&
      holds(joined(root(), layout::earlier_path(entry)), *entry.content)) {
    delete_record(layout::earlier_path(entry));  // An update that was cut short has left it.
  }
}

void Ledger::purge_earlier(const Entry& entry) {
  const std::string stored = layout::earlier_path(entry);
  located(stored);
  record({Role::purged, std::make_shared<Entry>(entry)});
  sync();
  if (entry.content) delete_record(stored);
}

// With the folders that were made only to hold it.
void Ledger::delete_record(const std::string& stored) const {
  remove_file(located(stored));
  std::string_view folder = parent_of(stored);
  const auto is_made_for_it = [&] {
    // NOLINTNEXTLINE(readability-suspicious-call-argument): here the folder is the inner one.
    return is_within(folder, layout::kVersions) ||
           (layout::is_first_half(leaf_of(folder)) && !manifest().find(folder));
  };
  while (is_made_for_it() && remove_empty_folder(joined(root(), folder)))
    folder = parent_of(folder);
  sync_folder(joined(root(), folder));
}

}  // namespace qcodec
