#include "jobs/manifest/journal.h"

#include "imageio/os/file.h"
#include "imageio/os/folders.h"
#include "imageio/os/names.h"
#include "jobs/manifest/adoption.h"
#include "jobs/manifest/layout.h"

namespace qcodec {

namespace {

constexpr std::uint32_t kOwnerBits = 0700;
constexpr std::uint32_t kGroupBits = 0070;

FileTraits traits_within(const std::string& root) {
  Access access = access_of(joined(root, layout::kOwnFolder));
  access.permissions &= 0666;
  return {std::nullopt, access};
}

// A pipe in its place would swallow it.
void put_copy(const std::string& root, std::string_view name,
              const std::function<void(ByteSink&)>& write) {
  const std::string path = joined(root, name);
  if (is_output_stream(path)) remove_file(path);
  OutputFile file(path, traits_within(root));
  write(file);
  static_cast<void>(file.commit(true));
}

}  // namespace

void write_copies(const Manifest& manifest, const std::string& root) {
  put_copy(root, layout::kSpare, [&](ByteSink& file) { manifest.write(file); });
  const FileSource spare(joined(root, layout::kSpare));
  put_copy(root, layout::kManifest, [&](ByteSink& file) { spare.copy(0, spare.size(), file); });
}

Journal::Journal(std::string root, const WaitObserver& on_wait,
                 const std::vector<Identity>& sources)
    : root_(std::move(root)) {
  if (!layout::is_archive(root_)) make_own_folder();
  lock_.emplace(joined(root_, layout::kLock), [&] {
    if (on_wait) on_wait(root_);
  });
  if (!lock_->is_held()) {
    remarks_.push_back({root_, "its file system has no locks, so start no other run meanwhile"});
  }
  own_folder_ = own_status_of(joined(root_, layout::kOwnFolder));
  archive_ = std::make_shared<Archive>(root_, Archive::Spare::check);
  if (archive_->health == Archive::Health::unreadable) throw Error(*archive_->fault);

  is_changed_ = may_be_torn_ = archive_->has_journal;
  follows_a_crash_ = archive_->has_journal && archive_->has_listing();
  if (archive_->health != Archive::Health::sound) rebuild(sources);
  log_.emplace(joined(root_, layout::kJournal));
  sync_folder(joined(root_, layout::kOwnFolder));
  for (const EntryPtr& entry : archive_->arrived) append(ManifestChange{Role::current, entry});
}

// The journal comes before the lock. A lock with neither journal nor manifest then means a loss.
void Journal::make_own_folder() const {
  const std::string own = joined(root_, layout::kOwnFolder);
  const std::string aside = own + "-source";
  if (own_status_of(own).is_folder() && !names_in(own).empty() && !layout::is_archive(root_)) {
    rename_file(own, aside);  // It mirrors a source's folder of that name.
    make_folder_like(root_, own);
    rename_file(aside, joined(root_, layout::kSourcesOwnFolder));
  }
  make_folder_like(root_, own);
  if (!own_status_of(own).is_folder()) {
    throw Error(ErrorKind::io, "cannot make the folder " + own, "check what is in its way");
  }
  const LogFile empty(joined(root_, layout::kJournal));
}

void Journal::rebuild(const std::vector<Identity>& sources) {
  const std::string path = joined(root_, layout::kManifest);
  if (archive_->health == Archive::Health::one_copy) {
    write_manifest();
    remarks_.push_back({path, archive_->fault->cause() + "; both are now written anew"});
    return;
  }
  const auto on_failure = [this](const std::string& stored, const std::string& cause) {
    remarks_.push_back({stored, "it cannot be listed: " + cause});
  };
  const ArchiveCoding found = adopt_records(
      archive_, {sources, [this](const std::string& stored) { admit(stored); }, on_failure});
  if (manifest().coding == ArchiveCoding()) archive_->manifest.coding = found;
  if (archive_->health == Archive::Health::damaged) {
    set_damaged_aside();
    remarks_.push_back({path,
                        archive_->fault->cause() +
                            "; it is now rebuilt from its sound lines and the records that are "
                            "here, and cannot tell of any that were missing",
                        true});
  }
  write_manifest();
}

// Every audit warns while this file is there.
void Journal::set_damaged_aside() const {
  put_copy(root_, layout::kDamagedManifest, [&](ByteSink& file) {
    for (const std::string_view name :
         {layout::kDamagedManifest, layout::kManifest, layout::kSpare}) {
      if (!own_status_of(joined(root_, name)).is_file()) continue;
      const FileSource damaged(joined(root_, name));
      damaged.copy(0, damaged.size(), file);
    }
  });
}

void Journal::record(const ManifestChange& change) {
  if (change.role == Role::coming) admit(*change.entry);
  append(change);
  archive_->manifest.apply(change);
}

void Journal::record_arrival(const EntryPtr& entry) {
  admit(*entry);
  archive_->manifest.apply({Role::current, entry});
  try {
    append(ManifestChange{Role::current, entry});
  } catch (const Error&) {
    // Until then a new record is only unlisted, and one that replaces another is listed as coming.
  }
}

void Journal::record(const ArchiveCoding& coding) {
  if (coding == manifest().coding) return;
  append(coding);
  archive_->manifest.coding = coding;
}

void Journal::append(const ManifestLine& line) {
  const std::string text = (may_be_torn_ ? "\n" : "") + to_text(line);
  may_be_torn_ = is_changed_ = true;
  log_->append(text);
  may_be_torn_ = false;
}

void Journal::admit(const Entry& entry) {
  if (const auto& own = entry.metadata; own && entry.kind != Entry::Kind::link) {
    admit(own->mode, own->group, own->has_acl(), entry.is_folder());
  } else if (entry.content) {
    admit(joined(root_, layout::record_path(entry.path)));
  }
}

void Journal::admit(const std::string& stored) {
  if ((own_folder_.mode & 0777 & ~kOwnerBits) == 0) return;
  const Access access = access_of(stored);
  admit(access.permissions, access.group.value_or(0), !access.acl.empty(),
        status_of(stored).is_folder());
}

// The manifest and the earlier versions tell of every record, so only those may see them who may
// see every record.
void Journal::admit(std::uint32_t mode, std::uint32_t group, bool has_acl, bool is_folder) {
  const std::uint32_t needed = is_folder ? 5 : 4;
  const bool group_reads = !has_acl && (mode >> 3 & needed) == needed;
  if (group_reads && (mode & needed) == needed) return;
  const std::uint32_t allowed =
      group_reads && group == own_folder_.group ? kOwnerBits | kGroupBits : kOwnerBits;
  if ((own_folder_.mode & 0777 & ~allowed) == 0) return;
  restrict_folder(joined(root_, layout::kOwnFolder), allowed);
  own_folder_.mode &= allowed;
}

void Journal::write_manifest() {
  try {
    write_copies(manifest(), root_);
  } catch (const Error& error) {
    throw error.within("the manifest is not written");
  }
}

void Journal::close() {
  if (is_changed_) {
    log_->sync();  // It is all there is, should the manifest find no room.
    write_manifest();
  }
  log_.reset();
  remove_file(joined(root_, layout::kJournal));
  sync_folder(joined(root_, layout::kOwnFolder));
  lock_.reset();
}

}  // namespace qcodec
