#include "jobs/manifest/archive.h"

#include <functional>
#include <map>

#include "imageio/base/sha256.h"
#include "imageio/os/file.h"
#include "imageio/os/names.h"
#include "jobs/manifest/layout.h"

namespace qcodec {

namespace {

// Each line with its newline, which the last may lack.
void for_each_line(const ByteSource& file, const std::function<void(std::string_view)>& take) {
  std::string start;
  file.stream(0, file.size(), [&](ByteView piece) {
    std::string_view text(reinterpret_cast<const char*>(piece.data()), piece.size());
    for (std::size_t end = 0; (end = text.find('\n') + 1) > 0; text.remove_prefix(end)) {
      take(start.empty() ? text.substr(0, end) : start.append(text.substr(0, end)));
      start.clear();
    }
    start += text;
  });
  if (!start.empty()) take(start);
}

ManifestLine parse_whole_line(std::string_view text) {
  if (!text.ends_with('\n')) throw_damaged("it is cut short");
  return parse_line(text.substr(0, text.size() - 1));
}

// Adds the sound lines of one copy to a manifest.
class CopyReader {
 public:
  explicit CopyReader(Manifest& manifest) : manifest_(manifest) {}

  // Returns the first fault.
  std::optional<Error> read(const std::string& path) && {
    if (!status_of(joined(parent_of(path), ".")).exists()) {
      return Error(ErrorKind::io,
                   "cannot be read: " + std::string(layout::kOwnFolder) + " is private");
    }
    if (!own_status_of(path).is_file()) return Error(ErrorKind::damaged, "is missing");
    try {
      for_each_line(FileSource(path), [this](std::string_view text) { take(text); });
    } catch (const Error& error) {
      return Error(error.kind(), "cannot be read: " + error.cause());
    }
    if (!fault_ && !has_ended_) return Error(ErrorKind::damaged, "is damaged: it is cut short");
    return fault_;
  }

