#include "imageio/os/posix.h"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <random>
#include <system_error>

#include "codec/error.h"
#include "imageio/os/file.h"
#include "imageio/os/shortcut.h"

namespace qcodec {

Descriptor::~Descriptor() {
  if (is_open()) close(number_);
}

namespace posix {

namespace {

#ifdef O_PATH
constexpr int kOnlyToReach = O_PATH | O_DIRECTORY | O_CLOEXEC;
#else
constexpr int kOnlyToReach = O_RDONLY | O_DIRECTORY | O_CLOEXEC;
#endif

const char* remedy_for(int code) {
  switch (code) {
    case ENOSPC:
    case EDQUOT:
    case EFBIG:
      return "make room and run again";
    case EACCES:
      return "check its permissions";
    case ENOENT:
      return "check the path";
    case ENAMETOOLONG:
      return "use a shorter name";
    default:
      return "";
  }
}

// A standard stream may have been left non-blocking by another program that shares it.
template <typename Call>
std::size_t transfer(const char* attempt, pollfd file, Call call) {
  for (;;) {
    const ssize_t count = call();
    if (count >= 0) return count;
    if (errno == EAGAIN) {
      poll(&file, 1, -1);
    } else if (errno != EINTR) {
      throw_failure_to(attempt);
    }
  }
}

}  // namespace

std::string failure_to(const std::string& attempt) {
  const int code = errno;
  return "cannot " + attempt + ": " + std::generic_category().message(code);
}

void throw_failure_to(const std::string& attempt) {
  const char* const remedy = remedy_for(errno);
  throw Error(ErrorKind::io, failure_to(attempt), remedy);
}

// Where a step fails, the name is left too long, and so the call that takes it fails too.
Place::Place(const std::string& path) : name_(path.empty() ? "." : path.c_str()) {
  if (const Shortcut* const shortcut = Shortcut::towards(path)) {
    folder_ = shortcut->folder().number();
    const std::size_t below = path.find_first_not_of('/', shortcut->path().size());
    name_ = below == std::string::npos ? "." : &path[below];
  }
  for (std::string_view rest = name_; rest.size() >= PATH_MAX; name_ = rest.data()) {
    const std::size_t slash = rest.rfind('/', PATH_MAX - 2);
    const std::size_t next = rest.find_first_not_of('/', slash);
    if (next == std::string_view::npos) return;
    Descriptor step(openat(folder(), std::string(rest.substr(0, slash + 1)).c_str(), kOnlyToReach));
    if (!step.is_open()) return;
    step_ = std::move(step);
    folder_ = step_.number();
    rest.remove_prefix(next);
  }
}

Descriptor open_path(const std::string& path, int flags, mode_t mode) {
  const Place place(path);
  return Descriptor(openat(place.folder(), place.name(), flags | O_CLOEXEC, mode));
}

Descriptor reach_folder(const std::string& folder) { return open_path(folder, kOnlyToReach); }

FileStatus status_from(const struct stat& status) {
#ifdef __APPLE__
  const timespec modified = status.st_mtimespec;
#else
  const timespec modified = status.st_mtim;
#endif
  FileKind kind = FileKind::other;
  if (S_ISREG(status.st_mode)) kind = FileKind::file;
  if (S_ISDIR(status.st_mode)) kind = FileKind::folder;
  if (S_ISLNK(status.st_mode)) kind = FileKind::link;
  if (S_ISFIFO(status.st_mode) || S_ISCHR(status.st_mode)) kind = FileKind::stream;
  return {.kind = kind,
          .mode = static_cast<std::uint16_t>(status.st_mode & 07777),
          .owner = status.st_uid,
          .group = status.st_gid,
          .name_count = static_cast<std::uint32_t>(status.st_nlink),
          .size = static_cast<std::uint64_t>(status.st_size),
          .modified = {modified.tv_sec, static_cast<std::uint32_t>(modified.tv_nsec)},
          .identity = {static_cast<std::uint64_t>(status.st_dev), status.st_ino}};
}

FileStatus status_of(const Descriptor& file) {
  struct stat status {};
  if (fstat(file.number(), &status) != 0) throw_failure_to("examine the file");
  return status_from(status);
}

bool set_modified(int descriptor, Timestamp time) {
  const timespec times[] = {{0, UTIME_OMIT}, {time.seconds, time.nanoseconds}};
  return futimens(descriptor, times) == 0;
}

bool set_link_modified(const Place& link, Timestamp time) {
  const timespec times[] = {{0, UTIME_OMIT}, {time.seconds, time.nanoseconds}};
  return utimensat(link.folder(), link.name(), times, AT_SYMLINK_NOFOLLOW) == 0;
}

std::size_t read_some(int descriptor, std::optional<std::uint64_t> offset, ByteSpan bytes) {
  return transfer("read the file", {descriptor, POLLIN, 0}, [&] {
    return offset ? pread(descriptor, bytes.data(), bytes.size(), *offset)
                  : read(descriptor, bytes.data(), bytes.size());
  });
}

void write_fully(int descriptor, std::optional<std::uint64_t> offset, ByteView bytes) {
  while (!bytes.empty()) {
    const std::size_t count = transfer("write the output", {descriptor, POLLOUT, 0}, [&] {
      return offset ? pwrite(descriptor, bytes.data(), bytes.size(), *offset)
                    : write(descriptor, bytes.data(), bytes.size());
    });
    if (offset) *offset += count;
    bytes = bytes.subspan(count);
  }
}

void sync_file(const Descriptor& file) {
  if (fsync(file.number()) != 0 && errno != EINVAL) throw_failure_to("sync the output");
}

void sync_folder(int start, const char* name) {
  const Descriptor folder(openat(start, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!folder.is_open() || fsync(folder.number()) == 0) return;
  if (errno == EIO || errno == ENOSPC || errno == EDQUOT) {
    throw_failure_to("sync the output's folder");
  }
}

std::string draft_name() {
  std::random_device random;
  const std::uint64_t number = std::uniform_int_distribution<std::uint64_t>()(random);
  return "." + std::to_string(number).append(OutputFile::kDraftSuffix);
}

}  // namespace posix

}  // namespace qcodec
