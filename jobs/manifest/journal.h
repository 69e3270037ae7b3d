#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "imageio/os/shared_files.h"
#include "jobs/manifest/archive.h"

namespace qcodec {

// Called with an archive's path, before waiting for the run that has it.
using WaitObserver = std::function<void(const std::string& archive)>;

// The right to change an archive's manifest, which one run has at a time. Each change is appended
// to the journal, where readers find it if the run ends without `close`. Failures throw.
class Journal {
 public:
  struct Remark {
    std::string subject;
    std::string text;
    bool is_failure = false;
  };

  // An archive without a manifest gets one, which lists the records that are there, except among
  // `sources`. A damaged manifest is mended.
  Journal(std::string root, const WaitObserver& on_wait, const std::vector<Identity>& sources = {});

  const std::string& root() const { return root_; }
  const Manifest& manifest() const { return archive_->manifest; }
  bool follows_a_crash() const { return follows_a_crash_; }

  // What opening has found and done.
  const std::vector<Remark>& remarks() const { return remarks_; }

  // For a change that is about to be made.
  void record(const ManifestChange& change);

  // For an entry whose record is in place. If the journal has no room, `close` will try again.
  void record_arrival(const EntryPtr& entry);

  void record(const ArchiveCoding& coding);

  // Makes all changes so far outlast a power cut.
  void sync() const { log_->sync(); }

  // Writes the manifest if it has changed, and lets the next run in.
  void close();

 protected:
  const std::vector<ManifestChange>& departed() const { return archive_->departed; }

 private:
  void make_own_folder() const;
  void rebuild(const std::vector<Identity>& sources);
  void set_damaged_aside() const;
  void append(const ManifestLine& line);
  void admit(const Entry& entry);
  void admit(const std::string& stored);
  void admit(std::uint32_t mode, std::uint32_t group, bool has_acl, bool is_folder);
  void write_manifest();

  std::string root_;
  std::optional<FileLock> lock_;
  std::shared_ptr<Archive> archive_;
  std::optional<LogFile> log_;
  FileStatus own_folder_;
  bool follows_a_crash_ = false;
  bool is_changed_ = false;
  bool may_be_torn_ = false;  // The last line of the journal.
  std::vector<Remark> remarks_;
};

// Writes both copies to the archive at `root`, whose own folder exists.
void write_copies(const Manifest& manifest, const std::string& root);

}  // namespace qcodec
