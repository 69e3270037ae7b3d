#pragma once

// An archive as the tree of its sources, by numbered nodes. It follows changes to the archive
// within a second or so. It may be used from several threads at once.

#include <chrono>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "imageio/os/fuse_interface.h"
#include "jobs/manifest/stored_folder.h"
#include "jobs/mount/mount.h"

namespace qcodec {

class SourceTree {
 public:
  struct Name {
    std::string text;
    fuse::Node node;
    FileKind kind;
  };

  struct Record {
    std::string path;
    std::string name;                // The source's.
    std::optional<Content> content;  // As it was shown. Nothing if that could not be read.
  };

  SourceTree(const MountOptions& options, const MountObserver& observer);

  // These throw if a folder cannot be read.
  std::optional<fuse::Node> look_up(fuse::Node folder, const std::string& name);
  std::vector<Name> list(fuse::Node folder);

  fuse::Attributes examine(fuse::Node number);
  std::string link_target(fuse::Node link);
  std::vector<Metadata::Attribute> attributes(fuse::Node number);
  Record record(fuse::Node file);
  std::string stored_path(fuse::Node number);

  // For a file whose record does not tell it.
  void note_size(fuse::Node file, std::uint64_t size);

  // Looks at the archive again, to see if the file's name now leads to another node.
  bool is_replaced(fuse::Node file);

 private:
  using Clock = std::chrono::steady_clock;

  struct Folder {
    std::optional<StoredFolder> stored;  // Nothing while it must be read again.
    std::map<std::string, fuse::Node> children;
    FileStatus status;
    Clock::time_point next_check;
  };

  struct Node {
    fuse::Node parent;
    FileKind kind;
    StoredItem item;
    std::unique_ptr<Folder> folder{};
    std::optional<Content> found{};  // In a record that is not listed.
    std::optional<std::uint64_t> restored_size{};
  };

  Node& at(fuse::Node number) { return nodes_.at(number - fuse::kRoot); }
  std::string path_of(fuse::Node number);
  const std::optional<Content>& content_of_node(fuse::Node number);
  Folder& refreshed(fuse::Node number, bool at_once = false);
  void read(fuse::Node number);
  void invalidate(Folder& folder);
  FileKind shown_kind(const StoredFolder& folder, const StoredItem& item);
  void limit_access(fuse::Node number, FileStatus& shown);

  const MountOptions& options_;
  const MountObserver& observer_;
  std::mutex mutex_;
  std::deque<Node> nodes_;
  std::map<std::string, std::string> faults_told_;  // By archive.
};

}  // namespace qcodec
