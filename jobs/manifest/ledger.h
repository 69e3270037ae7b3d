#pragma once

// Changes an archive's records and its manifest together, in an order that loses no version
// wherever it is cut short: a record gets its second name, and the journal says so on disk, before
// anything takes its place.

#include <cstdint>
#include <string>
#include <vector>

#include "jobs/manifest/journal.h"

namespace qcodec {

class Ledger : public Journal {
 public:
  // Finishes any removal that a crash has cut short.
  Ledger(std::string root, const WaitObserver& on_wait, const std::vector<Identity>& sources = {});

  struct Notes {
    std::vector<std::string>& notices;
    std::vector<std::string>& warnings;
  };

  enum class Record {
    in_place,
    staged,  // At its layout::staging_path, and another is in its place.
  };

  // Makes an entry current, and gives it its version. What it replaces is kept.
  void enter(Entry entry, Record where, const Notes& notes);

  // Makes a current entry an earlier version. A folder must be empty, and just goes.
  void retire(const Entry& entry, const Notes& notes);

  // These two delete for good.
  void purge_current(const Entry& entry);
  void purge_earlier(const Entry& entry);

  // The path of `stored`. Throws if a link on the way could lead out of the archive.
  std::string located(const std::string& stored) const;

 private:
  void make_way(const Entry& entry, const EntryPtr& listed, Record where, const Notes& notes);
  void keep(Entry earlier, const std::string& path, const Notes& notes);
  void keep_unreadable(const Entry& entry, const std::string& path, const Notes& notes) const;
  void give_second_name(const std::string& path, const std::string& stored) const;
  void delete_record(const std::string& stored) const;
};

}  // namespace qcodec
