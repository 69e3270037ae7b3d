#pragma once

// Who may use a file, and how an output is kept from being more open than its input.

#include <cstdint>
#include <optional>
#include <string>

#include "codec/bytes.h"
#include "imageio/os/descriptor.h"

namespace qcodec {

// The extended attribute that holds an access ACL.
inline constexpr const char* kAclAttribute = "system.posix_acl_access";

struct Access {
  std::uint32_t permissions = 0666;      // Before the umask.
  std::optional<std::uint32_t> group{};  // Nothing for a pipe, whose output is like any new file.
  Bytes acl{};                           // The POSIX access ACL as Linux keeps it, if there is one.
};

// The permissions that group and others may keep on a file whose group is not its original's:
// anyone but the owner may have been in either class before.
inline std::uint32_t common_to_group_and_others(std::uint32_t permissions) {
  const std::uint32_t common = permissions >> 3 & permissions & 7;
  return common << 3 | common;
}

// Of an open file or folder. The owner gets all that it needs to use the output.
Access access_of(const Descriptor& file);

// Gives a new file or folder the group and ACL of its original, in place of those that it has
// inherited. Where that is not allowed, it takes permissions away instead. `granted` is what the
// umask, or the folder's default ACL, left of the original's permissions.
void restrict_access(const Descriptor& file, const Access& original, std::uint32_t granted);

// Of a file or folder that is not open. One that cannot be opened counts as private.
Access access_of(const std::string& path);

// Does the same for an output that exists, once its original has changed. It opens nothing up.
void restrict_access(const std::string& path, const Access& original);

// Leaves a folder only those of its permissions that are in `allowed`. Throws if it cannot.
void restrict_folder(const std::string& folder, std::uint32_t allowed);

}  // namespace qcodec
