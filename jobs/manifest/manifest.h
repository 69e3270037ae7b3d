#pragma once

#include <cstdint>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "container/byte_stream.h"
#include "jobs/manifest/lines.h"

namespace qcodec {

// What an archive should hold. The current entries always form a tree: the parent of each is a
// folder, never a link, so that no path in it leads elsewhere.
class Manifest {
 public:
  ArchiveCoding coding;

  // Null if nothing is current there.
  EntryPtr find(std::string_view path) const;
  EntryPtr find_earlier(std::string_view path, std::uint32_t version) const;

  // All in order of path. The last two include `path` itself.
  std::vector<EntryPtr> children_of(std::string_view folder) const;
  std::vector<EntryPtr> current_within(std::string_view path) const;
  std::vector<EntryPtr> earlier_within(std::string_view path) const;

  // The earlier version with the highest number, or null.
  EntryPtr latest_earlier(std::string_view path) const;

  // Throws ErrorKind::damaged, and changes nothing, if the result would not be a tree.
  void apply(const ManifestChange& change);

  void write(ByteSink& output) const;

 private:
  bool has_children(std::string_view folder) const;
  void put(const EntryPtr& entry);

  // The keys point into the entries.
  std::map<std::string_view, EntryPtr> current_;
  std::map<std::pair<std::string_view, std::uint32_t>, EntryPtr> earlier_;
};

}  // namespace qcodec
