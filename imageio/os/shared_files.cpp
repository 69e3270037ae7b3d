#include "imageio/os/shared_files.h"

#include <sys/file.h>

#include <cerrno>

#include "codec/error.h"
#include "imageio/os/posix.h"

namespace qcodec {

namespace {

Descriptor open_shared(const std::string& path, int flags) {
  Descriptor file = posix::open_path(path, flags | O_RDWR | O_CREAT | O_NOFOLLOW, 0666);
  if (!file.is_open()) posix::throw_failure_to("open " + path);
  if (!posix::status_of(file).is_file()) {
    throw Error(ErrorKind::io, path + " is not a plain file", "remove it");
  }
  return file;
}

}  // namespace

FileLock::FileLock(const std::string& path, const std::function<void()>& on_wait)
    : file_(open_shared(path, 0)) {
  int result = flock(file_.number(), LOCK_EX | LOCK_NB);
  if (result != 0 && errno == EWOULDBLOCK) {
    if (on_wait) on_wait();
    do {
      result = flock(file_.number(), LOCK_EX);
    } while (result != 0 && errno == EINTR);
  }
  is_held_ = result == 0;
  if (!is_held_ && errno != ENOLCK && errno != ENOTSUP && errno != ENOSYS) {
    posix::throw_failure_to("lock " + path);
  }
}

LogFile::LogFile(const std::string& path) : file_(open_shared(path, O_APPEND)) {}

void LogFile::append(std::string_view text) const {
  posix::write_fully(file_.number(), std::nullopt,
                     {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
}

void LogFile::sync() const { posix::sync_file(file_); }

}  // namespace qcodec
