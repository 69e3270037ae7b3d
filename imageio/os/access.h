#pragma once

// Who may use a file, and how an output is kept from being more open than its input.

#include <sys/types.h>

#include <optional>

#include "codec/bytes.h"

namespace qcodec {

struct Access {
  mode_t permissions = 0666;     // Before the umask.
  std::optional<gid_t> group{};  // Nothing for a pipe, whose output is like any new file.
  Bytes acl{};                   // The POSIX access ACL as Linux keeps it, if there is one.
};

// Of an open file or folder. The owner gets all that it needs to use the output.
Access access_of(int descriptor);

// Gives a new file or folder the group and ACL of its original, in place of those that it has
// inherited. Where that is not allowed, it takes permissions away instead. `granted` is what the
// umask, or the folder's default ACL, left of the original's permissions.
void restrict_access(int descriptor, const Access& original, mode_t granted);

}  // namespace qcodec
