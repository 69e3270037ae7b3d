#pragma once

// What the system knows of files, short of their contents. Nothing here changes a file.

#include <compare>
#include <cstdint>
#include <string>
#include <vector>

namespace qcodec {

struct Timestamp {
  std::int64_t seconds = 0;  // Since 1970, in UTC.
  std::uint32_t nanoseconds = 0;

  bool operator==(const Timestamp&) const = default;
};

// The same for every name of a file.
struct Identity {
  std::uint64_t volume = 0;
  std::uint64_t number = 0;

  auto operator<=>(const Identity&) const = default;
};

enum class FileKind : std::uint8_t {
  none,  // There is no such file, or it cannot be reached.
  file,
  folder,
  link,
  stream,  // A pipe, or a device such as a terminal.
  other,
};

struct FileStatus {
  FileKind kind = FileKind::none;
  std::uint16_t mode = 0;  // POSIX's twelve bits.
  std::uint32_t owner = 0;
  std::uint32_t group = 0;
  std::uint32_t name_count = 0;  // Its hard links.
  std::uint64_t size = 0;
  Timestamp modified;
  Identity identity;

  bool exists() const { return kind != FileKind::none; }
  bool is_file() const { return kind == FileKind::file; }
  bool is_folder() const { return kind == FileKind::folder; }
  bool operator==(const FileStatus&) const = default;
};

FileStatus status_of(const std::string& path);

// Of a symbolic link itself, and not of what it leads to.
FileStatus own_status_of(const std::string& path);

// Whether anything has this name, if only a link that leads nowhere.
inline bool is_taken(const std::string& path) { return own_status_of(path).exists(); }

struct FolderEntry {
  std::string name;
  FileStatus status;  // If it is a link, of what that leads to.
  bool is_link = false;
};

// In order of name. These throw ErrorKind::io.
std::vector<FolderEntry> read_folder(const std::string& folder);
std::vector<std::string> names_in(const std::string& folder);

std::string read_link(const std::string& path);

// From the root, through no link. Empty if there is no such file.
std::string real_path(const std::string& path);

// From the root, without "." and "..", whether or not there is such a file.
std::string absolute_path(const std::string& path);

// The user as whom this process acts.
std::uint32_t own_user();

}  // namespace qcodec
