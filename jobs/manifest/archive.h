#pragma once

// Reading an archive's manifest. That takes no lock, and so may be done while a run changes it.

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "codec/error.h"
#include "jobs/manifest/manifest.h"

namespace qcodec {

class Archive {
 public:
  enum class Health {
    sound,
    unwritten,   // The first run has not got as far as writing one.
    one_copy,    // The other is damaged or missing, and nothing is lost.
    damaged,     // Both are. `manifest` has the lines that are sound.
    unreadable,  // It is closed to us, or too new.
  };

  // Whether to read the spare copy even if it is not needed.
  enum class Spare { ignore, check };

  // Never throws for what it finds there: that is in `health` and `fault`.
  Archive(std::string its_root, Spare spare);

  bool has_listing() const { return health != Health::unwritten && health != Health::unreadable; }

  // Whether the manifest on disk is still the one that was read.
  bool is_current() const;

  std::string root;
  Manifest manifest;  // With the journal's changes.
  Health health = Health::sound;
  std::optional<Error> fault;
  bool has_journal = false;       // A run is under way, or was cut short.
  std::vector<EntryPtr> arrived;  // Those that the journal left as coming, and that have come.
  std::vector<ManifestChange> departed;  // Its removals, whose records may still be there.

 private:
  void read_copies(Spare spare);
  void check_spare();
  void replay(const ByteSource& journal);

  FileStatus manifest_status_;
  FileStatus journal_status_;
};

// For its fault.
std::string remedy_for(const Archive& archive);

Error missing_record();

struct PlaceInArchive {
  std::shared_ptr<const Archive> archive;  // Null if the folder is in none.
  std::string path;                        // Of the folder's source.
};

// The archive at `folder` or else the nearest above it, if that lists the folder.
PlaceInArchive find_archive(const std::string& folder, Archive::Spare spare);

}  // namespace qcodec
