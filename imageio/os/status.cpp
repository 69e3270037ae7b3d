#include "imageio/os/status.h"

#include <dirent.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <filesystem>
#include <memory>
#include <system_error>

#include "imageio/os/posix.h"

namespace qcodec {

namespace {

FileStatus status_at(int folder, const char* name, int flags) {
  struct stat status {};
  return fstatat(folder, name, &status, flags) == 0 ? posix::status_from(status) : FileStatus();
}

std::vector<std::string> names_in(const Descriptor& folder) {
  const auto close_listing = [](DIR* listing) { closedir(listing); };
  const std::unique_ptr<DIR, decltype(close_listing)> listing(
      folder.is_open() ? fdopendir(fcntl(folder.number(), F_DUPFD_CLOEXEC, 0)) : nullptr,
      close_listing);
  if (!listing) posix::throw_failure_to("read the folder");
  std::vector<std::string> names;
  for (errno = 0; const dirent* const entry = readdir(listing.get()); errno = 0) {
    const std::string_view name = entry->d_name;
    if (name != "." && name != "..") names.emplace_back(name);
  }
  if (errno != 0) posix::throw_failure_to("read the folder");
  std::sort(names.begin(), names.end());
  return names;
}

}  // namespace

FileStatus status_of(const std::string& path) {
  const posix::Place place(path);
  return status_at(place.folder(), place.name(), 0);
}

FileStatus own_status_of(const std::string& path) {
  const posix::Place place(path);
  return status_at(place.folder(), place.name(), AT_SYMLINK_NOFOLLOW);
}

std::vector<std::string> names_in(const std::string& folder) {
  return names_in(posix::open_path(folder, O_RDONLY | O_DIRECTORY));
}

std::vector<FolderEntry> read_folder(const std::string& folder) {
  const Descriptor start = posix::open_path(folder, O_RDONLY | O_DIRECTORY);
  std::vector<std::string> names = names_in(start);
  std::vector<FolderEntry> entries;
  entries.reserve(names.size());
  for (std::string& name : names) {
    FileStatus status = status_at(start.number(), name.c_str(), AT_SYMLINK_NOFOLLOW);
    const bool is_link = status.kind == FileKind::link;
    if (is_link) status = status_at(start.number(), name.c_str(), 0);
    entries.push_back({std::move(name), status, is_link});
  }
  return entries;
}

std::string read_link(const std::string& path) {
  const posix::Place place(path);
  std::string target(PATH_MAX, '\0');
  const ssize_t size = readlinkat(place.folder(), place.name(), target.data(), target.size());
  if (size < 0) posix::throw_failure_to("read the link");
  return target.substr(0, size);
}

std::string real_path(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::canonical(path.empty() ? "." : path, ignored);
}

std::string absolute_path(const std::string& path) {
  std::error_code ignored;
  return (std::filesystem::absolute(path, ignored) / "").lexically_normal().parent_path();
}

std::uint32_t own_user() { return geteuid(); }

}  // namespace qcodec
