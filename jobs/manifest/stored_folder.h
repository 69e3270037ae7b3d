#pragma once

// A folder of .qci files as the tree of their sources: what is on the disk, laid beside what the
// manifest says should be. Where there is no manifest, the disk alone speaks.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "imageio/os/names.h"
#include "jobs/manifest/archive.h"

namespace qcodec {

struct StoredItem {
  enum class Kind : std::uint8_t {
    record,
    folder,
    link,     // It has no record, and is only in the manifest.
    foreign,  // It is on the disk, but neither a record nor a true folder.
  };

  Kind kind;
  bool is_missing = false;
  std::string name;    // The source's.
  std::string stored;  // Its path from the folder.
  FileStatus status{};
  EntryPtr entry{};  // Null if it is not listed.
};

class StoredFolder {
 public:
  // Under whichever manifest covers it.
  StoredFolder(const std::string& path, Archive::Spare spare);

  // Under that one, as if there were none above.
  StoredFolder(std::string path, PlaceInArchive place, Archive::Spare spare);

  const std::string& path() const { return path_; }
  std::string path_of(const StoredItem& item) const { return joined(path_, item.stored); }

  const Archive* archive() const { return place_.archive.get(); }
  const std::string& path_in_archive() const { return place_.path; }
  EntryPtr entry() const { return archive() ? archive()->manifest.find(place_.path) : nullptr; }

  // Whether this is where a walk comes under its manifest.
  bool is_top() const { return is_top_; }
  bool is_missing() const { return is_missing_; }

  // In order of `stored`. Throws ErrorKind::io if the folder cannot be read.
  std::vector<StoredItem> items() const;

  StoredFolder enter(const StoredItem& folder) const;

 private:
  void add_found(FolderEntry found, std::vector<StoredItem>& items) const;
  std::optional<std::string> long_name_of(std::string_view half_source,
                                          std::string_view file) const;
  bool add_long_names(const std::string& folder, std::vector<StoredItem>& items) const;
  void add_listed(std::vector<StoredItem>& items) const;

  std::string path_;
  PlaceInArchive place_;
  Archive::Spare spare_;
  bool is_top_;
  bool is_missing_ = false;
  std::size_t depth_ = 0;
};

// Throws ErrorKind::limit if a tree may not go that deep.
void check_depth(std::size_t depth);

}  // namespace qcodec
