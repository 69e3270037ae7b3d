#pragma once

// What this folder's sources share. The other headers speak of no system, so that one without POSIX
// needs only other sources.

#include <fcntl.h>
#include <sys/stat.h>

#include <cstdint>
#include <optional>
#include <string>

#include "codec/bytes.h"
#include "imageio/os/descriptor.h"
#include "imageio/os/status.h"

namespace qcodec::posix {

// These take the reason from errno. `attempt` is such as "open the file".
std::string failure_to(const std::string& attempt);
[[noreturn]] void throw_failure_to(const std::string& attempt);

// A path as openat and its kin take it. One that is too long for them is walked in steps.
class Place {
 public:
  explicit Place(const std::string& path);
  explicit Place(std::string&& path) = delete;

  int folder() const { return folder_; }
  const char* name() const { return name_; }

 private:
  Descriptor step_;
  int folder_ = AT_FDCWD;
  const char* name_;
};

// Not open if that fails.
Descriptor open_path(const std::string& path, int flags, mode_t mode = 0);

// For use as the start of other paths only, which needs no right to read it.
Descriptor reach_folder(const std::string& folder);

FileStatus status_from(const struct stat& status);
FileStatus status_of(const Descriptor& file);

// False if it fails, as on file systems that keep no times.
bool set_modified(int descriptor, Timestamp time);
bool set_link_modified(const Place& link, Timestamp time);

// These go on when a signal interrupts them, and wait if the file is non-blocking. With no offset
// they use the file's own position.
std::size_t read_some(int descriptor, std::optional<std::uint64_t> offset, ByteSpan bytes);
void write_fully(int descriptor, std::optional<std::uint64_t> offset, ByteView bytes);

void sync_file(const Descriptor& file);

// A folder that may not be read, or cannot be synced, is left to the system.
void sync_folder(int start, const char* name);

// A name for a draft that no other machine sharing the folder will pick.
std::string draft_name();

}  // namespace qcodec::posix
