#pragma once

// All that a file has besides its name and its bytes.

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "imageio/os/descriptor.h"
#include "imageio/os/status.h"

namespace qcodec {

struct Metadata {
  using Attribute = std::pair<std::string, std::string>;

  std::uint32_t mode = 0;  // POSIX's twelve bits.
  std::uint32_t owner = 0;
  std::uint32_t group = 0;
  Timestamp modified;
  std::vector<Attribute> attributes{};  // Extended, in order of name. ACLs are among them.

  bool has_acl() const;

  // Whether the same people may use both.
  bool has_access_of(const Metadata& other) const;

  // Apart from the bits that lend rights.
  bool has_mode_and_owners_of(const FileStatus& file) const {
    return (mode & 0777) == (file.mode & 0777U) && owner == file.owner && group == file.group;
  }

  bool operator==(const Metadata&) const = default;
};

// A line for each thing that could not be read or set.
using Shortfalls = std::vector<std::string>;

// Whether to set what lends a program rights: set-user-ID and set-group-ID bits, and the attributes
// that only an administrator may set, such as capabilities.
enum class Privileges { withhold, restore };

Metadata metadata_of(const Descriptor& file, Shortfalls& shortfalls);

// Where the group or the ACL cannot be set, the file gets fewer permissions, not other readers.
Shortfalls set_metadata(const Descriptor& file, const Metadata& metadata, Privileges privileges);

// These throw ErrorKind::io if there is no such folder or link. A link has no attributes to keep.
Metadata folder_metadata(const std::string& folder, Shortfalls& shortfalls);
Metadata link_metadata(const std::string& link);
Shortfalls set_folder_metadata(const std::string& folder, const Metadata& metadata,
                               Privileges privileges);
Shortfalls set_link_metadata(const std::string& link, const Metadata& metadata);

}  // namespace qcodec