 private:
  void take(std::string_view text) {
    ++number_;
    try {
      if (has_ended_) throw_damaged("it follows the end");
      if (text.starts_with('#') || number_ == 1) apply(parse_whole_line(text));
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::damaged) throw;
      if (!fault_) fault_ = error.within("is damaged in line " + std::to_string(number_));
    }
    if (!has_ended_) hash_.write({reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
  }

  void apply(const ManifestLine& line) {
    if (const auto* start = std::get_if<ManifestStart>(&line)) {
      if (start->version > kManifestVersion) {
        throw_too_new("its version " + std::to_string(start->version));
      }
    } else if (const auto* end = std::get_if<ManifestEnd>(&line)) {
      has_ended_ = true;
      if (end->sha256 != hash_.finish()) throw_damaged("the lines before it have another SHA-256");
    } else if (const auto* coding = std::get_if<ArchiveCoding>(&line)) {
      manifest_.coding = *coding;
    } else {
      manifest_.apply(std::get<ManifestChange>(line));
    }
  }

  Manifest& manifest_;
  Sha256Sink hash_;
  std::size_t number_ = 0;
  bool has_ended_ = false;
  std::optional<Error> fault_;
};

bool has_arrived(const std::string& root, const Entry& entry) {
  const auto found = content_of(joined(root, layout::record_path(entry.path)));
  return found && entry.content && found->covers(*entry.content) && entry.content->covers(*found);
}

// Anyone may put a folder in /tmp, and that must not speak for the others there.
bool is_trusted_above(const std::string& root) {
  const std::uint32_t owner = own_status_of(joined(root, layout::kOwnFolder)).owner;
  const FileStatus folder = status_of(root);
  constexpr unsigned kOpenToAll = 0002;
  return owner == own_user() || owner == folder.owner || (folder.mode & kOpenToAll) == 0;
}

}  // namespace

// A run writes the manifest and then removes the journal. So the journal is opened first, and is
// at worst replayed on a manifest that has its changes already.
Archive::Archive(std::string its_root, Spare spare)
    : root(std::move(its_root)),
      manifest_status_(own_status_of(joined(root, layout::kManifest))),
      journal_status_(own_status_of(joined(root, layout::kJournal))) {
  try {
    std::optional<FileSource> journal;
    try {
      if (journal_status_.is_file()) journal.emplace(joined(root, layout::kJournal));
    } catch (const Error&) {
      if (is_taken(joined(root, layout::kJournal))) throw;
    }
    has_journal = journal.has_value();
    read_copies(spare);
    if (journal && health != Health::unreadable) replay(*journal);
  } catch (const Error& error) {
    health = Health::unreadable;
    fault = Error(error.kind(), "the manifest's journal cannot be followed: " + error.cause());
  }
}

bool Archive::is_current() const {
  return manifest_status_ == own_status_of(joined(root, layout::kManifest)) &&
         journal_status_ == own_status_of(joined(root, layout::kJournal));
}

void Archive::read_copies(Spare spare) {
  const std::string path = joined(root, layout::kManifest);
  const std::string spare_path = joined(root, layout::kSpare);
  const std::optional<Error> first = CopyReader(manifest).read(path);
  if (!first) {
    if (spare == Spare::check && !has_journal) check_spare();
    return;
  }
  const bool is_being_written = has_journal && !is_taken(path);
  Manifest copy;
  const std::optional<Error> second =
      first->kind() == ErrorKind::unsupported ? first : CopyReader(copy).read(spare_path);
  if (!second) {
    manifest = std::move(copy);
    if (is_being_written) return;
    health = Health::one_copy;
    fault = Error(ErrorKind::damaged, "the manifest " + first->cause() + ", but its copy is sound");
  } else if (is_being_written && !is_taken(spare_path) && journal_status_.size == 0) {
    health = Health::unwritten;
  } else if (first->kind() != ErrorKind::damaged && second->kind() != ErrorKind::damaged) {
    manifest = {};
    health = Health::unreadable;
    fault = Error(first->kind(), "the manifest " + first->cause());
  } else {
    CopyReader(copy).read(path);
    manifest = std::move(copy);
    health = Health::damaged;
    fault = Error(ErrorKind::damaged,
                  "the manifest " + first->cause() + ", and its copy " + second->cause());
  }
}

void Archive::check_spare() {
  const std::string path = joined(root, layout::kSpare);
  std::string complaint = "is missing";
  try {
    if (own_status_of(path).is_file()) {
      if (sha256(FileSource(path)) == sha256(FileSource(joined(root, layout::kManifest)))) return;
      complaint = "differs from it";
    }
  } catch (const Error& error) {
    complaint = "cannot be read: " + error.cause();
  }
  if (!is_current()) return;  // A run has begun meanwhile.
  health = Health::one_copy;
  fault = Error(ErrorKind::damaged, "the manifest is sound, but its copy " + complaint);
}

// A crash may tear any line that was not yet synced, and nothing was done on the strength of those.
void Archive::replay(const ByteSource& journal) {
  std::map<std::string, EntryPtr> coming;
  const auto apply = [&](const ManifestChange& change) {
    if (change.role == Role::coming) coming[change.entry->path] = change.entry;
    if (change.role == Role::current || change.role == Role::removed) {
      coming.erase(change.entry->path);
    }
    manifest.apply(change);
    if (change.role == Role::removed || change.role == Role::purged) departed.push_back(change);
  };
  const auto unless_damaged = [](const auto& step) {
    try {
      step();
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::damaged) throw;
    }
  };
  for_each_line(journal, [&](std::string_view text) {
    unless_damaged([&] {
      const ManifestLine line = parse_whole_line(text);
      if (const auto* coding = std::get_if<ArchiveCoding>(&line)) manifest.coding = *coding;
      if (const auto* change = std::get_if<ManifestChange>(&line)) apply(*change);
    });
  });
  for (const auto& waiting : coming) {
    if (!has_arrived(root, *waiting.second)) continue;
    unless_damaged([&] {
      manifest.apply({Role::current, waiting.second});
      arrived.push_back(waiting.second);
    });
  }
}

std::string remedy_for(const Archive& archive) {
  if (archive.health == Archive::Health::one_copy) return "encoding into the archive mends it";
  if (archive.health != Archive::Health::damaged) return "";
  return "put it back from another copy, or encode into the archive to rebuild it";
}

Error missing_record() {
  return {ErrorKind::damaged, "it is in the manifest, but missing",
          "put it back from another copy, or encode its source again"};
}

PlaceInArchive find_archive(const std::string& folder, Archive::Spare spare) {
  if (layout::is_archive(folder)) return {std::make_shared<Archive>(folder, spare), ""};
  const std::string real = real_path(folder);
  for (std::string root = real; root.size() > 1;) {
    root = std::string(parent_of(root));
    if (!layout::is_archive(root) || !is_trusted_above(root)) continue;
    std::string path = real.substr(real.find_first_not_of('/', root.size()));
    if (is_within(path, layout::kOwnFolder)) break;
    auto archive = std::make_shared<Archive>(root, spare);
    const EntryPtr entry = archive->manifest.find(path);
    if (entry && entry->is_folder()) return {std::move(archive), std::move(path)};
    break;
  }
  return {};
}

}  // namespace qcodec
